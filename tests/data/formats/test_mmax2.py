import logging
import shutil

import pytest

import corefsys
from corefsys import CorefsysError, DataError, UsageError
from corefsys.data.inputs import expand_folders
from tests.support.damage import damaged
from tests.support.tools import edit, entities, markable, partition, save_mmax2

ANN = [markable(1, coref_class="set_1"), markable(3, coref_class="empty"), markable(5, coref_class="set_1")]
ANN_AND_BO = [["Ann", "She"], ["Bo"]]
WORDS, COREF = "Basedata/a_words.xml", "Markables/a_coref_level.xml"


@pytest.fixture
def project(tmp_path):
    return save_mmax2(tmp_path / "project", coref=ANN).parent


def test_parcorfull_gives_the_entities_and_sentences_of_corefud(shared):
    ours = corefsys.read(shared / "formats/mmax2")
    theirs = corefsys.read(shared / "formats/mmax2/en_parcorfull-corefud-dev.conllu")
    assert list(map(partition, ours)) == list(map(partition, theirs))
    assert (len(entities(ours)), sum(map(len, entities(ours)))) == (17, 79)
    assert [s.text for one in ours for s in one.sentences] == [s.text for one in theirs for s in one.sentences]


@pytest.mark.parametrize("path", ["", "a.mmax"])
def test_a_set_is_an_entity_and_empty_is_no_set(project, path):
    (document,) = corefsys.read(project / path)
    assert (document.id, document.format, entities([document])) == ("a", "mmax2", ANN_AND_BO)
    assert [(one.id, one.text) for one in document.sentences] == [("a-1", "Ann met Bo ."), ("a-2", "She smiled .")]


def test_a_folder_is_read_in_natural_order_with_unique_ids(tmp_path):
    for name in ("10", "9"):
        save_mmax2(tmp_path, name=name, coref=ANN)
    (tmp_path / "._9.mmax").write_bytes(b"\0")
    ids = [(one.id, [entity.id for entity in one.entities]) for one in corefsys.read(tmp_path)]
    assert ids == [("9", ["e1", "e2"]), ("10", ["e3", "e4"])]


def test_pointers_make_entities_and_a_dangling_one_is_counted(tmp_path, caplog):
    save_mmax2(
        tmp_path, np=[markable(1, ante="empty"), markable(3, ante="markable_9"), markable(5, ante="np:markable_1")]
    )
    assert entities(corefsys.read(tmp_path)) == ANN_AND_BO
    assert "pointers to no markable of this level, dropped (1, first at " in caplog.text
    assert "a_np_level.xml:5)" in caplog.text


def test_another_attribute_may_say_that_a_pointer_means_bridging(tmp_path):
    links = [markable(3, ref="markable_1", type="bridge"), markable(5, ref="markable_1", type="ident")]
    (document,) = corefsys.read(save_mmax2(tmp_path, coref=[markable(1), *links]))
    assert entities([document]) == ANN_AND_BO
    assert [bridge.antecedent.id for bridge in document.entities[1].bridges] == ["e1"]


def test_beside_sets_a_pointer_means_what_an_option_says(tmp_path):
    they = markable(5, coref_set="set_3", members="markable_1;markable_2")
    save_mmax2(tmp_path, coref=[markable(1, coref_set="set_1"), markable(3), they])
    assert corefsys.read(tmp_path)[0].mentions[2].attributes == {"members": "markable_1;markable_2"}
    ann, bo, both = corefsys.read(tmp_path, split="members")[0].entities
    assert both.split_antecedents == [ann, bo]


@pytest.mark.parametrize("minimal", [{"min_ids": "word_3"}, {"min": "Bo"}])
def test_gaps_minimal_spans_types_and_attributes_survive_corefud(tmp_path, minimal):
    save_mmax2(tmp_path, coref=[markable("1,3..4", category="person", note="a-b (c)|d", **minimal)])
    corefsys.write(corefsys.read(tmp_path), tmp_path / "out.conllu")
    (mention,) = corefsys.read(tmp_path / "out.conllu")[0].mentions
    assert (mention.text, mention.head.form, mention.minimal) == ("Ann Bo .", "Bo", (mention.head,))
    assert (mention.type, mention.attributes) == ("person", {"note": "a-b (c)|d"})


@pytest.mark.parametrize(
    ("levels", "message", "option"),
    [
        ({"one": ANN, "two": ANN}, "level could be one or two.*--level", {"level": "two"}),
        ({"coref": ANN, "sent_a": [], "sent_b": []}, "could be sent_a or sent_b", {"sentence_level": "sent_a"}),
        (
            {"coref": [markable(1, x="set_1", y="set_1"), markable(3, y="set_1"), markable(5, x="set_1")]},
            "could be x or y.*--set-attribute",
            {"set_attribute": "x"},
        ),
        (
            {"coref": [markable(1), markable(3, y="markable_1"), markable(5, x="markable_1")]},
            "could be x or y.*--pointer-attribute",
            {"pointer_attribute": "x"},
        ),
    ],
)
def test_an_ambiguous_name_lists_the_candidates_and_an_option_settles_it(tmp_path, levels, message, option):
    save_mmax2(tmp_path, **{"sentence": None, **levels})
    with pytest.raises(UsageError, match=message):
        corefsys.read(tmp_path)
    assert entities(corefsys.read(tmp_path, **option)) == ANN_AND_BO


def test_a_wrong_name_lists_the_right_ones(project):
    with pytest.raises(UsageError, match=r"has no level 'np'.*: coref"):
        corefsys.read(project, level="np")


