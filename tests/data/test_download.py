from dataclasses import replace
from hashlib import sha256

import pytest

from corefsys import DataError
from corefsys.cli.main import main
from corefsys.data import download, limits
from corefsys.data.corpora import BY_ID, CORPORA, find_split
from corefsys.data.releases import SHARED_TASKS, Release, find_release
from tests.support.server import FOLDER, release_zip, serving, zipped
from tests.support.training import DEMO_TRAIN

RELEASE = release_zip()
CHECKSUM = sha256(RELEASE).hexdigest()


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(download.time, "sleep", lambda seconds: None)


def fetch(url, folder, checksum=CHECKSUM, **options):
    download.fetch(find_release(None), folder, url, checksum, **options)
    return find_split(folder, BY_ID["cs_pdt"], "train", "1.4")


def test_a_release_is_downloaded_with_progress_and_unpacked(tmp_path):
    seen = []
    with serving(RELEASE) as (url, _):
        path = fetch(url, tmp_path, on_bytes=lambda *progress: seen.append(progress))
    assert path.read_bytes() == DEMO_TRAIN.read_bytes()
    assert seen[-1] == (len(RELEASE), len(RELEASE))


def test_a_wrong_checksum_leaves_nothing(tmp_path):
    with serving(RELEASE) as (url, _), pytest.raises(DataError, match=f"checksum {CHECKSUM}, not 0000"):
        fetch(url, tmp_path, "0" * 64)
    assert not list(tmp_path.iterdir())


def test_the_releases_own_address_is_held_to_its_known_checksum(tmp_path, monkeypatch):
    with serving(RELEASE) as (url, _), pytest.raises(DataError, match="not abc"):
        monkeypatch.setattr(Release, "url", url)
        download.fetch(replace(find_release(None), sha256="abc"), tmp_path, None, None)


def test_a_dropped_connection_is_retried(tmp_path):
    with serving(RELEASE, drops=2) as (url, requests):
        assert fetch(url, tmp_path)
    assert len(requests) == 3


@pytest.mark.parametrize(("fault", "attempts"), [({"drops": 9}, download.ATTEMPTS), ({"status": 404}, 1)])
def test_a_download_that_keeps_failing_says_how_else_to_get_the_release(tmp_path, fault, attempts):
    with serving(RELEASE, **fault) as (url, requests), pytest.raises(DataError, match=r"corefsys download THE\.zip"):
        fetch(url, tmp_path)
    assert len(requests) == attempts


@pytest.mark.parametrize("checked", ["inner", "outer"])
def test_the_nested_zip_is_unpacked_under_either_checksum(tmp_path, checked):
    outer = zipped({"CorefUD-1.4-public.zip": RELEASE, "README": "x"})
    with serving(outer) as (url, _):
        assert fetch(url, tmp_path, CHECKSUM if checked == "inner" else sha256(outer).hexdigest())


@pytest.mark.parametrize("member", ["../out.conllu", "a/../../out.conllu", "..\\out.conllu", "{folder}/out.conllu"])
def test_a_member_that_escapes_its_folder_is_refused(tmp_path, member):
    content = zipped({f"{FOLDER}/cs_pdt-corefud-train.conllu": "x", member.format(folder=tmp_path): "x"})
    with serving(content) as (url, _), pytest.raises(DataError, match="points outside its folder"):
        fetch(url, tmp_path / "data", None)
    assert not list(tmp_path.rglob("*.conllu"))


def test_an_archive_over_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with serving(RELEASE) as (url, _), pytest.raises(DataError, match="limit of 20 GB"):
        fetch(url, tmp_path)


def test_a_web_page_is_not_taken_for_a_release(tmp_path):
    with serving(b"<html>Please log in</html>") as (url, _), pytest.raises(DataError, match="not a usable zip"):
        fetch(url, tmp_path, None)


def test_the_command_takes_a_local_zip_and_never_replaces_an_edited_file(tmp_path, capsys):
    (tmp_path / "release.zip").write_bytes(RELEASE)
    command = ["download", str(tmp_path / "release.zip"), "--data-dir", str(tmp_path / "data")]
    assert main(command) == main(command) == 0
    assert "CC BY-NC-SA 4.0" in capsys.readouterr().out
    edited = tmp_path / "data" / FOLDER / "cs_pdt-corefud-dev.conllu"
    edited.write_text("mine")
    assert main(command) == 1
    assert edited.read_text() == "mine"


def test_the_shared_tasks_have_their_known_numbers_of_corpora():
    assert len(CORPORA) == 29
    assert [len(task.corpora) for task in SHARED_TASKS] == [13, 17, 21, 22, 27]


@pytest.mark.parametrize("folder", [".", "cs_pdt", FOLDER, "CorefUD-1.2-public/data/CorefUD_Czech-PDT"])
def test_files_are_found_in_the_flat_layout_and_in_a_releases(tmp_path, folder):
    path = tmp_path / folder / "cs_pdt-corefud-minidev.conllu"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    assert find_split(tmp_path, BY_ID["cs_pdt"], "dev", None) == path
