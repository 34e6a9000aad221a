"""Scores a saved model on the dev files, from blind input and by the same path as ``predict``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from accelerate import Accelerator
from accelerate.utils import gather_object

from corefsys.data.blind import blind
from corefsys.data.corpora import corpus_id
from corefsys.data.document import Document
from corefsys.data.files import read
from corefsys.eval.report import Report
from corefsys.eval.scorer import score
from corefsys.eval.settings import Settings
from corefsys.resolver import Resolver
from corefsys.training.config import MATCHES, Config

_METRICS = ("muc", "bcub", "ceafe", "zero")

Scores = dict[str, float]
"""The CoNLL score under each match, and the zero F1, from 0 to 1."""


def evaluate(
    folder: Path, paths: Sequence[Path], config: Config, accelerator: Accelerator
) -> Iterator[tuple[str, Scores]]:
    """The name and scores of each dev file. The processes share its documents, and all get the result."""
    precision = "fp32" if config.train.precision == "fp32" else "auto"
    resolver = Resolver.from_pretrained(folder, device=str(accelerator.device), precision=precision)
    for name, path in zip(_names(paths), paths, strict=True):
        key = read(path, encoding=config.dataset.encoding)[accelerator.process_index :: accelerator.num_processes]
        response = list(resolver.pipe(map(blind, key), corpus=resolver.corpus_of(path), zeros="predict"))
        reports = {match: _gathered_report(key, response, match) for match in MATCHES}
        yield name, {**{match: report.conll for match, report in reports.items()}, "zero": reports["head"]["zero"].f1}


def _gathered_report(key: list[Document], response: list[Document], match: str) -> Report:
    counts = score(key, response, match=match, metrics=_METRICS).documents if key else ()
    return Report(Settings(match), _METRICS, gather_object(list(counts)))


def _names(paths: Sequence[Path]) -> list[str]:
    names = [corpus_id(path) or path.stem for path in paths]
    return [name if names.count(name) == 1 else str(path) for name, path in zip(names, paths, strict=True)]


def macro_average(scores: dict[str, Scores]) -> Scores:
    return {name: fmean(one[name] for one in scores.values()) for name in (*MATCHES, "zero")}
