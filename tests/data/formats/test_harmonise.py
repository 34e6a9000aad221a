import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corefsys
from corefsys import DataError
from corefsys.data.validation import validate
from tests.support.tools import entities, markable, partition, save_mmax2
from tests.support.validator import assert_valid


def read(folder, *markables, **options):
    return corefsys.read(save_mmax2(folder, "a b c d | e f", coref=markables), **options)


def member(span, number, **attributes):
    return markable(span, coref_class=f"set_{number}", **attributes)


def test_markables_on_one_span_merge_with_their_entities_and_attributes(tmp_path, caplog):
    documents = read(tmp_path, member(1, 1, x="1"), member(1, 2, y="2"), member(2, 1), member(3, 2), member(3, 2))
    assert (entities(documents), documents[0].mentions[0].attributes) == ([["a", "b", "c"]], {"x": "1", "y": "2"})
    assert "merged with their entities (1," in caplog.text and "span of their entity, merged (1," in caplog.text


def test_a_mention_across_sentences_keeps_its_minimal_span_or_its_longest_part(tmp_path):
    assert entities(read(tmp_path, markable("2..5"), markable("1..5", min_ids="word_5"))) == [["b c d"], ["e"]]


def test_a_cut_mention_never_takes_the_span_of_another(tmp_path, caplog):
    assert entities(read(tmp_path, member("3..5", 1), member(1, 1), member("3..4", 2))) == [["a"], ["c d"]]
    assert "whose part is another mention, dropped (1," in caplog.text


def test_the_later_of_two_crossing_mentions_is_dropped_unless_strict(tmp_path):
    assert entities(read(tmp_path, member("1..2", 1), member("2..3", 1), member("2..4", 2))) == [["a b"], ["b c d"]]
    with pytest.raises(DataError, match=r"cross another of their entity, dropped \(1, first at .*level.xml:5\)"):
        corefsys.read(tmp_path, strict=True)


def test_an_entity_gets_its_commonest_type_and_other_values_stay(tmp_path):
    (document,) = read(tmp_path, *(member(n, 1, entity=one) for n, one in enumerate(["person", "LOC", "place"], 1)))
    assert document.entities[0].type == "place"
    assert [one.attributes for one in document.mentions] == [{"entity": "person"}, {"entity": "LOC"}, {}]


def test_a_lone_split_antecedent_becomes_a_bridge_and_a_bridge_within_an_entity_goes(tmp_path, caplog):
    (document,) = read(tmp_path, member(1, 1), member(2, 1, bridging="markable_1"), member(3, 2, split="markable_1"))
    assert [[(b.antecedent.id, b.relation) for b in one.bridges] for one in document.entities] == [
        [],
        [("e1", "split")],
    ]
    assert "links within one entity, dropped (1," in caplog.text


def test_more_than_a_thousand_mentions_at_one_word_are_refused(tmp_path):
    with pytest.raises(DataError, match="limit of 1,000 mentions"):
        read(tmp_path, *[markable(1)] * 1001)


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=8), st.permutations(range(8)))
def test_entities_are_the_connected_parts_of_the_links(tmp_path_factory, links, places):
    targets = [";".join(f"markable_{b + 1}" for a, b in links if a == n) or "empty" for n in range(8)]
    markables = [markable(place + 1, antecedent=target) for place, target in zip(places, targets, strict=True)]
    parts = [{n} for n in range(8)]
    for link in map(set, links):
        parts = [part for part in parts if not part & link] + [set().union(*(part for part in parts if part & link))]
    (document,) = corefsys.read(save_mmax2(tmp_path_factory.mktemp("p"), "a b c d | e f g h", coref=markables))
    assert partition(document) == {frozenset((places[n],) for n in part) for part in parts}


def _wild_markable(chance):
    start = chance.randint(1, 12)
    words = range(start, min(start + chance.randint(1, 5), 13))
    span = ",".join(str(word) for word in words if word == start or chance.random() < 0.7)
    optional = {
        "min_ids": f"word_{chance.randint(1, 12)}",
        "entity": chance.choice(["person", "LOC", "a thing"]),
        "Bridging_Část": f"markable_{chance.randint(1, 11)}",
        "split": f"markable_{chance.randint(1, 10)};markable_{chance.randint(1, 10)}",
        "note": chance.choice(["a-b", "(x)", "e\u0301 | =,:", "\t<&>"]),
    }
    return member(span, chance.randint(1, 5), **{k: v for k, v in optional.items() if chance.random() < 0.3})


def test_wild_projects_come_out_valid_and_read_back_the_same(tmp_path):
    chance = random.Random(0)
    for number in range(150):
        markables = [_wild_markable(chance) for _ in range(10)]
        save_mmax2(tmp_path, "a b & d e\u0301 # g _ | i j k l", f"text {number}", coref=markables)
    documents = corefsys.read(tmp_path)
    for word in (word for document in documents for word in document.words):
        word.upos, word.head, word.deprel = ("X", "0", "root") if word.major == 1 else ("X", "1", "dep")
    corefsys.write(documents, out := tmp_path / "out.conllu")
    assert list(map(partition, corefsys.read(out))) == list(map(partition, documents))
    assert validate(out) == []
    assert_valid(out)