def test_without_a_sentence_level_punctuation_outside_mentions_ends_sentences(tmp_path):
    save_mmax2(tmp_path, "Dr . No left . ” Good !", sentence=None, coref=[markable("1..3")])
    assert [one.text for one in corefsys.read(tmp_path)[0].sentences] == ["Dr . No left . ”", "Good !"]


def test_words_outside_every_sentence_are_kept(tmp_path, caplog):
    save_mmax2(tmp_path, sentence=[markable("2..4")], coref=ANN)
    assert [one.text for one in corefsys.read(tmp_path)[0].sentences] == ["Ann", "met Bo .", "She smiled ."]
    assert "words in no sentence, made sentences (2," in caplog.text


def test_levels_are_found_by_file_name_without_common_paths(project):
    (project / "common_paths.xml").unlink()
    assert entities(corefsys.read(project)) == ANN_AND_BO


def test_paths_may_have_backslashes(project):
    edit(project / "common_paths.xml", "Basedata/", ".\\Basedata\\")
    assert entities(corefsys.read(project)) == ANN_AND_BO


@pytest.mark.parametrize(
    ("declared", "saved", "named"),
    [
        ("ISO-8859-1", "latin-1", None),
        ("UTF-16", "utf-16", None),
        ("UTF-16", "utf-8", None),
        ("ISO-8859-1", "utf-8-sig", None),
        ("UTF-8", "cp1250", "cp1250"),
    ],
)
def test_a_mark_or_an_option_or_else_the_declaration_gives_the_encoding(project, declared, saved, named):
    text = (project / WORDS).read_text().replace("UTF-8", declared).replace("Ann", "Zoë").replace("\n", "\r\n")
    (project / WORDS).write_bytes(text.encode(saved))
    assert corefsys.read(project, encoding=named)[0].words[0].form == "Zoë"


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (COREF, "word_3", "word_99", r"a_coref_level.xml:5: .*'word_99', which is no word's id"),
        (COREF, "word_3", "word_3..word_2", r"a_coref_level.xml:5: .*runs backwards"),
        (COREF, "markable_2", "markable_1", r"a_coref_level.xml:5: .*also used on line 4"),
        (COREF, "set_1", "set&nbsp;1", r"a_coref_level.xml:4: .*undefined entity"),
        (WORDS, "Bo", "B&ouml;", r"a_words.xml:6: .*undefined entity"),
        (WORDS, "Bo</word>", "Bo</w>", r"a_words.xml:6: is not well-formed"),
        (WORDS, "word_3", "word_2", r"a_words.xml:6: .*used twice"),
        (WORDS, "UTF-8", "klingon", r"a_words.xml:1: .*unknown encoding"),
        ("a.mmax", "a_words", "b_words", r"a.mmax:3: needs the file .*b_words.xml"),
        ("a.mmax", "a_words", "../../a_words", r"a.mmax:3: .*leads outside"),
        ("common_paths.xml", "Markables/", "../Markables/", r"common_paths.xml:4: .*leads outside"),
        ("common_paths.xml", "$_coref", "../../$_coref", r"common_paths.xml:7: .*leads outside"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(project, file, old, new, message):
    edit(project / file, old, new)
    with pytest.raises(DataError, match=message):
        corefsys.read(project)


@pytest.mark.parametrize("file", [WORDS, "a.mmax", "common_paths.xml"])
def test_a_symbolic_link_may_not_leave_the_project(project, tmp_path, file):
    shutil.move(project / file, tmp_path / "outside")
    (project / file).symlink_to(tmp_path / "outside")
    with pytest.raises(DataError, match="leads outside"):
        corefsys.read(project)


@pytest.mark.parametrize(
    "subset", ['<!ENTITY x SYSTEM "{}">', '<!ENTITY x "Bo">', '<!ENTITY % p SYSTEM "{}"> %p;', "%p;"]
)
def test_no_entity_is_expanded(project, tmp_path, subset):
    (tmp_path / "private.txt").write_text("Bo")
    edit(project / WORDS, '.dtd">', f'.dtd" [{subset.format((tmp_path / "private.txt").as_uri())}]>')
    edit(project / WORDS, ">Bo<", ">&x;<")
    with pytest.raises(DataError, match=r"a_words.xml:2: .*never expanded"):
        corefsys.read(project)


def test_a_dtd_is_not_read(project):
    (project / "Markables/markables.dtd").write_text('<!ATTLIST markable added CDATA "by the DTD">')
    assert [mention.attributes for mention in corefsys.read(project)[0].mentions] == [{}, {}, {}]


def test_a_part_of_a_project_is_not_taken_for_the_project(project):
    with pytest.raises(DataError, match=r"only a part of an MMAX2 project; give its \.mmax"):
        corefsys.read(project / WORDS)


def test_prediction_takes_only_the_texts_of_a_project(project):
    (project / "README.txt").write_text("About the corpus.")
    assert expand_folders([str(project)]) == [str(project / "a.mmax")]


@pytest.mark.parametrize("file", ["a.mmax", "common_paths.xml", WORDS, COREF, "Markables/a_sentence_level.xml"])
def test_damage_gives_a_result_or_our_own_error(tmp_path, file, caplog):
    caplog.set_level(logging.ERROR)
    save_mmax2(tmp_path, coref=[*ANN, markable("1,3..4", min_ids="word_3", bridging="markable_1")])
    outcomes = set()
    for copy in damaged((tmp_path / file).read_text(), 300):
        (tmp_path / file).write_text(copy, encoding="utf-8")
        try:
            corefsys.write(corefsys.read(tmp_path), tmp_path / "out.conllu")
            outcomes.add("read")
        except CorefsysError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
