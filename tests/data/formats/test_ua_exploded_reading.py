import json

import pytest

import corefsys
from corefsys import DataError
from corefsys.data.formats import ua_exploded
from corefsys.data.source import Source
from tests.support.conllu import forms
from tests.support.exploded import document, exploded, parse


@pytest.mark.parametrize(
    ("sentences", "expected"),
    [
        (["a/(1:m b/)(2:n)"], {"1": ["a b"], "2": ["b"]}),
        (["a/(1:m b/(2:n))"], {"1": ["a b"], "2": ["b"]}),
        (["a/(1:m@(2:n) b/)"], {"1": ["a b"], "2": ["a"]}),
        (["a/(EntityId=1|MarkableId=m)"], {"1": ["a"]}),
        (["a/(1:m b/(1:n c/m) d/n)"], {"1": ["a b c", "b c d"]}),
        (["a/(1:m", "b/)"], {"1": ["a b"]}),
        (["a/(1:m) b c/(1:m d/)"], {"1": ["a c d"]}),
        (["a/(1:m ~/(2:n) b/)"], {"1": ["a b"], "2": ["~"]}),
        (["a", "~/(1:m) b"], {"1": ["~"]}),
        (["a b"], {}),
    ],
)
@pytest.mark.parametrize("gap", ["\t", "   ", " \t\t"])
def test_brackets_give_mentions(sentences, expected, gap):
    (read,) = parse(exploded(*sentences, gap=gap))
    assert forms(read) == expected


def test_entities_and_mentions_stand_in_the_order_of_their_openings():
    read = document("a/(9:m(2:n(9:o)) b/) c/(9:p)(9:q)")
    assert list(forms(read).items()) == [("9", ["a b", "a", "c", "c"]), ("2", ["a"])]


def test_min_counts_the_words_of_the_document_and_gives_the_head():
    (mention,) = document("a ~", "b/(1:m|Min=3,4 c d/)").mentions
    assert ([node.form for node in mention.minimal], mention.head.form, mention.attributes) == (["c", "d"], "c", {})


@pytest.mark.parametrize(("value", "minimal"), [("1", ["a"]), ("7", []), ("-3", [])])
def test_a_min_outside_its_markable_is_kept(value, minimal):
    (mention,) = document(f"a b/(1:m|Min={value})").mentions
    assert ([node.form for node in mention.minimal], mention.head.form) == (minimal, "b")
    assert mention.attributes == {"Min": value}


def test_element_of_gives_split_antecedents():
    read = document("a/(1:m|ElementOf=3) b/(2:n) b/(2:o|ElementOf=3,4) they/(3:p) all/(4:q)")
    members = {entity.id: [member.id for member in entity.split_antecedents] for entity in read.entities}
    assert members == {"1": [], "2": [], "3": ["1", "2"], "4": ["2"]}


def test_non_referring_markables_and_deixis_are_set_apart():
    read = document("it/(1-Pseudo:m)/_/(1-DD:d rains/_/_/) that/(2:n)/_/(1-DD:n)")
    assert [entity.referring for entity in read.entities] == [False, True]
    assert [[mention.text for mention in entity.mentions] for entity in read.deixis] == [["it rains", "that"]]


@pytest.mark.parametrize("item", ["(MarkableID=o|Rel=poss|MentionAnchor=m)", "MarkableID=o|Rel=poss|MentionAnchor=m"])
def test_a_bridging_item_is_read_with_or_without_brackets(item):
    (bridge,) = document(f"house/(1:m) it/(1:n) door/(2:o)/{item}").entities[1].bridges
    assert (bridge.anaphor.text, bridge.relation, bridge.anchor.text) == ("door", "poss", "house")


def test_a_bridge_may_name_only_an_entity():
    (bridge,) = document("house/(1:m) door/(2:n)/(MarkableID=n|EntityAnchor=1)").entities[1].bridges
    assert (bridge.antecedent.id, bridge.anchor) == ("1", None)


def test_a_bridge_to_an_unknown_markable_is_skipped_with_a_warning(caplog):
    assert not document("door/(2:n)/(MarkableID=n|MentionAnchor=x)").entities[0].bridges
    assert "in:3: a bridging link names an unknown markable" in caplog.text


@pytest.mark.parametrize("cell", ["Entity_Type=place|Genericity=no", "(MarkableID=m|Entity_Type=place|Genericity=no)"])
def test_reference_and_nom_sem_describe_a_markable(cell):
    (mention,) = document(f"Tulsa/(1:m)/_/_/Tulsa_(city)_OK/{cell}").mentions
    assert (mention.type, mention.attributes) == ("place", {"Reference": "Tulsa_(city)_OK", "Genericity": "no"})


