"""What ``view`` prints without ``-o``. Brackets and labels say everything; colour only helps."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.errors import printable
from corefsys.eval.diagnosis import Diagnosis, Kind, Recall
from corefsys.report.corpus_tables import table
from corefsys.report.markup import Close, Open, Piece, mention_text
from corefsys.report.sheets import Example, Sheet, compared_sheets, entity_name, plain_sheets

_COLOURS = "34", "33", "32", "35", "36", "31"
_BOLD, _DIM, _HEAD = "1", "2", "1;4"
_MOST_SHOWN = 4


class Terminal:
    def __init__(self, colour: bool) -> None:
        self.colour = colour

    def documents(self, documents: Sequence[Document]) -> Iterator[str]:
        for sheet in plain_sheets(documents):
            yield self._styled(f"# {sheet.title}", _BOLD)
            yield from self._text(sheet)
            yield ""
            yield from self._entities(sheet)
            yield ""

    def errors(self, diagnosis: Diagnosis) -> Iterator[str]:
        """The totals come last, where they stay on the screen."""
        for sheet in compared_sheets(diagnosis):
            score = "" if sheet.conll is None else f"  CoNLL {100 * sheet.conll:.2f}"
            yield self._styled(f"# {sheet.title}{score}", _BOLD)
            yield from self._text(sheet)
            examples = sheet.examples()
            for kind in Kind:
                if own := [example for example in examples if example.finding.kind is kind]:
                    yield "\n" + self._styled(f"{kind.value} ({len(own):,})", _BOLD)
                    yield from (self._example(sheet, example) for example in own)
            yield ""
        yield _totals(diagnosis)

    def _styled(self, text: str, *codes: str) -> str:
        text = printable(text).replace("\n", "\\n")
        style = ";".join(filter(None, codes))
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour and style and text else text

    def _text(self, sheet: Sheet) -> Iterator[str]:
        width = len(str(len(sheet.sentences[0])))
        for number, row in enumerate(sheet.rows(), 1):
            margins = [f"{number:{width}}  "] if len(row.sides) == 1 else [f"{number:{width}} K  ", f"{'':{width}} R  "]
            for side, margin in enumerate(margins):
                yield self._styled(margin, _DIM) + "".join(self._pieces(sheet, side, row.sides[side]))

    def _pieces(self, sheet: Sheet, side: int, pieces: Sequence[Piece]) -> Iterator[str]:
        colours = [""]
        for piece in pieces:
            if isinstance(piece, Open):
                colours.append(_colour(sheet, side, piece.mention))
                yield self._styled("[" if piece.is_edge else "[…", colours[-1])
            elif isinstance(piece, Close):
                label = sheet.label(side, piece.mention)
                yield self._styled(f"]{label}" if piece.is_edge else f"…]{label}", colours.pop())
            else:
                text = f"*{piece.text}*" if piece.heads and not self.colour else piece.text
                yield self._styled(text, colours[-1], _HEAD if piece.heads else "")

    def _entities(self, sheet: Sheet) -> Iterator[str]:
        chains = [entity for entity in sheet.entities[0] if len(entity.mentions) > 1]
        for entity in chains:
            label = self._styled(f"{sheet.labels[0][entity]:>4}", _colour(sheet, 0, entity.mentions[0]))
            facts = ", ".join(filter(None, (entity.id, entity.type, f"{len(entity.mentions):,} mentions")))
            yield f"{label}  " + self._styled(f"{entity_name(entity)} ({facts})")
        yield f"Entities of several mentions: {len(chains):,}. Singletons: {len(sheet.entities[0]) - len(chains):,}."

    def _example(self, sheet: Sheet, example: Example) -> str:
        finding, sides = example.finding, []
        for side, mentions in enumerate((finding.key, finding.response)):
            shown = [
                self._styled(f"[{mention_text(one)}]{sheet.labels[side][one.entity]}", _colour(sheet, side, one))
                for one in mentions[:_MOST_SHOWN]
            ]
            sides.append(" ".join(shown + [f"and {len(mentions) - _MOST_SHOWN} more"] * (len(mentions) > _MOST_SHOWN)))
        note = self._styled(f"  ({finding.note})") if finding.note else ""
        return f"  sentence {example.row}: {' -> '.join(filter(None, sides))}{note}"


def _colour(sheet: Sheet, side: int, mention: Mention) -> str:
    is_lone = len(mention.entity.mentions) == 1
    return _DIM if is_lone else _COLOURS[(sheet.numbers[side][mention.entity] - 1) % len(_COLOURS)]


def _totals(diagnosis: Diagnosis) -> str:
    counts = diagnosis.counts
    rows = [(kind.value, count) for kind, count in counts.items() if kind is not Kind.TOLERATED]
    rows += [("all errors", diagnosis.errors), (Kind.TOLERATED.value, counts[Kind.TOLERATED])]
    tables = [table("Errors", [(label, {"count": f"{count:,}"}) for label, count in rows])]
    tables += _recall_table("Recall by kind of mention", diagnosis.recall_by_kind)
    tables += _recall_table("Recall by sentences since the previous mention", diagnosis.recall_by_distance)
    return "\n\n".join([*tables, f"CoNLL score: {100 * diagnosis.report.conll:.2f}\n{diagnosis.report.signature}"])


def _recall_table(title: str, groups: Mapping[str, Recall]) -> list[str]:
    def share(part: int, whole: int) -> str:
        return f"{100 * part / whole:.1f}" if whole else "-"

    def cells(one: Recall) -> dict[str, str]:
        found = {"mentions": f"{one.mentions:,}", "found %": share(one.found, one.mentions)}
        return {**found, "anaphors": f"{one.anaphors:,}", "linked %": share(one.linked, one.anaphors)}

    return [table(title, [(label, cells(one)) for label, one in groups.items()])] if groups else []
