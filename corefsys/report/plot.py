"""The plot of a training run."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

_LINES = {
    "partial": ("CoNLL, partial match", "o", "#0072B2"),
    "head": ("CoNLL, head match", "s", "#D55E00"),
    "exact": ("CoNLL, exact match", "^", "#009E73"),
    "zero": ("zero F1", "x", "#555555"),
}


def training_plot(losses: Sequence[Mapping[str, Any]], evaluations: Sequence[Mapping[str, Any]]) -> bytes:
    """A PNG of the loss, and of the dev scores averaged over the corpora."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharex=True)
    left.plot([entry["step"] for entry in losses], [entry["loss"] for entry in losses], marker=".", color="#0072B2")
    left.set(title="Training loss per word", xlabel="step", ylim=(0, None))
    for name, (label, marker, colour) in _LINES.items():
        scores = [100 * entry["average"][name] for entry in evaluations]
        right.plot([entry["step"] for entry in evaluations], scores, marker=marker, color=colour, label=label)
    right.set(title="Dev score", xlabel="step")
    right.legend()
    for axes in (left, right):
        axes.grid(alpha=0.3)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=100)
    return image.getvalue()
