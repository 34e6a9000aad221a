"""The model card: a README.md that tells of a saved model's data, licences and scores."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

import yaml

from corefsys import __version__
from corefsys.data.corpora import BY_ID
from corefsys.model.saved import Model

CARD = "README.md"
_MARKUP = re.compile(r"[\\`*_|<>\[\]&]")
_DEMO_NOTE = "Apache-2.0; model-labelled, and too small for a useful model"


def model_card(
    model: Model, words: Mapping[str, int], step: int, scores: Mapping[str, Mapping[str, float]] | None = None
) -> str:
    """``words`` counts the corpora of this run; the model's others come from the model it was fine-tuned from."""
    corpora, is_local = model.network.corpora, Path(model.encoder_name).exists()
    encoder = Path(model.encoder_name).name if is_local else model.encoder_name
    metadata = {
        "library_name": "corefsys",
        "tags": ["coreference-resolution", "corefud"],
        "language": sorted({BY_ID[name].language for name in corpora if name in BY_ID}),
        "base_model": None if is_local else encoder,
    }
    lines = [
        "---\n" + yaml.safe_dump({key: value for key, value in metadata.items() if value}) + "---\n",
        "# A corefsys coreference model\n",
        f"It finds mentions, heads, zeros and entities. corefsys {__version__} trained it for {step} steps on top of "
        f"{_text(encoder)}.\n",
        "```sh\ncorefsys predict THIS_FOLDER input.conllu -o output.conllu\n```\n",
        "## Data and licences\n",
        "| Corpus | Words | Licence |\n|---|---|---|",
        *(f"| {_text(name)} | {words.get(name, 'in an earlier run')} | {_licence(name)} |" for name in corpora),
        "\nThe terms of these corpora and of the encoder may bind the weights. NC rules out commercial use.\n",
        "## Scores\n",
    ]
    if scores is None:
        return "\n".join([*lines, "This checkpoint was not evaluated.\n"])
    lines += [
        "CoNLL F1 without singletons under three matches, and zero F1, from blind input. The best checkpoint is chosen "
        "on these same dev files.\n",
        "| Dev file | Partial | Head | Exact | Zeros |\n|---|---|---|---|---|",
    ]
    for name, one in scores.items():
        cells = (f"{100 * one[key]:.2f}" for key in ("partial", "head", "exact", "zero"))
        lines.append(f"| {_text(name)} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def _licence(corpus: str) -> str:
    return BY_ID[corpus].licence if corpus in BY_ID else _DEMO_NOTE if corpus == "demo" else "not known; see its source"


def _text(value: str) -> str:
    # An underscore inside a word is no emphasis, and cs_pdt should stay readable in the source.
    return _MARKUP.sub(
        lambda m: m[0] if m[0] == "_" and 0 < m.start() < len(value) - 1 else "\\" + m[0], " ".join(value.split())
    )
