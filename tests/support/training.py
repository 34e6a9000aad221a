"""A tiny random encoder, and the real commands run on it."""

import json
import subprocess
import sys

import corefsys
from corefsys.data.corpora import DEMO_FOLDER

DEMO_TRAIN = DEMO_FOLDER / "demo-corefud-train.conllu"
DEMO_DEV = DEMO_FOLDER / "demo-corefud-dev.conllu"


def save_tiny_encoder(folder):
    """A two-layer BERT whose vocabulary is the demo corpus's words, and letters for all others."""
    import torch
    from transformers import BertConfig, BertModel, BertTokenizer

    forms = {word.form for document in corefsys.read(DEMO_TRAIN) for word in document.words}
    letters = sorted(set("".join(forms)))
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *sorted(forms | set(letters)), *(f"##{c}" for c in letters)]
    BertTokenizer(vocab={piece: n for n, piece in enumerate(pieces)}, do_lower_case=False).save_pretrained(folder)
    torch.manual_seed(0)
    shape = {"hidden_size": 48, "num_hidden_layers": 2, "num_attention_heads": 2, "intermediate_size": 64}
    BertModel(BertConfig(vocab_size=len(pieces), **shape)).save_pretrained(folder)
    return folder


def tiny_settings(encoder, output_dir, *more):
    return [
        f"encoder.name={encoder}",
        "encoder.learning_rate=2e-3",
        "model.size=48",
        "model.pair_size=32",
        "train.batch_size=2",
        "train.precision=fp32",
        f"output_dir={output_dir}",
        f"cache_dir={encoder.parent / 'cache'}",
        *more,
    ]


def train_command(*arguments):
    return [sys.executable, "-m", "corefsys.train", *map(str, arguments)]


def run_train(*arguments, **options):
    """Run the command in a new process."""
    return subprocess.run(train_command(*arguments), capture_output=True, text=True, timeout=600, **options)


def compose(*arguments):
    import hydra

    from corefsys.training.command import typed_config
    from corefsys.training.config import register

    register()
    with hydra.initialize_config_module("corefsys.configs", version_base="1.3"):
        return typed_config(hydra.compose("train", [str(argument) for argument in arguments]))


def train_here(*arguments):
    """Train in this process, which saves the seconds that a new one spends on imports."""
    from accelerate.state import AcceleratorState

    from corefsys.training.command import run

    AcceleratorState._reset_state(reset_partial_state=True)
    run(compose(*arguments))


def metrics(output_dir):
    return json.loads((output_dir / "metrics.json").read_text())
