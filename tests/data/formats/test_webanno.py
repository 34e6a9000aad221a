import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corefsys
from corefsys import DataError, UsageError
from corefsys.data.files import read_source
from corefsys.data.formats import corefud
from corefsys.data.formats.losses import Losses
from corefsys.data.formats.tool_options import ToolOptions
from corefsys.data.source import Source
from tests.support.damage import assert_survives_damage
from tests.support.tools import entities, partition, tsv

SPANS = ["#T_SP=custom.Mention|entity", "#T_RL=custom.Link|type|BT_custom.Mention"]
CHAINS = ["#T_CH=type.CoreferenceLink|referenceType|referenceRelation"]
CAR = tsv(
    SPANS,
    "1-1 Ann person ana 2-1[2_0]",
    "1-2 drove _ _ _",
    "1-3 a object[1] bridge:part-of 2-1[3_1]",
    "1-4 car object[1] _ _",
    "2-1 Her person[2]|object[3] _ _",
    "2-2 wheel object[3] _ _",
)
CHAINED = tsv(
    CHAINS,
    "1-1 Her pr[1]|*[2] *->1-1|anaphoric->2-1",
    "1-2 dog *[2] anaphoric->2-1",
    "2-1 It pr[2] *->2-2",
    "2-2 Ann PER[1] *->1-2",
)


def parse(text, **options):
    return read_source(Source.from_text(text, "in.tsv"), options=ToolOptions(**options))


@pytest.mark.parametrize(("name", "count"), [("GUM_news_iodine", 149), ("GUM_bio_byron", 127)])
def test_gum_gives_the_entities_types_and_links_of_its_compact_files(shared, name, count):
    (ours,) = corefsys.read(shared / f"formats/webanno-tsv/{name}.tsv")
    (theirs,) = corefsys.read(shared / f"formats/ua-compact/{name}.conllu")
    assert partition(ours) == partition(theirs) and len(ours.entities) == count

    def links(document):
        return [
            (
                entity.type,
                {
                    (bridge.anaphor.nodes[0].position, bridge.antecedent.mentions[0].nodes[0].position)
                    for bridge in entity.bridges
                },
                {member.mentions[0].nodes[0].position for member in entity.split_antecedents},
            )
            for entity in document.entities
        ]

    assert links(ours) == links(theirs)


def test_stacked_spans_and_their_relations():
    (document,) = parse(CAR)
    assert entities([document]) == [["Ann", "Her"], ["a car"], ["Her wheel"]]
    ann, car, wheel = document.entities
    assert (ann.type, car.type, ann.mentions[1].attributes) == ("person", "object", {"relation": "ana"})
    assert [(bridge.antecedent, bridge.relation) for bridge in wheel.bridges] == [(car, "partof")]


@pytest.mark.parametrize(
    ("options", "sizes", "bridges"),
    [
        ({"identity": "ana,bridge:*"}, [2, 2], 0),
        ({"bridging": ["ana"]}, [1, 1, 1, 1], 2),
        ({"identity": "coref"}, [1, 1, 1, 1], 1),
        ({"identity": "*", "bridging": "bridge:*"}, [2, 1, 1], 1),
    ],
)
def test_options_say_what_relation_types_mean(options, sizes, bridges):
    found = parse(CAR, **options)[0].entities
    assert ([len(one.mentions) for one in found], sum(len(one.bridges) for one in found)) == (sizes, bridges)


def test_a_type_without_a_meaning_and_a_pattern_without_a_type_are_reported(caplog):
    parse(CAR, identity="coref")
    assert "links of the type 'ana', which no option names, dropped (1, first at in.tsv:7)" in caplog.text
    assert "--identity coref matches no relation type; it has ana, bridge:part-of" in caplog.text


def test_a_chain_is_an_entity_until_a_link_means_something_else():
    assert entities(parse(CHAINED)) == [["Her dog", "It"], ["Her", "Ann"]]
    dog, _, it = parse(CHAINED, bridging="anaphoric")[0].entities
    assert [bridge.antecedent for bridge in it.bridges] == [dog]


