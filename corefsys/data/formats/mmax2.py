"""MMAX2 projects: for each text a ``.mmax`` file, a file of words, and a file of markables on each level."""

from __future__ import annotations

import logging
import re
from collections.abc import Sequence
from dataclasses import replace

from corefsys.data import limits
from corefsys.data.document import Document
from corefsys.data.errors import DataError
from corefsys.data.formats.harmonise import harmonise
from corefsys.data.formats.mmax2_project import ProjectText, open_text
from corefsys.data.formats.mmax2_scheme import Scheme, filled, find_scheme
from corefsys.data.formats.tool_annotation import AnnotatedText, Link, Markable, Repairs, Token
from corefsys.data.formats.tool_options import ToolOptions
from corefsys.data.formats.xml_elements import Element
from corefsys.data.source import Source

logger = logging.getLogger(__name__)

_ROOT = re.compile(r"<(mmax_project|words|markables|common_paths)[\s>/]")
_SENTENCE_END = re.compile(r"[.!?…。！？]+")
_CLOSING = re.compile(r"[)\]”’»]|''")


def detect(source: Source) -> bool:
    """The other files of a project count too, so that they get this reader's advice."""
    return _root(source) is not None


def _root(source: Source) -> str | None:
    if not next(filter(None, source.lines), "").lstrip().startswith("<"):
        return None
    return match[1] if (match := _ROOT.search("\n".join([*filter(None, source.lines[:200]), ""]))) else None


def read_files(name: str, sources: Sequence[Source], options: ToolOptions, strict: bool = False) -> list[Document]:
    for source in sources:
        if _root(source) not in (None, "mmax_project"):
            raise source.error(None, "is only a part of an MMAX2 project; give its .mmax file or its folder")
    project = [open_text(source) for source in sources]
    scheme = find_scheme(name, project, options)
    links = " and ".join(filter(None, (scheme.set_attribute, scheme.main_pointer)))
    unread = f"; levels not read: {', '.join(scheme.unread_levels)}" if scheme.unread_levels else ""
    logger.info("%s: reading the level %s%s%s", name, scheme.level, f", entities by {links}" if links else "", unread)
    if not links and not options.identity:
        logger.warning("%s: found no sets or pointers; name them with --set-attribute or --pointer-attribute", name)
    if options.identity is not None and scheme.main_pointer and not scheme.relation_attribute:
        options = replace(options, identity=[*options.patterns("identity"), scheme.main_pointer])
    repairs = Repairs()
    texts = [_TextReader(text, scheme, options, repairs).read() for text in project]
    return harmonise(name, texts, options, repairs, strict)


