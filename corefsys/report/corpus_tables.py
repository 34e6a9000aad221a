"""The tables of ``stats`` and ``split``, as plain text that fits 80 columns and cuts nothing off."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from rich.cells import cell_len

from corefsys.data.errors import printable
from corefsys.data.stats import Lengths, Stats

WIDTH = 80
_LABEL_WIDTH = 32

Row = tuple[str, Mapping[str, str]]
"""A label, and cells by their headings."""


def stats_tables(files: Sequence[tuple[str, Stats]]) -> str:
    """Tables 5.1 to 5.6 of the CorefUD 0.1 report, with a row for each labelled file."""
    tables = {
        "Size": [_size(stats) for _, stats in files],
        "Entities (length in mentions; % of each length)": [_lengths(stats.entities) for _, stats in files],
        "Non-singleton mentions (length in words; % of each length)": [
            _lengths(stats.non_singleton_mentions) for _, stats in files
        ],
        "Singleton mentions (length in words; % of each length)": [
            _lengths(stats.singleton_mentions) for _, stats in files
        ],
        "Mention types (% of all mentions)": [_mention_types(stats) for _, stats in files],
        "Head UPOS (% of all mentions)": [_percentages(stats.mentions.head_upos_percent) for _, stats in files],
    }
    labels = [label for label, _ in files]
    texts = [table(title, list(zip(labels, cells, strict=True))) for title, cells in tables.items()]
    bridging = [row for label, stats in files for row in _bridging(label, stats)]
    return "\n\n".join([*texts, table("Bridging", bridging)])


def _size(stats: Stats) -> dict[str, str]:
    counts = {"docs": stats.documents, "sents": stats.sentences, "words": stats.words, "empty": stats.empty_nodes}
    return {heading: f"{count:,}" for heading, count in counts.items()}


def _percentages(shares: Mapping[str, float]) -> dict[str, str]:
    return {heading: f"{share:.1f}" for heading, share in shares.items()}


def _lengths(lengths: Lengths) -> dict[str, str]:
    return {
        "count": f"{lengths.count:,}",
        "per-1k": f"{lengths.per_1k_words:.0f}",
        "max": f"{lengths.max_length:,}",
        "avg": f"{lengths.mean_length:.1f}",
        **_percentages(lengths.length_percent),
    }


def _mention_types(stats: Stats) -> dict[str, str]:
    shares = stats.mentions.with_empty_percent, stats.mentions.with_gap_percent, stats.mentions.non_tree_percent
    return _percentages(dict(zip(("w/empty", "w/gap", "non-tree"), shares, strict=True)))


def _bridging(label: str, stats: Stats) -> Iterator[Row]:
    totals = {"count": f"{stats.bridging.count:,}", "per-1k": f"{stats.bridging.per_1k_words:.1f}"}
    for name, share in _percentages(stats.bridging.type_percent).items() or [("", "")]:
        yield label, {**totals, "type": name, "%": share}
        label, totals = "", dict.fromkeys(totals, "")


def table(title: str, rows: Sequence[Row]) -> str:
    """Columns that do not fit continue in a block below, and a long label gets a line of its own."""
    labels = ["", *(_one_line(label) for label, _ in rows)]
    margin = max(width for width in map(cell_len, labels) if width <= _LABEL_WIDTH)
    columns = [[heading, *(_one_line(row[heading]) for _, row in rows)] for heading in rows[0][1]]
    gap = 2 if margin + sum(2 + max(map(cell_len, cells)) for cells in columns) <= WIDTH else 1
    blocks: list[list[str]] = []
    for cells in columns:
        width = gap + max(map(cell_len, cells))
        if not blocks or margin + cell_len(blocks[-1][0]) + width > WIDTH:
            blocks.append([""] * len(cells))
        blocks[-1] = [line + " " * (width - cell_len(c)) + c for line, c in zip(blocks[-1], cells, strict=True)]
    lines = [(_label(label, margin) + line) for block in blocks for label, line in zip(labels, block, strict=True)]
    return "\n".join([_one_line(title), *(line.rstrip() for line in lines)])


def _label(label: str, margin: int) -> str:
    width = cell_len(label)
    return label + (" " * (margin - width) if width <= margin else "\n" + " " * margin)


def _one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n").replace("\t", "\\t")
