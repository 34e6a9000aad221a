import gzip

import pytest

import corefsys
from corefsys.data.document import Document
from corefsys.data.errors import DataError, UsageError
from corefsys.data.output import protect_inputs
from tests.support.conllu import conllu, forms

CLEAN = conllu("# title = x", "Žofie/(e1-person-1) spí", "Ona/(e1-person-1)")
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "trailing spaces": CLEAN.replace("\n", " \n").encode(),
    "trailing spaces on comments": CLEAN.replace("\n#", " \n#").replace("\n1", " \n1").encode(),
    "no final blank line": CLEAN.strip().encode(),
    "extra blank lines": ("\n\n" + CLEAN.replace("\n\n", "\n\n\n")).encode(),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "in.conllu"


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_file_saved_another_way_gives_the_clean_result(path, data):
    path.write_bytes(data)
    corefsys.write(corefsys.read(path), path)
    assert path.read_bytes() == CLEAN.encode()


def test_a_code_page_is_refused_until_it_is_named(path):
    path.write_bytes(CLEAN.encode("cp1250"))
    with pytest.raises(DataError, match=r"in\.conllu:5: byte 0x8E is not UTF-8.*--encoding"):
        corefsys.read(path)
    assert corefsys.read(path, encoding="cp1250")[0].words[0].form == "Žofie"


def test_a_span_twice_in_one_entity_is_dropped_with_one_warning(path, caplog):
    path.write_text(conllu("a/(e1)(e1) b/(e1)(e1)"))
    assert forms(corefsys.read(path)[0]) == {"e1": ["a", "b"]}
    (message,) = caplog.messages
    assert ":5: 'a' stands twice in entity e1; dropped 2" in message


def test_a_span_in_two_entities_stays_in_both_with_a_warning(path, caplog):
    path.write_text(conllu("a/(e1)(e2)"))
    assert forms(corefsys.read(path)[0]) == {"e1": ["a"], "e2": ["a"]}
    assert "both entity e1 and entity e2" in caplog.text


def test_a_failed_write_leaves_the_old_file(path):
    path.write_text("old")
    with pytest.raises(DataError, match="surrogate"):
        corefsys.write(Document.from_words([["\ud800"]]), path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_an_output_may_not_be_an_input(path):
    path.touch()
    with pytest.raises(UsageError, match="also an input"):
        protect_inputs(path, [path])
