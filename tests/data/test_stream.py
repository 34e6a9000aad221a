import pytest

import corefsys
from corefsys import DataError
from corefsys.data import stream
from tests.support.training import DEMO_TRAIN


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(stream, "PART_BYTES", 5000)


def described(documents):
    return [
        [(one.text, one.line_number, one.head.form, one.type) for one in document.mentions] for document in documents
    ]


def test_parts_give_what_the_whole_file_gives_even_with_one_header(tmp_path, monkeypatch):
    header = "# global.Entity = eid-etype-head-other\n"
    start, _, rest = DEMO_TRAIN.read_text().partition(header)
    (tmp_path / "a").write_text(start + header + rest.replace(header, ""))
    monkeypatch.delattr(stream, "read")
    assert described(stream.read_in_parts(tmp_path / "a")) == described(corefsys.read(tmp_path / "a"))


def test_a_fault_in_a_late_part_has_its_line_in_the_file(tmp_path):
    text = DEMO_TRAIN.read_text()
    (tmp_path / "a").write_text(text + "broken\n")
    with pytest.raises(DataError) as error:
        list(stream.read_in_parts(tmp_path / "a"))
    assert error.value.line == text.count("\n") + 1


def test_a_warning_in_a_late_part_has_its_line_in_the_file(tmp_path, caplog):
    text = DEMO_TRAIN.read_text() + "# newdoc id = last\n"
    rows = ["1-2\tdel" + "\t_" * 7 + "\tEntity=(e1--1)", "1\tde" + "\t_" * 8, "2\tel" + "\t_" * 8]
    (tmp_path / "a").write_text(text + "\n".join(rows) + "\n\n")
    list(stream.read_in_parts(tmp_path / "a"))
    line = text.count("\n") + 1
    assert f"a:{line}: Entity= on a multiword token" in caplog.text
