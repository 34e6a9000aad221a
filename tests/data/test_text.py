import pytest
from hypothesis import given
from hypothesis import strategies as st

import corefsys
from corefsys import Document, UsageError
from corefsys.data.sentence import Dependency, NodeId
from corefsys.data.text import from_text, from_tokens
from tests.support.training import DEMO_DEV


def sentences(text, lang="en"):
    return [" ".join(word.form for word in sentence.words) for sentence in from_text(text, lang).sentences]


def test_a_blank_line_ends_a_sentence_and_a_line_end_does_not():
    assert sentences("Title\r\n\r\nIt goes\r\non. Yes") == ["Title", "It goes on .", "Yes"]


def test_an_opening_mark_starts_the_next_sentence_and_a_closing_one_ends_its_own():
    assert sentences('He left. "Go." She did.') == ["He left .", '" Go . "', "She did ."]
    assert sentences("Vino. ¿Quién?", "es") == ["Vino .", "¿ Quién ?"]


def test_an_unknown_language_is_refused():
    with pytest.raises(UsageError, match="'english!'"):
        from_text("a", "english!")


def test_a_flat_list_of_strings_is_not_taken_for_sentences():
    with pytest.raises(UsageError, match="not a list of words"):
        from_tokens(["Mary", "left"])


@given(st.text(st.one_of(st.characters(), st.sampled_from(" \n\r\t.\"'|=#\0\ud800\ufeff"))))
def test_words_cover_all_but_the_white_space_and_can_be_written(tmp_path, text):
    document = from_text(text, "en")
    pieces = [text[slice(*word.char_span)] for word in document.words]
    assert "".join("".join(pieces).split()) == "".join(text.replace("\ufeff", " ").split())
    corefsys.write(document, tmp_path / "out.conllu")
    written = [word.form for one in corefsys.read(tmp_path / "out.conllu") for word in one.words]
    assert written == [word.form for word in document.words]


def test_a_zero_has_an_empty_span_beside_its_parent():
    document = from_text("Hoy  vino él", "es")
    sentence, entity = document.sentences[0], document.add_entity()
    before, after = (entity.add_mention([sentence.add_empty_node(n, [Dependency(NodeId(2), "nsubj")])]) for n in (1, 2))
    assert (before.char_span, after.char_span, before.text, before.parent.form) == ((5, 5), (9, 9), "", "vino")


def resolved(text, *entities, lang="en"):
    """Each mention is its first and last word; its head is the last."""
    document = from_text(text, lang)
    for spans in entities:
        entity = document.add_entity()
        for first, last in spans:
            entity.add_mention(document.words[first : last + 1], document.words[last])
    return document.resolved_text()


def test_pronouns_become_names_also_inside_a_replacement():
    text = resolved("Mary lost her keys.\n  She found them.", [(0, 0), (2, 2), (5, 5)], [(2, 3), (7, 7)])
    assert text == "Mary lost Mary's keys.\n  Mary found Mary's keys."


def test_the_fullest_name_wins_over_a_description():
    text = resolved("A doctor, Ann Lee, saw Lee. I gave her the pen.", [(0, 1), (3, 4), (7, 7), (11, 11)])
    assert text.endswith("I gave Ann Lee the pen.")


def test_capitals_follow_the_place():
    assert resolved("The dog ran and it fell.", [(0, 1), (4, 4)]) == "The dog ran and the dog fell."
    assert resolved("See a dog. It ran.", [(1, 2), (4, 4)]) == "See a dog. A dog ran."


def test_a_pronoun_with_nothing_better_stays():
    assert resolved("I said he saw his dog", [(2, 2), (4, 4)]) == "I said he saw his dog"
    assert resolved("a man and his dog", [(0, 4), (3, 3)]) == "a man and his dog"


def test_a_document_from_a_file_has_the_text_of_its_sentences():
    for document in corefsys.read(DEMO_DEV):
        assert document.text == " ".join(sentence.comment("text") for sentence in document.sentences)
    english = corefsys.read(DEMO_DEV)[0]
    assert english.resolved_text() != english.text
    assert Document().resolved_text() == ""
