"""A paired bootstrap over documents. Each is aligned once; a resample only reweights its counts."""

from __future__ import annotations

import logging
from dataclasses import asdict, dataclass

import numpy as np

from corefsys.data.errors import DataError, UsageError
from corefsys.eval.metrics import CONLL_METRICS
from corefsys.eval.report import Report

logger = logging.getLogger(__name__)

FEW_DOCUMENTS = 20
# Weights drawn at a time, which bounds memory on a corpus of many documents.
_CELLS = 1_000_000
# Sums of the same counts in another order differ by about this much, which is no difference.
_ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class Estimate:
    """A figure on all documents, with its percentile interval. A single document gives no interval."""

    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, slots=True)
class Contrast:
    """One metric's F1 for both responses. ``difference`` is B minus A, and ``p`` is two-sided."""

    a: Estimate
    b: Estimate
    difference: Estimate
    p: float | None


@dataclass(frozen=True, slots=True)
class Bootstrap:
    metrics: dict[str, Contrast]
    documents: int
    samples: int
    seed: int
    confidence: float
    signature: str

    def as_dict(self) -> dict[str, object]:
        """What ``--json`` prints: metrics at the top level, as in a report."""
        fields = asdict(self)
        return {**fields.pop("metrics"), **fields}


def check_resampling(samples: int, seed: int, confidence: float) -> None:
    if not 100 <= samples <= 1_000_000:
        raise UsageError(f"the number of samples must be from 100 to 1000000, not {samples}")
    if seed < 0:
        raise UsageError(f"the seed must be 0 or more, not {seed}")
    if not 0 < confidence < 1:
        raise UsageError(f"the confidence must lie between 0 and 1, as 0.95 does; {confidence:g} does not")


def paired_bootstrap(a: Report, b: Report, samples: int = 10_000, seed: int = 0, confidence: float = 0.95) -> Bootstrap:
    """Compare two reports on one key. Every resample takes the same documents from both."""
    check_resampling(samples, seed, confidence)
    _check_comparable(a, b)
    documents = len(a.documents)
    if documents == 1:
        logger.warning("one document cannot be resampled, so there are no intervals and no test; score more documents")
    elif documents < FEW_DOCUMENTS:
        message = "only %d documents: with fewer than about %d, intervals are too narrow and p is too small"
        logger.warning(message, documents, FEW_DOCUMENTS)
    drawn = _resample(a, b, samples, seed)
    observed = {name: (a[name].f1, b[name].f1) for name in a}
    if a.has_conll:
        drawn["conll"] = np.mean([drawn[name] for name in CONLL_METRICS], axis=0)
        observed = {"conll": (a.conll, b.conll), **observed}
    metrics = {name: _contrast(*pair, drawn[name], confidence, documents) for name, pair in observed.items()}
    return Bootstrap(metrics, documents, samples, seed, confidence, a.signature)


def _check_comparable(a: Report, b: Report) -> None:
    if a.settings != b.settings or a.metrics != b.metrics:
        raise UsageError(
            f"A and B were scored differently ({a.signature} and {b.signature}); "
            "give both the same metrics, and a match that suits both, such as exact"
        )
    if not a.documents or [one.id for one in a.documents] != [one.id for one in b.documents]:
        raise DataError("A and B were not scored on the same documents; use one key, and one format for both")


def _resample(a: Report, b: Report, samples: int, seed: int) -> dict[str, np.ndarray]:
    """Each metric's F1 as [2, samples]."""
    random, size = np.random.default_rng(seed), len(a.documents)
    counts = {name: [np.array([one.tallies[name] for one in side.documents], float) for side in (a, b)] for name in a}
    drawn = {name: np.empty((2, samples)) for name in a}
    step = max(1, _CELLS // size)
    for start in range(0, samples, step):
        weights = random.multinomial(size, np.full(size, 1 / size), min(step, samples - start)).astype(float)
        for name, sides in counts.items():
            drawn[name][:, start : start + step] = [f1_scores(np.tensordot(weights, side, 1)) for side in sides]
    return drawn


def f1_scores(tallies: np.ndarray) -> np.ndarray:
    """``Score.of(tally).f1`` for many tallies at once: [samples, parts, 4] -> [samples]."""
    parts = tallies[:, :2]
    deciding = tallies[:, 2:] if tallies.shape[1] > 2 else parts
    recall, precision = _ratio(parts[..., 0], parts[..., 1]), _ratio(parts[..., 2], parts[..., 3])
    counted = (deciding[..., 1] > 0) | (deciding[..., 3] > 0)
    return _ratio((_ratio(2 * recall * precision, recall + precision) * counted).sum(1), counted.sum(1))


def _ratio(found: np.ndarray, total: np.ndarray) -> np.ndarray:
    return np.divide(found, total, out=np.zeros(found.shape), where=total != 0)


def _contrast(a: float, b: float, drawn: np.ndarray, confidence: float, documents: int) -> Contrast:
    difference = b - a if abs(b - a) > _ROUNDING else 0.0
    if documents == 1:
        return Contrast(Estimate(a), Estimate(b), Estimate(difference), None)
    differences = drawn[1] - drawn[0]
    differences[abs(differences) <= _ROUNDING] = 0

    def estimate(value: float, values: np.ndarray) -> Estimate:
        return Estimate(value, *np.quantile(values, [(1 - confidence) / 2, (1 + confidence) / 2]).tolist())

    # Ties count against a difference, and the added 1 keeps a finite number of samples from claiming p = 0.
    rarer = int(min((differences <= 0).sum(), (differences >= 0).sum()))
    p = min(1.0, 2 * (rarer + 1) / (len(differences) + 1))
    return Contrast(estimate(a, drawn[0]), estimate(b, drawn[1]), estimate(difference, differences), p)
