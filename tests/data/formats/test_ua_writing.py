import pytest
from hypothesis import given
from hypothesis import strategies as st

from corefsys.data.formats import corefud, corefud_01, ua_compact, ua_exploded
from corefsys.data.formats.losses import Losses
from tests.support import conllu, strategies
from tests.support.exploded import document, layers, parse


def trip(module, *documents):
    """The documents as they are read back, the text between, and what was dropped."""
    losses = Losses()
    text = module.write(documents, losses)
    return parse(text), text, losses.counts


@st.composite
def exploded_documents(draw):
    """Documents with every layer, whose markables nest, cross, have gaps, and are words only or one zero."""
    made = draw(strategies.documents())
    made.remove_mentions(one for one in made.mentions if len(one.nodes) > 1 and len(one.words) < len(one.nodes))
    for number, entity in enumerate(made.entities):
        entity.split_antecedents = [one for one in entity.split_antecedents if one in made.entities[:number]]
        entity.referring = draw(st.booleans())
        if draw(st.booleans()) and (span := tuple(made.words[number : number + 3])):
            entity.add_mention(span)
        for bridge in entity.bridges:
            bridge.anchor = draw(st.sampled_from(bridge.antecedent.mentions))
        for mention in entity.mentions:
            mention.minimal = [] if mention.is_zero else [mention.head]
    cut = draw(st.integers(0, len(made.entities)))
    made.deixis = made.entities[cut:]
    made.remove_entities(made.deixis)
    for entity in made.deixis:
        entity.type, entity.bridges, entity.split_antecedents = "", [], []
    return made


@given(exploded_documents())
def test_exploded_keeps_every_layer(made):
    before = layers(made.entities), layers(made.deixis)
    (back,), _, dropped = trip(ua_exploded, made)
    assert (layers(back.entities), layers(back.deixis)) == before == (layers(made.entities), layers(made.deixis))
    assert [node.line for node in back.nodes] == [node.line for node in made.nodes]
    assert not dropped


@given(strategies.documents())
def test_exploded_keeps_the_words_and_head_of_any_mention(made):
    def spans(one):
        return {
            frozenset(tuple(node.position for node in ([m.head] if m.is_zero else m.words)) for m in entity.mentions)
            for entity in one.entities
        }

    (back,), _, dropped = trip(ua_exploded, made)
    assert spans(back) == spans(made)
    assert {one.head.position for one in back.mentions} <= {one.head.position for one in made.mentions}
    assert dropped or all(len(one.nodes) in (1, len(one.words)) for one in made.mentions)


@given(st.lists(strategies.documents(), min_size=1, max_size=2))
def test_compact_keeps_everything_of_corefud(made):
    before = list(map(conllu.annotation, made))
    back, _, dropped = trip(ua_compact, *made)
    assert list(map(conllu.annotation, back)) == before == list(map(conllu.annotation, made))
    assert back[0].format == "ua-compact"
    assert set(dropped) <= {"marks of which nested mention a bridging link starts at"}


@pytest.mark.parametrize("module", [corefud, ua_compact])
@given(made=exploded_documents())
def test_every_mention_is_in_the_brackets_or_counted(module, made):
    before = layers(made.entities)
    (back,), _, dropped = trip(module, parse(ua_exploded.write([made], Losses()))[0])
    gone = dropped.get("non-referring markables", 0) + dropped.get("mentions that cross another of their entity", 0)
    assert len(back.mentions) + gone == len(made.mentions)
    assert layers(made.entities) == before


def test_closings_name_their_markables_only_in_a_file_where_some_cross():
    assert "markable_1)" not in trip(ua_exploded, document("a/(1:m b/(2:n c/) d/)"))[1]
    assert "\tmarkable_1)" in trip(ua_exploded, document("a/(1:m b/(2:n c/m) d/n)"))[1]