def test_a_reference_may_end_in_a_bracket():
    (mention,) = document("Mercury/(1:m)/_/_/Mercury_(planet)").mentions
    assert mention.attributes == {"Reference": "Mercury_(planet)"}


def test_columns_are_found_by_name_and_unknown_ones_are_reported(caplog):
    (read,) = parse(exploded("a/joint/(1:m)").replace("IDENTITY BRIDGING", "RST IDENTITY"))
    assert forms(read) == {"1": ["a"]}
    assert "column RST is not read" in caplog.text


@pytest.mark.parametrize(("heads", "expected"), [("20", "20"), ("40", "20"), ("99", "__")])
def test_heads_count_within_the_sentence_or_the_document(heads, expected):
    text = exploded("a b", "c d")
    for form, head in zip("cd", heads, strict=True):
        text = text.replace(f"{form}\t_\t_\t_\t_\t_", f"{form}\t_\t_\t_\t_\t{head}")
    assert "".join(word.head for word in parse(text)[0].sentences[1].words) == expected


def test_a_form_between_tabs_may_hold_a_space():
    (read,) = parse(exploded("many/(1:m)").replace("many", "20 000"))
    assert forms(read) == {"1": ["20 000"]}


def test_a_speaker_holds_for_the_whole_turn():
    read = document("# turn_id = 1", "# speaker = Ann", "a", "b", "# turn_id = 2", "c")
    assert [sentence.speaker for sentence in read.sentences] == ["Ann", "Ann", None]


def test_documents_share_no_ids_and_an_empty_one_is_left_out(caplog):
    read = parse(exploded("a/(1:m)", "# newdoc id = empty", "# newdoc id = b", "b/(1:m)"))
    assert [(one.id, forms(one)) for one in read] == [("a", {"1": ["a"]}), ("b", {"1": ["b"]})]
    assert "a document without words" in caplog.text


@pytest.mark.parametrize(
    ("sentence", "message"),
    [
        ("a/(1:m b", "in:3: markable m opens here and never closes"),
        ("a b/)", r"in:4: \) closes no open markable"),
        ("a/(1:m b/n)", r"in:4: n\) closes no open markable"),
        ("a/(EntityID=1)", "in:3: .* lacks an id"),
        ("a/word", "in:3: 'word' is not brackets"),
        ("a/(1:m) b/(2:m)", "in:4: markable m is of entity 2 here but of entity 1 on line 3"),
        ("a/(1:m ~/)", "in:4: markable m starts or ends on a zero"),
        ("a/(1:m) ~/(1:m)", "in:4: markable m has a zero and another part"),
        ("a/(1:m|ElementOf=2)", "in:3: ElementOf names '2'"),
        ("a/(1:m|ElementOf=1)", "in:3: ElementOf makes an entity its own member"),
        ("a/(1:m|ElementOf=2) b/(2:n|ElementOf=1)", "ElementOf makes an entity its own member"),
        ("a/" + "".join(f"(1:m{number}" for number in range(1001)), "in:3: more than the limit of 1,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_is_named_with_its_line(sentence, message):
    with pytest.raises(DataError, match=message):
        document(sentence)


def test_deixis_can_be_read_past_a_fault_in_another_layer():
    (read,) = ua_exploded.read_deixis(Source.from_text(exploded("a/(1:m/_/(1-DD:d)")))
    assert ([entity.id for entity in read.deixis], read.entities) == (["1-DD"], [])


def test_faults_can_be_collected():
    source = Source.from_text(exploded("a/) b/(1:m) c/(EntityID=1) d/(2:n") + "5 short\n")
    source.problems = []
    assert forms(ua_exploded.read(source)[0]) == {"1": ["b"]}
    assert sorted(problem.line for problem in source.problems) == [3, 5, 6, 8]


def test_the_scorers_files_are_read_and_its_bad_ones_refused(shared):
    cases = shared / "scoring" / "cases"
    records = [record for record in json.loads((cases / "expected.json").read_text()) if record["format"] == "ua"]
    bad = {record["response"] for record in json.loads((cases / "must-reject.json").read_text())}
    good = {record[side] for record in records for side in ("key", "response")}
    assert {one.format for name in good - bad for one in corefsys.read(cases / name)} == {"ua-exploded"}
    for name in bad:
        with pytest.raises(DataError, match="zero"):
            corefsys.read(cases / name)
        # Their deixis is still scored, since the fault is in the identity column.
        assert ua_exploded.read_deixis(Source.open(cases / name))[0].words
