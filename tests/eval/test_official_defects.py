"""The faults of the CorefUD scorer 1.2: those that shape its published numbers are kept, the others mended."""

import pytest

from corefsys import Document, read, score, write

SUBJECT_OBJECT = {"3.1": "3:nsubj", "3.2": "3:obj"}


def percent(value):
    return round(100 * value, 2)


def test_a_zero_in_the_place_of_another_is_misfound_unless_corrected(annotate):
    key = annotate("1 3.1 | 2 3.2", SUBJECT_OBJECT)
    response = annotate("1 3.2 | 2 3.3", {"3.1": "3:obl", "3.2": "3:nsubj", "3.3": "3:obj"})
    official = score(key, response)
    assert (percent(official["muc"].recall), percent(official.conll)) == (50, 72.86)
    assert {one.f1 for name, one in score(key, response, corrected=True).items() if name != "mor"} == {1}


def test_swapped_zeros_lose_the_zero_score_unless_corrected(annotate):
    key = annotate("1 3.1 | 2 3.2", SUBJECT_OBJECT)
    response = annotate("1 3.2 | 2 3.1", {"3.1": "3:obj", "3.2": "3:nsubj"})
    official = score(key, response)
    assert (official.conll, official["zero"].f1) == (1, 0)
    assert score(key, response, corrected=True)["zero"].f1 == 1


def test_corrected_does_not_find_an_unpaired_zero_by_its_place(annotate):
    key = annotate("1 3.1 | 2 3.2", SUBJECT_OBJECT)
    response = annotate("1 3.1", {"3.1": "3:obj"})
    assert score(key, response, corrected=True)["muc"].recall == 0


def test_a_span_in_two_entities_is_found_in_the_last(annotate):
    report = score(annotate("1 2 | 1 3"), annotate("1 2 | 1 3"))
    assert (percent(report["muc"].f1), percent(report.conll)) == (50, 75)
    report = score(annotate("1 2"), annotate("1 2 | 1 2"))
    assert [report[name].precision for name in ("muc", "bcub", "lea")] == [1, 1, 1]


def test_a_span_repeated_in_its_entity_counts_once_and_can_leave_a_singleton(annotate):
    assert score(annotate("1 2"), annotate("1 2 2 | 3 3")).conll == 1


def test_a_tie_depends_on_the_rest_of_the_document(annotate):
    response = annotate("2-4* 6 | 4*-5 7")
    assert score(annotate("4 7"), response)["muc"].f1 == 0
    assert score(annotate("1 4 7"), response)["muc"].f1 == 0.5


@pytest.mark.parametrize(("key", "f1"), [("4 7", 2 / 3), ("1 4 7", 0.5)])
def test_corrected_gives_a_tie_to_the_closest_span(annotate, key, f1):
    assert score(annotate(key), annotate("2-4* 6 | 4*-5 7"), corrected=True)["muc"].f1 == f1


def test_a_zero_without_deps_is_aligned_by_its_place(annotate):
    report = score(annotate("1 2.1", {"2.1": "_"}), annotate("1 2.1", {"2.1": "_"}))
    assert report.conll == report["zero"].f1 == 1


def test_removing_zeros_drops_an_entity_of_zeros_alone(annotate):
    document = annotate("1.1 2.1 | 1 2", {"1.1": "1:nsubj", "2.1": "2:nsubj"})
    assert score(document, document, zeros="none").conll == 1


def test_a_singleton_made_by_removing_zeros_stays_unless_corrected(annotate):
    key = annotate("1 3.1 | 2 3", {"3.1": "3:nsubj"})
    assert percent(score(key, annotate("2 3"), zeros="none").conll) == 82.22
    assert score(key, annotate("2 3"), zeros="none", corrected=True).conll == 1


@pytest.mark.parametrize("zeros", ["linear", "dependent"])
def test_the_tenth_empty_node_is_not_the_first(annotate, tmp_path, zeros):
    write(annotate("1.1 1.10", {f"1.{minor}": "1:obj" for minor in range(1, 11)}), path := tmp_path / "key.conllu")
    assert score(path, path, zeros=zeros)["muc"].f1 == 1


def test_a_file_without_newdoc_is_one_document(annotate, tmp_path):
    write(annotate("1 2"), path := tmp_path / "key.conllu")
    path.write_text(path.read_text().replace("# newdoc id = d\n", ""))
    assert read(path)[0].id is None
    assert score(path, path).conll == 1


def test_a_mention_across_sentences_is_scored(tmp_path):
    for name, end in ("key", 3), ("response", 2):
        document = Document.from_words([["a", "b"], ["c", "d"]], "d")
        entity = document.add_entity()
        entity.add_mention(document.nodes[1:end])
        entity.add_mention(document.nodes[3:])
        write(document, tmp_path / name)
    report = score(tmp_path / "key", tmp_path / "response")
    assert report.conll == 1
    assert report["mor"].recall == 2 / 3