class _TextReader:
    def __init__(self, files: ProjectText, scheme: Scheme, options: ToolOptions, repairs: Repairs) -> None:
        self.files, self.scheme, self.options, self.repairs = files, scheme, options, repairs
        markable_file = files.file(files.levels.get(scheme.level, files.words))
        self.text = AnnotatedText(files.name, files.file(files.words), markable_file)
        self.text.type_attribute = scheme.type_attribute
        self.offsets: dict[str, int] = {}

    def read(self) -> AnnotatedText:
        self._read_words()
        self._read_markables()
        if self.scheme.sentence_level and self.files.markables(self.scheme.sentence_level):
            self._read_sentences(self.scheme.sentence_level)
        elif self.text.tokens:
            self._guess_sentences()
        return self.text

    def _read_words(self) -> None:
        for word in self.files.word_elements():
            if not (label := word.attributes.get("id", "").strip()) or label in self.offsets:
                cause = f"the word id {label!r} is used twice" if label else "this word has no id"
                raise DataError(f"{cause}; give each word its own", self.text.file, word.line)
            self.offsets[label] = len(self.text.tokens)
            self.text.tokens.append(Token(word.text, word.line))
            if len(word.attributes) > 1:
                self.repairs.drop("words with attributes, read without them", self.text.file, word.line)

    def _ranges(self, element: Element, key: str, file: str) -> list[range]:
        """``word_1..word_3,word_7``. A range goes by the order of the words in their file, whatever their ids."""
        ranges = []
        for part in (value := element.attributes.get(key, "")).split(","):
            ends = [end.strip() for end in part.split("..", 1)]
            if (unknown := next((end for end in ends if end not in self.offsets), None)) is not None:
                cause = f"{key}={value[:80]!r} names {repr(unknown[:80]) if unknown else 'nothing'}"
                advice = f"give ids from {self.text.file}, as in word_1..word_3,word_7"
                raise DataError(f"{cause}, which is no word's id; {advice}", file, element.line)
            if (first := self.offsets[ends[0]]) > (last := self.offsets[ends[-1]]):
                raise DataError(f"the range {part!r} runs backwards; put its first word first", file, element.line)
            ranges.append(range(first, last + 1))
        return ranges

    def _span(self, element: Element, key: str) -> tuple[int, ...]:
        return tuple(sorted(set().union(*self._ranges(element, key, self.text.markable_file))))

    def _read_markables(self) -> None:
        by_id: dict[str, Markable] = {}
        room = limits.OPEN_MENTIONS * len(self.text.tokens)
        for element in self.files.markables(self.scheme.level):
            markable = Markable(self._span(element, "span"), element.line, filled(element))
            if (room := room - len(markable.span)) < 0:
                cause = "passes the limit of 1,000 mentions open at one word; check the spans"
                raise DataError(cause, self.text.markable_file, element.line)
            group = markable.attributes.pop(self.scheme.set_attribute or "", None)
            markable.group = None if group == "none" else group
            self._read_minimal(element, markable)
            self.text.markables.append(markable)
            if (label := element.attributes.get("id")) and by_id.setdefault(label, markable) is not markable:
                cause = f"the markable id {label!r} is also used on line {by_id[label].line}; give each its own"
                raise DataError(cause, self.text.markable_file, element.line)
        for markable in self.text.markables:
            for key in self.scheme.pointers:
                if markable.attributes.get(key, "none") != "none":
                    self._read_pointer(markable, key, by_id)

    def _read_minimal(self, element: Element, markable: Markable) -> None:
        if (key := self.scheme.min_attribute) is None or (value := markable.attributes.get(key)) is None:
            return
        if all(label.strip() in self.offsets for label in re.split(r",|\.\.", value)):
            markable.minimal = self._span(element, key)
        else:
            markable.minimal = self._find_words(value.split(), markable.span)
        if markable.minimal:
            del markable.attributes[key]
        else:
            what = "minimal spans that name no words, kept as attributes"
            self.repairs.add(what, self.text.markable_file, element.line)

    def _find_words(self, forms: list[str], span: tuple[int, ...]) -> tuple[int, ...]:
        """Some projects spell the minimal span out."""
        own = [self.text.tokens[at].form.strip() for at in span]
        return next((span[at : at + len(forms)] for at in range(len(span)) if own[at : at + len(forms)] == forms), ())

    def _read_pointer(self, markable: Markable, key: str, by_id: dict[str, Markable]) -> None:
        relation, file = key, self.text.markable_file
        if key == self.scheme.main_pointer:
            relation = markable.attributes.get(self.scheme.relation_attribute or "", key)
        elif self.options.named_meaning(key) is None:
            self.repairs.add(f"pointers in {key}, which no option names, kept as attributes", file, markable.line)
            return
        labels = [label.strip() for label in markable.attributes.pop(key).split(";") if label.strip()]
        if len(labels) > 1 and self.options.meaning(relation) == "identity":
            self.repairs.add("identity pointers with several targets, all made one entity", file, markable.line)
        for label in labels:
            if target := by_id.get(label) or by_id.get(label.removeprefix(f"{self.scheme.level}:")):
                self.text.links.append(Link(markable, target, relation, markable.line))
            else:
                self.repairs.drop("pointers to no markable of this level, dropped", file, markable.line)

    def _read_sentences(self, level: str) -> None:
        """Every start and end of a sentence markable is a border, so no word is lost or read twice."""
        file = self.files.file(self.files.levels[level])
        spans = []
        for element in self.files.markables(level):
            ranges = self._ranges(element, "span", file)
            spans.append((min(one.start for one in ranges), max(one.stop for one in ranges), element.line))
        size, reached = len(self.text.tokens), 0
        for start, stop, line in [*sorted(spans), (size, size, 0)]:
            if start > reached:
                what = "runs of words in no sentence, made sentences"
                self.repairs.add(what, self.text.file, self.text.tokens[reached].line)
            elif start < reached:
                self.repairs.add("sentences that overlap, cut at each border", file, line)
            self.text.sentences |= {start: "", stop: ""}
            reached = max(reached, stop)

    def _guess_sentences(self) -> None:
        self.repairs.add("texts without a sentence level, cut at final punctuation", self.text.file)
        inside = {at for markable in self.text.markables for at in range(markable.span[0] + 1, markable.span[-1] + 1)}
        ended = False
        for at, token in enumerate(self.text.tokens):
            is_end = bool(_SENTENCE_END.fullmatch(form := token.form.strip()))
            if ended and not is_end and not _CLOSING.fullmatch(form):
                ended = False
                if at not in inside:
                    self.text.sentences[at] = ""
            ended = ended or is_end
