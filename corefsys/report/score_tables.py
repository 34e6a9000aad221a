"""The tables of ``compare`` and ``score --per-document``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from corefsys.data.errors import printable
from corefsys.eval.ranking import RankedDocument
from corefsys.report.corpus_tables import table

if TYPE_CHECKING:
    # It loads NumPy, which ``score`` does not wait for.
    from corefsys.eval.bootstrap import Bootstrap, Contrast, Estimate


def documents_table(ranked: Sequence[RankedDocument]) -> str:
    """One line a document, with its name last, so that long names and ``grep`` do no harm."""
    names = [name for name in ranked[0].report if all(name in one.report for one in ranked)]
    has_conll = all(one.report.has_conll for one in ranked)
    headings = ["CoNLL"] * has_conll + names
    widths = [max(6, len(heading)) for heading in headings]
    lines = ["F1 by document, worst first", "  ".join([*map(str.rjust, headings, widths), "document"])]
    for one in ranked:
        values = ([one.report.conll] if has_conll else []) + [one.report[name].f1 for name in names]
        cells = ["-" if one.rank_score is None else f"{100 * value:.2f}" for value in values]
        label = " ".join(filter(None, (one.corpus, one.id or f"(number {one.number})")))
        lines.append("  ".join([*map(str.rjust, cells, widths), printable(label).replace("\n", "\\n")]))
    return "\n".join(lines)


def comparison_table(result: Bootstrap, a: str, b: str) -> str:
    labels = {name: "CoNLL" if name == "conll" else name for name in result.metrics}
    rows = [(labels[name], _cells(contrast)) for name, contrast in result.metrics.items()]
    first = next(iter(result.metrics))
    return "\n\n".join(
        [
            printable(f"A: {a}\nB: {b}"),
            table(f"F1 with {100 * result.confidence:g}% confidence intervals", rows),
            f"{labels[first]}: {_verdict(result.metrics[first], result.confidence)}\n"
            f"Paired bootstrap over {result.documents:,} document(s), {result.samples:,} samples, seed {result.seed}\n"
            f"{result.signature}",
        ]
    )


def _cells(contrast: Contrast) -> dict[str, str]:
    p = "-" if contrast.p is None else "<0.001" if contrast.p < 0.001 else f"{contrast.p:.3f}"
    return {"A": _figure(contrast.a), "B": _figure(contrast.b), "B - A": _figure(contrast.difference, "+"), "p": p}


def _figure(estimate: Estimate, sign: str = "") -> str:
    value = f"{100 * estimate.value:{sign}.2f}"
    if estimate.low is None or estimate.high is None:
        return value
    return f"{value} [{100 * estimate.low:{sign}.1f}, {100 * estimate.high:{sign}.1f}]"


def _verdict(contrast: Contrast, confidence: float) -> str:
    difference = contrast.difference.value
    if not difference:
        return "no difference."
    lead = f"{'B' if difference > 0 else 'A'} is ahead by {100 * abs(difference):.2f}"
    if contrast.p is None:
        return f"{lead}, which one document cannot test."
    return f"{lead}, which is {'' if contrast.p < 1 - confidence else 'not '}significant at {1 - confidence:g}."
