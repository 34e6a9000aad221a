"""Inputs that broke other scorers."""

import gzip

import pytest

from corefsys import DataError, score, ua_score, write


def conll(path, cells):
    rows = "".join(f"d\t0\t{at}\tw\t{cell}\n" for at, cell in enumerate(cells.split()))
    path.write_text(f"#begin document (d); part 000\n{rows}#end document\n")
    return path


def conllu(path, *documents, header="eid-etype-head"):
    """Each document is the Entity values of its words."""
    lines = []
    for number, values in enumerate(documents):
        lines += f"# newdoc id = d{number}", f"# global.Entity = {header}"
        lines += [f"{at}\tw" + "\t_" * 7 + f"\tEntity={value}" for at, value in enumerate(values.split(), 1)] + [""]
    path.write_text("\n".join(lines).replace("Entity=_", "_"))
    return path


def test_a_conll_file_is_detected_and_cannot_be_forced_to_be_ua(tmp_path):
    path = conll(tmp_path / "key", "(1) (1)")
    assert ua_score(path, path).conll == 1
    with pytest.raises(DataError, match="looks like conll-2012"):
        ua_score(path, path, format="ua-exploded")


def test_repeats_in_an_entity_are_dropped_with_one_warning(tmp_path, caplog):
    key, response = conll(tmp_path / "key", "- (484) (484)"), conll(tmp_path / "r", "- (484)|(484) (484)|(484)")
    assert ua_score(key, response).conll == 1
    assert caplog.messages == [f"{response}:3: 'w' stands twice in entity 484 (2 repeat(s) in all); they are dropped"]


def test_a_span_in_two_entities_gets_a_warning_that_names_both(tmp_path, caplog):
    key, response = conll(tmp_path / "key", "(1) - (1)"), conll(tmp_path / "r", "(0)|(1) (0) (1)")
    assert ua_score(key, response)["muc"].recall == 1
    assert f"{response}:2: 'w' is a mention of both entity 0 and entity 1" in caplog.text


@pytest.mark.parametrize("scorer", [score, ua_score])
def test_scoring_goes_on_past_documents_with_nothing_to_score(tmp_path, scorer):
    path = conllu(tmp_path / "key", "_ _", "(e1) (e2)", "(e3) (e3)")
    assert scorer(path, path).conll == 1
    assert scorer(conllu(path, "(e1) (e2)"), path).conll == 0


def test_ids_that_restart_never_join_documents(tmp_path):
    key = conllu(tmp_path / "key", "(1) (1)", "(1) (1)", header="GRP")
    assert score(key, conllu(tmp_path / "response", "(d1.e1) (d1.e1)", "(ap~2005__T1) (ap~2005__T1)")).conll == 1


def test_types_that_disagree_change_no_score(tmp_path):
    key = conllu(tmp_path / "key", "(e1-person-1) (e1-person-1)")
    assert score(key, conllu(tmp_path / "response", "(e1-place-1) (e1-time-1)")).conll == 1


@pytest.mark.parametrize("format", ["corefud", "ua-exploded", "conll-2012", "jsonl"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
        lambda text: ("\n\n" + text.replace("\n", " \n").rstrip()).encode(),
    ],
)
def test_the_way_a_response_is_saved_changes_no_score(annotate, tmp_path, format, save):
    write(annotate("1 2-3 | 4 5 6"), key := tmp_path / "key", format)
    write(annotate("1 2-3 4 | 5 6"), response := tmp_path / "response", format)
    clean = ua_score(key, response)
    response.write_bytes(save(response.read_text()))
    assert ua_score(key, response) == clean
    assert clean["muc"].f1 == 2 / 3