def test_offsets_give_spaces_and_a_part_of_a_token_is_widened(caplog):
    (document,) = parse(tsv(SPANS[:1], "1-1 0-6 Berlin _", "1-1.1 0-3 Ber place", "1-2 6-7 ! _"))
    assert (document.sentences[0].text, entities([document])) == ("Berlin!", [["Berlin"]])
    assert "part of a token, widened to it (1," in caplog.text


def test_other_layers_and_slots_keep_their_columns():
    header = [
        "#T_SP=x.POS|PosValue",
        "#T_SP=x.Mention|ROLE_x.Mention:arg_x.Link|x.POS|kind",
        "#T_RL=x.Same|BT_x.Mention",
    ]
    text = tsv([*header, "#T_RL=x.Dependency|type|BT_x.POS"], "1-1 A N r[7] 1-2 k 1-2 _ _", "1-2 B N _ _ * _ obj 1-1")
    (document,) = parse(text)
    assert (entities([document]), document.mentions[0].attributes) == ([["A", "B"]], {"kind": "k"})


def test_two_likely_layers_are_listed_and_a_short_name_chooses():
    text = tsv(["#T_SP=x.One|", "#T_SP=x.Two|"], "1-1 A * _", "1-2 B _ *")
    with pytest.raises(UsageError, match=r"could be x\.One or x\.Two"):
        parse(text)
    assert entities(parse(text, level="Two")) == [["B"]]


def test_a_folder_may_hold_a_document_without_the_layer_and_sentence_ids_stay_unique(tmp_path):
    for name, text in (("a", CAR), ("b", tsv([], "1-1 Hello"))):
        (tmp_path / f"{name}.tsv").write_text(text.replace("#Text", "#Sentence.id=s 1\n#Text", 1))
    found = [(len(one.entities), [sentence.id for sentence in one.sentences]) for one in corefsys.read(tmp_path)]
    assert found == [(3, ["s_1", "a-2"]), (0, ["b-1"])]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("TSV 3.3", "TSV 2", "in.tsv:1: .*export it as WebAnno TSV 3"),
        ("drove\t_", "drove", "in.tsv:8: this row has 5 columns where the header gives 6"),
        ("[2_0]", "[9_0]", "in.tsv:7: a relation names span 9"),
        ("ana", "ana|ana", "in.tsv:7: the values of Link do not match"),
        ("car\tobject", "car\tplace", "in.tsv:10: span 1 has entity 'place' here"),
        ("1-2\t", "1-1\t", "in.tsv:8: the token number 1-1 is used twice"),
        ("\n2-1\t", "\n#FORMAT=WebAnno TSV 3.3\n2-1\t", "in.tsv:13: a second header"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(DataError, match=message):
        parse(CAR.replace(old, new, 1))


ODD = st.lists(st.sampled_from([*"\\[]|_;*atn1", "->"]), min_size=1, max_size=6).map("".join)


@given(form=ODD, values=st.lists(ODD, min_size=2, max_size=2))
def test_escaped_text_comes_back_as_it_was(form, values):
    word, one, other = (re.sub(r"->|[\\\[\]|_;*]", r"\\\g<0>", text) for text in (form, *values))
    (document,) = parse(tsv(["#T_SP=x.M|note"], f"1-1 0-1 {word} {one}[1]|{other}[2]", f"1-2 b {one}[1]"))
    assert [document.words[0].form, *(mention.attributes["note"] for mention in document.mentions)] == [form, *values]


@pytest.mark.parametrize("text", [CAR, CHAINED], ids=["spans", "chains"])
def test_damage_gives_a_result_or_our_own_error(text):
    assert_survives_damage(text, "webanno-tsv", 2000, then=lambda documents: corefud.write(documents, Losses()))
