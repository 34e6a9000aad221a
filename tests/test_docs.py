"""Runs the examples of the README and the docs, page by page, on the demo corpus and a tiny encoder."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import corefsys
from corefsys.cli.main import main
from corefsys.data import download
from corefsys.data.blind import blind
from corefsys.data.corpora import CORPORA
from tests.support.tools import markable, save_mmax2, tsv
from tests.support.training import DEMO_DEV, DEMO_TRAIN, train_here

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```|^    (corefsys [^\n]*|python [^\n]*)", re.MULTILINE | re.DOTALL)
# These install, build or time things, which a test cannot do in passing.
NOT_RUN = ("scripts/", "python scripts/", "pip ", "source ", "docker ")


@pytest.fixture
def workspace(overfitted, tiny_udpipe, tmp_path, monkeypatch):
    """A folder with the files that the examples speak of."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(download, "_download", lambda *arguments: pytest.fail("an example tried to download"))
    shutil.copytree(overfitted / "best", "outputs/run/best")
    Path("story.txt").write_text("Mary lost her keys. She found them.")
    dev = corefsys.read(DEMO_DEV)
    for name in ("dev", "key", "response", "a", "b", "gold/en_gum-corefud-dev", "system/en_gum-corefud-dev"):
        corefsys.write(dev, f"{name}.conllu")
    for name in ("key", "response", "light"):
        corefsys.write(dev, f"{name}.conllua", "ua-exploded")
    corefsys.write(map(blind, dev), "input_blind/cs_pdt-corefud-minitest.conllu")
    for name in ("train.conllu", "annotated"):
        shutil.copy(DEMO_TRAIN, name)
    shutil.copy(tiny_udpipe, "english.udpipe")
    save_mmax2(Path("project"), coref=[markable(1, coref_class="set_1"), markable(5, coref_class="set_1")])
    layers = ["#T_SP=custom.Mention|entity", "#T_RL=custom.Link|type|BT_custom.Mention"]
    Path("export").mkdir()
    Path("export/a.tsv").write_text(tsv(layers, "1-1 Ann person ana 1-2", "1-2 herself person _ _"))
    for corpus in CORPORA:
        corefsys.write(dev[:1], f"data/{corpus.id}-corefud-train.conllu")
        corefsys.write(dev[1:2], f"data/{corpus.id}-corefud-dev.conllu")


def run_line(line, encoder):
    words = shlex.split(line, comments=True)
    if not words or line.startswith(NOT_RUN):
        return
    if "corefsys.train" in words:
        # Whatever launches it, the trainer's arguments run here in one process, briefly and on the tiny encoder.
        small = [
            f"encoder.name={encoder}",
            "model.window=128",
            "train.max_steps=1",
            "train.batch_size=1",
            "cache_dir=cache",
        ]
        train_here(*words[words.index("corefsys.train") + 1 :], *small, "model.context=0")
    else:
        assert words[0] == "corefsys", f"no way to run {line!r}"
        assert main(words[1:]) == 0, line


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=lambda page: page.name
)
def test_the_examples_run(page, workspace, tiny_encoder):
    names = {}
    for language, block, indented in EXAMPLE.findall(page.read_text()):
        if language == "python":
            exec(compile(block, str(page), "exec"), names)
        else:
            for line in (block or indented).replace("\\\n", " ").splitlines():
                run_line(line, tiny_encoder)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_within_the_project_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
