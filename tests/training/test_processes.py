import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
import torch
from accelerate.state import AcceleratorState

import corefsys
from corefsys import Resolver
from corefsys.data.blind import blind
from tests.support.training import DEMO_DEV, DEMO_TRAIN, metrics, tiny_settings
from tests.training.gradient_worker import first_gradient


def torchrun(*arguments):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    launcher = ["-m", "torch.distributed.run", "--nproc-per-node=2", "--master-addr=127.0.0.1", f"--master-port={port}"]
    result = subprocess.run(
        [sys.executable, *launcher, *map(str, arguments)],
        cwd=Path(__file__).parents[2],
        env={**os.environ, "CUDA_VISIBLE_DEVICES": ""},
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert result.returncode == 0, result.stderr


def test_two_processes_have_the_gradient_of_one(tiny_encoder, tmp_path):
    settings = tiny_settings(tiny_encoder, tmp_path, "+dataset=demo")
    torchrun("-m", "tests.training.gradient_worker", tmp_path, *settings, "train.batch_size=1", "train.accumulation=2")
    AcceleratorState._reset_state(reset_partial_state=True)
    alone, _ = first_gradient([*settings, "train.batch_size=4"])
    assert alone.norm() > 0.1
    for rank in range(2):
        torch.testing.assert_close(torch.load(tmp_path / f"gradient{rank}.pt"), alone.cpu(), rtol=1e-4, atol=1e-6)


def test_two_processes_train_on_batches_without_mentions_and_share_the_evaluation(tiny_encoder, overfitted, tmp_path):
    documents = corefsys.read(DEMO_TRAIN)
    corefsys.write([documents[0], documents[-1], *map(blind, documents[1:5])], tmp_path / "sparse.conllu")
    # The second process gets no document of this file.
    corefsys.write(documents[:1], tmp_path / "one.conllu")
    files = [f"dataset.train={tmp_path / 'sparse.conllu'}", f"dataset.dev=[{DEMO_DEV},{tmp_path / 'one.conllu'}]"]
    more = ["+dataset=files", *files, f"init_from={overfitted / 'best'}", "train.batch_size=1", "train.max_steps=6"]
    torchrun("-m", "corefsys.train", *tiny_settings(tiny_encoder, tmp_path / "run", *more))

    key = corefsys.read(DEMO_DEV)
    resolver = Resolver.from_pretrained(tmp_path / "run" / "best", precision="fp32")
    alone = corefsys.score(key, resolver.pipe(key, zeros="predict")).conll
    assert 0 < alone == pytest.approx(metrics(tmp_path / "run")["best"]["corpora"]["demo"]["head"])
