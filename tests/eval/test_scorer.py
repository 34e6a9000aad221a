import pickle

import pytest

from corefsys import DataError, UsageError, score, write
from corefsys.eval.report import Report


def test_paths_and_documents_give_the_same_scores(annotate, tmp_path):
    key, response = annotate("1 2 | 1 3 4"), annotate("2 4 | 1 2 3")
    write(key, tmp_path / "key")
    write(response, tmp_path / "response")
    assert score(tmp_path / "key", str(tmp_path / "response")) == score(key, [response]) != score(key, key)


def test_scoring_leaves_the_documents_as_they_were(annotate):
    documents = annotate("5 | 3 3 4 | 1 2.1", {"2.1": "2:nsubj"}), annotate("3 4 | 1 2")
    before = pickle.dumps(documents)
    score(*documents, zeros="none")
    score(*documents)
    assert pickle.dumps(documents) == before


def test_counts_are_summed_over_documents_and_kept_for_each(annotate):
    key, response = [annotate("1 2 3 4"), annotate("1 2")], [annotate("1 2 3 4"), annotate("")]
    key[1].id = response[1].id = "second"
    report = score(key, response)
    assert report["muc"].recall == 3 / 4
    assert [document.id for document in report.documents] == ["d", "second"]
    assert Report(report.settings, report.metrics, report.documents[:1]).conll == 1


def test_documents_without_entities_score_zero(annotate):
    assert {one.f1 for one in score(annotate("1 | 2"), annotate("")).values()} == {0}


def test_non_referring_entities_are_not_scored(annotate):
    key = annotate("1 2 | 3 4")
    key.entities[1].referring = False
    assert score(key, annotate("1 2")).conll == 1


def test_a_repeated_span_in_a_file_gets_a_warning(annotate, tmp_path, caplog):
    write(annotate("1 2 | 1 3"), path := tmp_path / "key")
    score(path, annotate("1 2"))
    assert f"{path}:5: 'w1' is a mention of both entity e1 and entity e2" in caplog.text


@pytest.mark.parametrize("options", [{"match": "heads"}, {"zeros": "x"}, {"metrics": ["b3"]}, {"metrics": []}])
def test_a_wrong_option_is_refused_before_any_file_is_read(options):
    with pytest.raises(UsageError):
        score("missing", "missing", **options)


def test_the_conll_score_needs_its_three_metrics(annotate):
    report = score(annotate("1 2"), annotate("1 2"), metrics="muc")
    assert list(report.as_dict()) == ["muc", "signature"]
    with pytest.raises(UsageError, match="muc, bcub and ceafe"):
        _ = report.conll


def test_nothing_to_score_is_an_error():
    with pytest.raises(DataError, match="the key holds no sentence"):
        score([], [])
