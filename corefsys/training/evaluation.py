"""Scores a saved model on the dev files, from blind input and by the same path as ``predict``."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from accelerate import Accelerator

from corefsys.data.blind import blind
from corefsys.data.corpora import corpus_id
from corefsys.data.files import read
from corefsys.eval.scorer import score
from corefsys.resolver import Resolver
from corefsys.training.config import MATCHES, Config

Scores = dict[str, float]
"""The CoNLL score under each match, and the zero F1, from 0 to 1."""


def evaluate(folder: Path, paths: Sequence[Path], config: Config, accelerator: Accelerator) -> dict[str, Scores]:
    """The scores of each dev file, by name."""
    precision = "fp32" if config.train.precision == "fp32" else "auto"
    resolver = Resolver.from_pretrained(folder, device=str(accelerator.device), precision=precision)
    scores = [_score_file(resolver, path, config.dataset.encoding) for path in paths]
    return dict(zip(_names(paths), scores, strict=True))


def _score_file(resolver: Resolver, path: Path, encoding: str | None) -> Scores:
    key = read(path, encoding=encoding)
    response = list(resolver.pipe(map(blind, key), corpus=resolver.corpus_of(path), zeros="predict"))
    reports = {match: score(key, response, match=match, metrics=("muc", "bcub", "ceafe", "zero")) for match in MATCHES}
    return {**{match: report.conll for match, report in reports.items()}, "zero": reports["head"]["zero"].f1}


def _names(paths: Sequence[Path]) -> list[str]:
    names = [corpus_id(path) or path.stem for path in paths]
    return [name if names.count(name) == 1 else str(path) for name, path in zip(names, paths, strict=True)]


def macro_average(scores: dict[str, Scores]) -> Scores:
    return {name: fmean(one[name] for one in scores.values()) for name in (*MATCHES, "zero")}
