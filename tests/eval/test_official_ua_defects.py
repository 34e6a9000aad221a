"""The faults of the Universal Anaphora scorer 2.0: those that shape its numbers are kept, the others mended."""

import pytest

from corefsys import DataError, UsageError, ua_score
from tests.support.exploded import document, exploded, parse


def percent(value):
    return round(100 * value, 2)


def conll(*sentences, name="(d); part 000"):
    """Each sentence is the last column of its words."""
    rows = ["".join(f"d\t0\t{at}\tw\t{cell}\n" for at, cell in enumerate(one.split())) for one in sentences]
    return parse(f"#begin document {name}\n" + "\n".join(rows) + "#end document\n")


def test_a_span_twice_in_its_entity_counts_twice_unless_corrected():
    key, response = document("a/(1:a) b/(1:b)"), document("a/(1:a)(1:c) b/(1:b)")
    assert ua_score(key, response, metrics="ceafm")["ceafm"].precision == 2 / 3
    assert ua_score(key, response, metrics="ceafm", corrected=True)["ceafm"].precision == 1


@pytest.mark.parametrize("padding", ["", "x "])
def test_blanc_with_split_antecedents_is_the_same_wherever_the_words_stand(padding):
    text = padding + "a/(1:a|ElementOf=3) b/(1:b) c/(2:c{}) d/(2:d) e/(3:e)"
    report = ua_score(
        document(text.format("|ElementOf=3")), document(text.format("")), split_antecedents=True, metrics="blanc"
    )
    assert percent(report["blanc"].f1) == 77.78


@pytest.mark.parametrize("padding", ["", "x "])
def test_craft_takes_key_mentions_in_their_order(padding):
    key = document(padding + "a/(1:a b/(2:b c/)) d/(1:d) e/(2:e)")
    response = document(padding + "a b/(1:b) c d/(1:d) e")
    assert percent(ua_score(key, response, preset="craft19")["muc"].f1) == 66.67


@pytest.mark.parametrize(("match", "zeros"), [("craft", "none"), ("craft", "linear"), ("partial", "linear")])
def test_zeros_sit_out_partial_and_craft_match(match, zeros):
    key, response = document("a/(1:a|Min=1 ~ b/) c/(1:c)"), document("a ~/(1:z) b c/(1:c)")
    report = ua_score(key, response, match=match, zeros=zeros, singletons=True, metrics="mention")
    assert (report["mention"].recall, report["mention"].precision) == (0.5, 1 if zeros == "none" else 0.5)


def test_blanc_of_split_antecedents_alone_averages_in_an_empty_half_unless_corrected():
    both = document("a/(1:a|ElementOf=3) b/(2:b|ElementOf=3) c/(3:c)")
    assert ua_score(both, both, only_split_antecedents=True, metrics="blanc")["blanc"].f1 == 0.5
    assert ua_score(both, both, only_split_antecedents=True, metrics="blanc", corrected=True)["blanc"].f1 == 1


def test_a_closing_may_follow_a_one_word_markable():
    assert ua_score(document("a/(1:a b/)(2:b)"), document("a/(1:a b/(2:b))"), singletons=True)["ceafe"].f1 == 1


def test_a_bridging_link_needs_no_bracket():
    key, response = (document(f"a/(1:a) b/(2:b)/{start}MarkableID=b|MentionAnchor=a") for start in ("(", ""))
    assert {one.f1 for one in ua_score(key, response, preset="codicrac22br").values()} == {1}


def test_a_cycle_of_split_antecedents_is_an_error(annotate):
    with pytest.raises(DataError, match="its own member"):
        parse(exploded("a/(1:a|ElementOf=2) b/(2:b|ElementOf=1)"))
    in_memory = annotate("1 | 2")
    first, second = in_memory.entities
    first.split_antecedents, second.split_antecedents = [second], [first]
    with pytest.raises(DataError, match="among its own split antecedents"):
        ua_score(in_memory, in_memory, split_antecedents=True)


def test_two_openings_need_no_bar_between_them():
    assert ua_score(conll("(1|(2 2) 1) (1) (2)"), conll("(1(2 2) 1) (1) (2)")).conll == 1


def test_a_conll_mention_across_sentences_has_its_true_span():
    key = conll("- (1", "1) - (1)")
    assert ua_score(key, conll("- (1 1) - (1)")).conll == 1
    assert ua_score(key, conll("- (1", "- 1) (1)"))["muc"].f1 == 0


def test_spaces_after_a_document_name_do_not_count():
    assert ua_score(conll("(1) (1)", name="d"), conll("(1) (1)", name="d  ")).conll == 1


def test_partial_match_of_conll_files_is_refused_with_the_reason():
    with pytest.raises(UsageError, match="heads or minimal spans, and conll-2012 has neither"):
        ua_score(conll("(1) (1)"), conll("(1) (1)"), match="partial")


def test_nested_mentions_are_removed_only_within_their_entity():
    key, response = conll("(1|(1) (2)|1) (1) (2)"), conll("(1 (2)|1) (1) (2)")
    assert ua_score(key, response)["muc"].recall == 2 / 3
    assert ua_score(key, response, remove_nested=True).conll == 1
    assert ua_score(key, conll("(1 1) (1) (2)"), remove_nested=True)["muc"].recall == 1 / 2


def test_all_scores_of_a_file_against_itself_are_perfect():
    both = document("a/(1:a) it/(3-Pseudo:i) b/(2:b)/(MarkableID=b|MentionAnchor=a) c/(1:c)")
    report = ua_score(both, both, singletons=True, metrics="all")
    assert {"mention", "non_referring", "bridging_recognition", "bridging_mention", "bridging_entity"} < set(report)
    assert {one.f1 for one in report.values()} == {1}


def test_zeros_are_aligned_by_their_dependencies_on_request(annotate):
    key, response = annotate("1 2.1", {"2.1": "3:nsubj"}), annotate("1 3.1", {"3.1": "3:nsubj"})
    assert [ua_score(key, response, zeros=method)["muc"].f1 for method in ("linear", "dependent")] == [0, 1]
