"""Scores a folder of responses against a folder of keys, corpus by corpus, as the shared tasks do."""

from __future__ import annotations

import logging
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from statistics import fmean

from corefsys.data.corpora import corpus_id
from corefsys.data.errors import DataError, printable
from corefsys.data.source import PathLike
from corefsys.eval.counts import Score
from corefsys.eval.loading import Reading
from corefsys.eval.presets import Task
from corefsys.eval.report import Report
from corefsys.eval.scorer import score_task

logger = logging.getLogger(__name__)

_ENDING = re.compile(r"\.(\w*conll\w*|jsonl?|jsonlines|ua|key|response)(\.gz)?$", re.IGNORECASE)


@dataclass(frozen=True)
class FolderReport:
    """A report for each corpus. Those in ``missing`` had no response, and score 0."""

    corpora: Mapping[str, Report]
    missing: tuple[str, ...]

    @property
    def macro_average(self) -> dict[str, Score]:
        """The plain mean of each score that all corpora have."""
        reports = list(self.corpora.values())
        names = [name for name in reports[0] if all(name in report for report in reports)]
        columns = {name: zip(*(astuple(report[name]) for report in reports), strict=True) for name in names}
        return {name: Score(*map(fmean, values)) for name, values in columns.items()}

    @property
    def has_conll(self) -> bool:
        return all(report.has_conll for report in self.corpora.values())

    @property
    def conll(self) -> float:
        return fmean(report.conll for report in self.corpora.values())

    @property
    def signature(self) -> str:
        return " ".join(sorted({report.signature for report in self.corpora.values()}))

    def as_dict(self) -> dict[str, object]:
        """The macro-average in the form of one report, with the corpora's own."""
        return {
            **({"conll": self.conll} if self.has_conll else {}),
            **{name: asdict(score) for name, score in self.macro_average.items()},
            "signature": self.signature,
            "corpora": {name: report.as_dict() for name, report in self.corpora.items()},
            "missing": list(self.missing),
        }

    def __str__(self) -> str:
        """A table of F1 scores."""
        average = self.macro_average

        def row(label: str, scores: Mapping[str, Score], whole: Report | FolderReport) -> list[str]:
            values = [scores[name].f1 for name in average] + ([whole.conll] if self.has_conll else [])
            return [printable(label), *(f"{100 * value:.2f}" for value in values)]

        rows = [["F1", *average, *(["CoNLL"] if self.has_conll else [])]]
        rows += [row(name + " (missing)" * (name in self.missing), one, one) for name, one in self.corpora.items()]
        rows.append(row("macro-average", average, self))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join([one[0].ljust(widths[0]), *map(str.rjust, one[1:], widths[1:])]) for one in rows)


def score_folders(key: PathLike, response: PathLike, task: Task, reading: Reading) -> FolderReport:
    keys, responses = _files(Path(key)), _files(Path(response))
    if not keys:
        raise DataError("holds no file to score; keys need an ending such as .conllu, .conll or .jsonl", str(key))
    partners = _partners(keys, responses)
    if unused := [path for path in responses if path not in partners.values()]:
        logger.warning("%s: has no key in %s and is not scored (%d such file(s))", unused[0], key, len(unused))
    scored = {path: score_task(path, partner, task, reading) for path, partner in partners.items()}
    like = next(iter(scored.values()), Report(task.settings, task.scores(), []))
    labels = _labels(keys)
    missing = [path for path in keys if path not in scored]
    for path in missing:
        logger.warning("%s: has no response in %s, so it scores 0", path, response)
        scored[path] = Report(like.settings, like.metrics, [])
    return FolderReport({labels[path]: scored[path] for path in keys}, tuple(labels[path] for path in missing))


def _files(folder: Path) -> dict[Path, str]:
    """The files of annotation in a folder or below it, each with its path from there, less its ending."""
    names = {path: path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*")) if path.is_file()}
    names = {path: name for path, name in names.items() if "/." not in f"/{name}"}
    if others := [path for path in names if not _ENDING.search(path.name)]:
        logger.info("%s: left out for its ending (%d such file(s))", others[0], len(others))
    return {path: _ENDING.sub("", name) for path, name in names.items() if _ENDING.search(name)}


def _stem(path: Path) -> str:
    return _ENDING.sub("", path.name)


def _partners(keys: Mapping[Path, str], responses: Mapping[Path, str]) -> dict[Path, Path]:
    """By path, then by name, then by corpus, wherever just one file on each side has it."""
    tests: list[Callable[[Path, str], str]] = [
        lambda path, name: name + path.suffix,
        lambda path, name: name,
        lambda path, name: _stem(path),
        lambda path, name: corpus_id(path) or _stem(path),
    ]
    partners: dict[Path, Path] = {}
    for test in tests:
        ours, theirs = ({path: test(path, name) for path, name in side.items()} for side in (keys, responses))
        for path, label in ours.items():
            fitting = [other for other in theirs if theirs[other] == label and other not in partners.values()]
            if path in partners or not fitting or list(ours.values()).count(label) > 1:
                continue
            if len(fitting) > 1:
                raise DataError(f"both {fitting[0]} and {fitting[1]} could be its response; remove one", str(path))
            partners[path] = fitting[0]
    return partners


def _labels(keys: Mapping[Path, str]) -> dict[Path, str]:
    """The shortest name of each file that tells it from the others."""
    names = {path: (corpus_id(path) or _stem(path), _stem(path), name) for path, name in keys.items()}
    uses = Counter(name for own in names.values() for name in set(own))
    return {path: next((name for name in own if uses[name] == 1), str(path)) for path, own in names.items()}
