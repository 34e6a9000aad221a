import gzip

import pytest

from corefsys.data.errors import UsageError
from corefsys.data.official import language_of, official_problems
from corefsys.data.validation import validate
from tests.support.small_corpus import document, empty_node, save, sentence, with_line

ONE, TWO, THREE = "Entity=(e1--1)", "Entity=(e2--1)", "Entity=(e3--1)"
CLEAN = document(sentence(ONE, TWO, f"{THREE}|SplitAnte=e1<e3,e2<e3"))
ACROSS = sentence("_", "Entity=(e1--1") + sentence("Entity=e1)", id="s2")
TOKEN = "2-3\tw2w3\t_\t_\t_\t_\t_\t_\t_\t"


def words(*miscs):
    return document(sentence(*miscs))


VIOLATIONS = {
    "earlier document": (words(ONE) + document(sentence(ONE, id="s2"), id="d2"), 11),
    "same span": (words("_", "Entity=(e1--1)(e2--1)"), 6),
    "stands twice": (words("_", "Entity=(e1--1)(e1--1)"), 6),
    "crosses": (words("Entity=(e1[1/2]--1)", "Entity=(e1--1", "Entity=(e1[2/2]--1)e1)"), 6),
    "across sentences": (document(ACROSS), 6),
    "from 1 to 2": (words("Entity=(e1--3", "Entity=e1)"), 5),
    "only one node": (words("_", "Entity=(e1--2)"), 6),
    "multiword token": (with_line(words("_", "_", "_"), 2, TOKEN + ONE), 6),
    "has no DEPS": (with_line(document(sentence("_", "_", deps=True)), 2, empty_node("1.1", "_", ONE)), 6),
    "does not reach": (with_line(words("_", "_"), 2, empty_node("1.1", "1:nsubj", ONE)), 5),
    "no other node": (with_line(document(sentence("_", "_", deps=True)), 2, empty_node("1.1", "7:nsubj")), 6),
    "no enhanced graph": (document(sentence("_", deps=True), sentence("_", id="s2")), 9),
    "only one antecedent": (words(ONE, f"{TWO}|SplitAnte=e1<e2"), 6),
    "repeats the antecedent": (words(ONE, f"{TWO}|SplitAnte=e1<e2,e1<e2"), 6),
    "where no mention of e2 starts": (words(ONE, TWO, "Bridge=e1<e2"), 7),
    "type 'place' here but 'person' on line 5": (words("Entity=(e1-person-1)", "Entity=(e1-place-1)"), 6),
    "unknown type": (words("Entity=(e1-robot-1)"), 5),
    "more fields": (words("Entity=(e1-person-1-Spider-Man)"), 5),
    "no global.Entity": (document(sentence(ONE), header="# newpar"), 5),
    "never closes": (words("_", "Entity=(e1--1"), 6),
}


@pytest.mark.parametrize("cause", VIOLATIONS)
def test_a_violation_is_reported_once_with_its_line(tmp_path, cause):
    text, line = VIOLATIONS[cause]
    [problem] = validate(save(tmp_path / "a.conllu", text))
    assert cause in problem.cause
    assert problem.line == line


def test_faults_of_reading_and_of_checking_come_together_in_line_order(tmp_path):
    text = words("Entity=(e1--1)(e2--1)", "Entity=e9)", "Entity=(e1-place-1)", "Entity=(e5--1")
    assert [problem.line for problem in validate(save(tmp_path / "a.conllu", text))] == [5, 6, 7, 8]


def test_a_split_may_be_stated_again_at_a_later_mention(tmp_path):
    split = f"{THREE}|SplitAnte=e1<e3,e2<e3"
    assert validate(save(tmp_path / "a.conllu", words(ONE, TWO, split, split))) == []


def test_compact_universal_anaphora_may_restart_ids_and_cross_sentences(tmp_path):
    header = "# global.Entity = GRP-entity"
    across = sentence("Entity=(1-person") + sentence("Entity=1)", id="s2")
    text = document(across, header=header) + document(sentence("Entity=(1-place)", id="s3"), id="d2", header=header)
    assert validate(save(tmp_path / "a.conllu", text)) == []


def test_json_lines_are_checked_for_repeated_spans(tmp_path):
    good = '{"doc_key": "a", "sentences": [["x"], ["y"]], "clusters": [[[0, 1]]]}\n'
    bad = '{"doc_key": "b", "sentences": [["x", "y"]], "clusters": [[[0, 0], [0, 0]]]}\n'
    [problem] = validate(save(tmp_path / "a.jsonl", good + bad))
    assert problem.line == 2
    assert "stands twice" in problem.cause


def test_an_empty_or_missing_file_is_not_valid(tmp_path):
    assert "no sentence" in validate(save(tmp_path / "a.conllu", ""))[0].cause
    assert "cannot be read" in validate(tmp_path / "missing.conllu")[0].cause


def test_the_real_files_are_clean(shared):
    folders = "conll-2012", "ua-compact"
    paths = [*shared.glob("corpora/*/*-dev.conllu"), *(p for name in folders for p in shared.glob(f"formats/{name}/*"))]
    assert len(paths) > 10
    assert [str(problem) for path in paths for problem in validate(path)] == []


def test_the_official_validator_adds_all_its_errors_with_their_lines(tmp_path):
    text = document(*(sentence("_", id=f"s{n}") for n in range(30))).replace("NOUN", "THING")
    problems = validate(save(tmp_path / "a.conllu", text), with_official=True)
    assert [problem.line for problem in problems] == list(range(5, 125, 4))
    assert all("udvalidate unknown-upos" in problem.cause for problem in problems)


def test_the_official_validator_reads_a_gzipped_file(tmp_path):
    (tmp_path / "a.conllu.gz").write_bytes(gzip.compress(CLEAN.encode()))
    assert official_problems(tmp_path / "a.conllu.gz", "en") == []


def test_a_byte_order_mark_troubles_only_the_official_validator(tmp_path):
    path = save(tmp_path / "a.conllu", "\ufeff" + CLEAN)
    assert validate(path) == []
    assert official_problems(path)[0].line == 1


def test_a_missing_validator_gives_the_command_that_installs_it(tmp_path, monkeypatch):
    monkeypatch.setattr("corefsys.data.extras.find_spec", lambda module: None)
    with pytest.raises(UsageError, match=r"pip install 'corefsys\[validate\]'"):
        validate(save(tmp_path / "a.conllu", CLEAN), with_official=True)


def test_the_language_comes_from_a_corpus_file_name():
    names = "data/cs_pdt-corefud-dev.conllu", "grc_proiel-corefud-minidev.conllu.gz", "my_file.conllu", "-"
    assert [language_of(name) for name in names] == ["cs", "grc", "ud", "ud"]