def test_a_cell_holds_its_closings_first():
    assert "\t)(EntityID=2|MarkableID=markable_2)\t" in trip(ua_exploded, document("a/(1:m b/(2:n))"))[1]


def test_heads_become_minimal_spans_and_multiword_tokens_no_words():
    (back,), text, dropped = trip(ua_exploded, conllu.document("Rain", "del=2 de el/(e1--2 mar/e1)"))
    assert "|Min=4" in text and "\n1-2" not in text
    assert (back.mentions[0].head.form, back.sentences[1].text, dropped) == ("mar", "del mar", {})


def test_spaces_are_kept_without_shifting_the_columns():
    made = conllu.document("a/(e1--1)")
    made.words[0].form, made.words[0].misc = "20 000", ["XML=<a b>"]
    (back,), text, dropped = trip(ua_exploded, made)
    assert (conllu.forms(back), back.words[0].misc, dropped) == ({"1": ["20 000"]}, ["XML=<a b>"], {})
    assert text.strip().splitlines()[-1].split()[10].startswith("(EntityID=1")


def test_exploded_counts_the_empty_nodes_it_takes_out_of_mentions():
    (back,), _, dropped = trip(ua_exploded, conllu.document("a/(e1--1 ~ b/e1) ~/(e2--1 c/e2)"))
    assert conllu.forms(back) == {"1": ["a b"], "2": ["~"]}
    assert dropped == {"empty nodes inside mentions": 1, "other nodes of zero mentions": 1}


def test_corefud_counts_what_it_cannot_hold():
    made = document(
        "a/(1:m b/(1:n c/m) d/n) it/(2-Pseudo:o)/_/(1-DD:o) e/(1:p|ElementOf=3)/(MarkableID=p|MentionAnchor=m)",
        "f/(3:q)/(MarkableID=q|MentionAnchor=m)",
    )
    (back,), text, dropped = trip(corefud, made)
    assert conllu.forms(back) == {"e1": ["a b c", "e"], "e2": ["f"]}
    assert "# global.Entity = eid-etype-head-other" in text
    assert dropped == {
        "discourse deixis markables": 1,
        "non-referring markables": 1,
        "mentions that cross another of their entity": 1,
        "anchor mentions of bridging links": 1,
        "bridging links": 1,
        "split antecedents": 1,
    }


def test_an_unofficial_type_and_a_stray_min_travel_through_corefud_as_attributes():
    made = document("a b/(1:m|Min=1)/_/_/_/Entity_Type=concrete")
    (middle,), text, dropped = trip(corefud, made)
    assert "Entity=(e1--1-Min:1,Entity_Type:concrete)" in text and not dropped
    assert layers(trip(ua_exploded, middle)[0][0].entities) == layers(made.entities)


def test_compact_numbers_entities_anew_in_each_document_and_names_only_the_fields_it_needs():
    made = conllu.parse(conllu.conllu("a/(e7-person-1-link:x)", "# newdoc id = b", "b/(e8-place-1)"))
    text = trip(ua_compact, *made)[1]
    assert text.count("# global.Entity = GRP-etype-link\n") == 2
    assert "Entity=(1-person-x)" in text and "Entity=(1-place)" in text


def test_a_zero_gets_no_min_from_the_words_it_loses():
    assert "Min" not in trip(ua_exploded, conllu.document("a ~/(e1--1-minspan:2 b/e1)"))[1]


@pytest.mark.parametrize("module", [corefud, corefud_01, ua_compact])
def test_a_gap_of_only_empty_nodes_closes_on_leaving_the_exploded_format(module):
    exploded = document("the/(1:a ~ dog/) a/(2:b) big ~ one/(2:b)")
    (back,), _, _ = trip(module, exploded)
    assert [[node.form for node in one.nodes] for one in back.mentions] == [["the", "~", "dog"], ["a", "one"]]
    assert [len(one.nodes) for one in exploded.mentions] == [2, 2]
