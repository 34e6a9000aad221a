import pytest

from corefsys.data.errors import DataError
from corefsys.data.sentence import NodeId
from tests.support.conllu import conllu, document, forms, parse


@pytest.mark.parametrize(
    ("sentences", "expected"),
    [
        (["a/(e1(e2) b/e1)"], {"e1": ["a b"], "e2": ["a"]}),
        (["a/(e1 b/(e2 c/e1) d/e2)"], {"e1": ["a b c"], "e2": ["b c d"]}),
        (["a/(e1 b/(e1 c/e1) d/e1)"], {"e1": ["a b c d", "b c"]}),
        (["a/(e1[1/2]) b c/(e1[2/2] d/e1[2/2])"], {"e1": ["a c d"]}),
        (["a b/(e1", "c/e1) d"], {"e1": ["b c"]}),
        (["~/(e1 a/e1) ~/(e1)"], {"e1": ["~ a", "~"]}),
        (["del=2 de el/(d1.e1 mar/d1.e1) x/(ap~2005__T1)"], {"d1.e1": ["el mar"], "ap~2005__T1": ["x"]}),
    ],
    ids=["nested", "crossing", "one-id-nested", "discontinuous", "cross-sentence", "zeros", "odd-ids"],
)
def test_brackets_give_mentions(sentences, expected):
    assert forms(document(*sentences)) == expected


def test_the_head_index_counts_empty_nodes():
    assert document("a/(e1--3 ~ b c/e1)").mentions[0].head.form == "b"


def test_empty_node_ten_follows_nine():
    sentence = document("a" + " ~" * 10 + " b").sentences[0]
    assert sentence.node(NodeId(1, 10)) is sentence.nodes[10]
    assert sentence.node(NodeId(1, 11)) is None


@pytest.mark.parametrize(
    ("header", "brackets", "id"),
    [("etype-GRP", "(person-1)", "1"), ("head-etype-eid", "(1-person-x)", "x"), (None, "(e7-person-1)", "e7")],
)
def test_fields_are_read_in_any_order_or_without_a_header(header, brackets, id):
    (entity,) = document(f"Ann/{brackets}", header=header).entities
    assert (entity.id, entity.type) == (id, "person")


def test_escaped_attributes_are_decoded():
    (mention,) = document("x/(e1--1-identity:Spider%2DMan,new)").mentions
    assert mention.attributes == {"identity": "Spider-Man", "new": ""}


def test_mentions_may_disagree_on_type():
    assert [one.type for one in document("a/(e1-person-1) b/(e1-place-1)").mentions] == ["person", "place"]


def test_ids_that_restart_in_each_document_do_not_merge():
    text = conllu("a/(1)", "# newdoc id = b", "b/(1)", header="GRP")
    assert list(map(forms, parse(text))) == [{"1": ["a"]}, {"1": ["b"]}]


def test_each_document_follows_its_own_header():
    text = conllu("a/(e1-person-1)") + conllu("b/(place-1)", header="etype-GRP", newdoc="b")
    assert [one.entities[0].type for one in parse(text)] == ["person", "place"]


def test_links_are_read_and_a_split_may_have_one_antecedent():
    first, second = document("a/(e1) b/(e2)|Bridge=e1<e2:part|SplitAnte=e1<e2").entities
    assert [(link.anaphor.text, link.antecedent, link.relation) for link in second.bridges] == [("b", first, "part")]
    assert second.split_antecedents == [first]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["a b/(e1"], "6: mention e1 opens here and never closes; add Entity=e1)"),
        (["a/e1)"], "5: mention e1 closes here but never opened"),
        (["a/(e1--3 b/e1)"], "5: mention e1 has head '3'"),
        (["a/(e1[1/2]) b"], "5: discontinuous mention e1 lacks a part"),
        (["a/(e1[2/2])"], "5: part e1[2/2] follows no earlier part"),
        (["a/(e1)|Bridge=e9<e1"], "5: Bridge names e9"),
        (["a/(e1)", "# global.Entity = etype-GRP", "b"], "7: global.Entity changes inside a document"),
        (["a/" + "(e1" * 1001], "5: more than the limit of 1,000 mentions"),
        (["a/" + "x" * 500_000], "5: Entity=xxx"),
    ],
    ids=range(9),
)
def test_a_fault_is_named_with_its_line(lines, message):
    with pytest.raises(DataError) as caught:
        document(*lines)
    assert str(caught.value).startswith(f"in.conllu:{message}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2\tb\t_", "2\tb", "6: expected 10 columns"),
        ("2\tb", "3\tb", "6: expected word 2, found 3"),
        ("\t1\tdep", "\t7\tdep", "6: HEAD '7' is no word"),
        ("\t0\troot", "\t2\troot", "5: word 1 is its own ancestor"),
    ],
)
def test_broken_conllu_is_named_with_its_line(old, new, message):
    with pytest.raises(DataError, match=message):
        parse(conllu("a b").replace(old, new))
