import shutil

import pytest
import spacy
from huggingface_hub import constants
from hypothesis import given
from hypothesis import strategies as st

import corefsys
from corefsys import DataError, Resolver, UsageError


@pytest.fixture(scope="module")
def resolver(overfitted):
    return Resolver.from_pretrained(overfitted / "best", precision="fp32")


@pytest.fixture(scope="module")
def eager_resolver(overfitted):
    """It takes almost any word for a mention and for the parent of a zero."""
    resolver = Resolver.from_pretrained(overfitted / "best", precision="fp32")
    resolver.models[0].network.finder.slot_scorer[2].bias.data += 30
    return resolver


@pytest.fixture(scope="module")
def learnt(overfitted):
    """The English, Spanish and Czech documents that the model knows by heart."""
    return corefsys.read(overfitted / "few.conllu")


def chains(document):
    return [[mention.text for mention in entity.mentions] for entity in document.entities]


def test_a_string_tokens_and_a_document_give_the_same_entities(resolver, learnt):
    english = learnt[0]
    tokens = [[word.form for word in sentence.words] for sentence in english.sentences]
    assert chains(resolver(english.text, lang="en")) == chains(resolver(tokens)) == chains(resolver(english))
    assert any(len(chain) > 1 for chain in chains(resolver(tokens)))


def test_each_mention_has_the_probability_of_its_link(resolver, learnt):
    probabilities = [mention.probability for mention in resolver(learnt[0]).mentions]
    assert 0 < min(probabilities) <= max(probabilities) <= 1
    assert len(set(probabilities)) > 1


@given(st.text(st.one_of(st.characters(), st.sampled_from(" \n\r\t.,👩\u200d\u0301\ud800\ufeff")), max_size=40))
def test_offsets_slice_back_to_the_mention_for_any_text(eager_resolver, text):
    document = eager_resolver(text, lang="en")
    assert document.text == text
    assert bool(document.mentions) == bool(text.replace("\ufeff", "").strip())
    for mention in document.mentions:
        start, end = mention.char_span
        assert text[start:end] == mention.text
        if mention.is_zero:
            assert start == end
            assert mention.parent in document.words
        else:
            forms = "".join(word.form for word in mention.words)
            assert len("".join(text[start:end].replace("\ufeff", "").split())) == len(forms.replace(" ", ""))


@pytest.mark.parametrize("nothing", ["", " \n", [], [[]]])
def test_empty_text_gives_an_empty_document(resolver, nothing):
    document = resolver(nothing)
    assert (document.sentences, document.entities) == ([], [])


def test_pipe_reads_its_stream_as_it_goes(resolver, learnt):
    stream = iter([learnt[0]] * 1000)
    assert chains(next(resolver.pipe(stream))) == chains(resolver(learnt[0]))
    assert next(stream, None) is not None


def test_the_input_document_is_left_as_it_was(resolver, learnt):
    before = chains(learnt[1]), [node.line for node in learnt[1].nodes]
    resolver(learnt[1], zeros="predict")
    assert (chains(learnt[1]), [node.line for node in learnt[1].nodes]) == before


def test_pipe_refuses_a_single_string(resolver):
    with pytest.raises(UsageError, match="several texts"):
        resolver.pipe("Mary left.")


def test_a_hub_id_is_loaded_through_the_hubs_cache(overfitted, learnt, tmp_path, monkeypatch):
    repository, commit = tmp_path / "models--someone--coref", "a" * 40
    shutil.copytree(overfitted / "best", repository / "snapshots" / commit)
    (repository / "refs").mkdir()
    (repository / "refs" / "main").write_text(commit)
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path))
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    assert Resolver.from_pretrained("someone/coref")(learnt[0]).entities
    with pytest.raises(DataError, match="is no folder"):
        Resolver.from_pretrained("someone/other")


def test_a_saved_model_has_a_card_with_its_data_and_scores(overfitted):
    card = (overfitted / "best" / "README.md").read_text()
    assert "| custom |" in card
    assert "| few | " in card
    assert str(overfitted.parent) not in card


def test_the_spacy_component_fills_span_groups_on_spacys_tokens(overfitted, resolver, learnt):
    nlp = spacy.blank("es")
    nlp.add_pipe("corefsys", config={"model": str(overfitted / "best"), "precision": "fp32"})
    text = "  " + learnt[1].text.replace(". ", ".\n ")
    doc, empty = nlp.pipe([text, ""])
    expected = chains(resolver(text, lang="es", singletons=False))
    assert [[span.text for span in doc.spans[f"coref_clusters_{n + 1}"]] for n in range(len(expected))] == expected
    assert any("" in chain for chain in expected)
    assert len(doc.spans) == 2 * len(expected)
    assert all(len(span) == 1 for span in doc.spans["coref_head_clusters_1"])
    assert not empty.spans
    assert len(spacy.tokens.Doc(nlp.vocab).from_bytes(doc.to_bytes()).spans) == len(doc.spans)
