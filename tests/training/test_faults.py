import errno
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
import torch

from corefsys import CorefsysError, DataError, UsageError
from corefsys.model.saved import load_model
from corefsys.training import checkpoints, loop
from corefsys.training.output_dir import own_output_dir
from tests.support.training import DEMO_DEV, DEMO_TRAIN, compose, metrics, tiny_settings, train_command, train_here

SCHEDULE = ("+dataset=demo", "train.max_steps=14", "train.save_steps=2", "train.eval_steps=6", "train.accumulation=2")


class Killed(BaseException):
    """Like a kill, it passes every handler of errors."""


@pytest.fixture(scope="module")
def unbroken(tiny_encoder, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    train_here(*tiny_settings(tiny_encoder, folder, *SCHEDULE))
    return folder


@pytest.fixture
def settings(tiny_encoder, tmp_path):
    return tiny_settings(tiny_encoder, tmp_path, *SCHEDULE, "resume=true")


def assert_same_run(folder, other):
    for name in ("last", "best"):
        assert (folder / name / "model.safetensors").read_bytes() == (other / name / "model.safetensors").read_bytes()
    assert metrics(folder)["evaluations"] == metrics(other)["evaluations"]


def fail_at_call(monkeypatch, owner, name, number, error):
    original, calls = getattr(owner, name), []

    def failing(*arguments, **options):
        calls.append(1)
        if len(calls) == number:
            raise error
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, failing)


def signal_when(settings, condition, number):
    with subprocess.Popen(train_command(*settings), stderr=subprocess.PIPE, text=True) as process:
        while not condition():
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.002)
        process.send_signal(number)
        return process.wait(120), process.stderr.read()


def test_sigkill_in_mid_save_then_resuming_gives_the_same_weights(settings, tmp_path, unbroken):
    def saving_again():
        return (tmp_path / "last").exists() and (tmp_path / ".last.new").exists()

    assert signal_when(settings, saving_again, signal.SIGKILL)[0] == -signal.SIGKILL
    train_here(*settings)
    assert_same_run(tmp_path, unbroken)


def test_sigterm_saves_a_checkpoint_and_exits(settings, tmp_path, unbroken):
    log = tmp_path / "train.log"
    status, messages = signal_when(
        [*settings, "train.save_steps=null"], lambda: log.exists() and "No GPU" in log.read_text(), signal.SIGTERM
    )
    assert status == 128 + signal.SIGTERM
    assert "resume=true" in messages
    assert (tmp_path / "last" / "state").is_dir()
    train_here(*settings)
    assert_same_run(tmp_path, unbroken)


@pytest.mark.parametrize(
    ("owner", "name", "call"),
    [
        (loop, "accumulate_gradient", 2),
        (loop, "accumulate_gradient", 10),
        (loop, "evaluate", 2),
        (checkpoints.Checkpoints, "keep_as_best", 1),
        (Path, "rename", 3),  # between the two renames that replace last/
    ],
)
def test_a_run_broken_anywhere_resumes_to_the_same_weights(settings, tmp_path, unbroken, owner, name, call):
    with pytest.MonkeyPatch.context() as patch, pytest.raises(Killed):
        fail_at_call(patch, owner, name, call, Killed())
        train_here(*settings)
    train_here(*settings)
    assert_same_run(tmp_path, unbroken)


def test_a_full_disk_stops_the_run_with_the_last_checkpoint_intact(settings, tmp_path, unbroken):
    with pytest.MonkeyPatch.context() as patch, pytest.raises(CorefsysError, match=r"No space left.*resume=true"):
        fail_at_call(patch, checkpoints, "save_model", 2, OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
        train_here(*settings)
    assert not (tmp_path / ".last.new").exists()
    train_here(*settings)
    assert_same_run(tmp_path, unbroken)


def test_a_loss_that_is_not_finite_stops_the_run_before_it_is_saved(settings, tmp_path):
    with pytest.raises(CorefsysError, match="not finite at step"):
        train_here(*settings, "train.learning_rate=1e12", "train.save_steps=1")
    assert all(torch.isfinite(weight).all() for weight in load_model(tmp_path / "last").network.parameters())


def test_a_run_is_not_overwritten(tiny_encoder, unbroken):
    with pytest.raises(UsageError, match="resume=true"):
        train_here(*tiny_settings(tiny_encoder, unbroken, *SCHEDULE))


def test_resuming_under_another_config_names_the_key(tiny_encoder, unbroken):
    with pytest.raises(UsageError, match=r"train\.clip was 1\.0 and is now 2\.0"):
        train_here(*tiny_settings(tiny_encoder, unbroken, *SCHEDULE, "resume=true", "train.clip=2"))


def test_resuming_on_changed_data_is_refused(settings, tmp_path):
    data = shutil.copy(DEMO_TRAIN, tmp_path / "train.conllu")
    train_here(*settings, f"dataset.train={data}", "train.max_steps=1")
    data.write_bytes(DEMO_DEV.read_bytes())
    with pytest.raises(DataError, match="other content"):
        train_here(*settings, f"dataset.train={data}", "train.max_steps=1")


def test_two_runs_never_share_a_folder(settings):
    with own_output_dir(compose(*settings)), pytest.raises(UsageError, match="another run"):
        train_here(*settings)
