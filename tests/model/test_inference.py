import pytest
import torch

import corefsys
from corefsys import Document, Resolver
from corefsys.model import clustering, inference
from corefsys.model.clustering import Clusters
from tests.support.training import DEMO_DEV, DEMO_TRAIN


@pytest.fixture(scope="module")
def resolver(overfitted):
    return Resolver.from_pretrained(overfitted / "best", precision="fp32")


def entities(document):
    return [
        [([node.position for node in mention.nodes], mention.head.position) for mention in entity.mentions]
        for entity in document.entities
    ]


def forms(document):
    return [[word.form for word in sentence.words] for sentence in document.sentences]


def test_a_documents_result_does_not_depend_on_its_batch(resolver, monkeypatch):
    # Small pieces and groups put borders inside documents too.
    monkeypatch.setattr(inference, "_PIECE_WORDS", 20)
    monkeypatch.setattr(inference, "_GROUP_WORDS", 150)
    documents = corefsys.read(DEMO_DEV) + corefsys.read(DEMO_TRAIN)
    alone = [entities(resolver(document, zeros="predict")) for document in documents]
    assert sum(map(len, alone)) > 50
    assert [entities(one) for one in resolver.pipe(documents, zeros="predict")] == alone
    assert [entities(one) for one in resolver.pipe(documents[::-1], zeros="predict")] == alone[::-1]


def test_a_mention_joins_the_entity_that_holds_most_of_its_probability():
    clusters = Clusters(link_odds=1.0)
    clusters.add(1.0, [], [])
    clusters.add(0.1, [0], [0.9])
    clusters.add(0.8, [0], [0.2])
    clusters.add(0.3, [2, 0, 1], [0.3, 0.2, 0.2])
    assert clusters.entities == [0, 0, 2, 0]
    assert clusters.probabilities == pytest.approx([1.0, 0.9, 0.8, 0.4])


def test_a_name_is_linked_across_20000_words_among_a_bounded_set_of_candidates(overfitted, monkeypatch):
    """With weights set by hand: every word is a mention, and mentions are linked if their heads are the same."""
    resolver = Resolver.from_pretrained(overfitted / "best", precision="fp32")
    network, widths = resolver.models[0].network, []
    monkeypatch.setattr(
        network.finder, "score_slots", lambda words: torch.tensor([-9, -9, 9.0, -9]).repeat(len(words.vectors), 1)
    )

    def same_head(mentions, others, features):
        widths.append(len(others))
        linked = (mentions.forms[:, None] == others.forms) & (others.order < mentions.order[:, None])
        return torch.nn.functional.pad(torch.where(linked, 9.0, -99.0), (1, 0))

    monkeypatch.setattr(network.linker, "score_all", same_head)
    monkeypatch.setattr(
        network.linker, "rank", lambda *inputs: inputs[3].gather(1, torch.nn.functional.pad(inputs[4] + 1, (1, 0)))
    )
    # The name is no entity of any size, and neither the first nor a recent mention: only its spelling brings it back.
    filler = [[f"w{(10 * sentence + word) % 500}" for word in range(10)] for sentence in range(2000)]
    document = resolver(Document.from_words([*filler[:50], ["Zenobia"], *filler, ["Zenobia"]]))
    (name,) = (entity for entity in document.entities if entity.mentions[0].text == "Zenobia")
    assert [mention.head.sentence.index for mention in name.mentions] == [50, 2051]
    assert max(widths) < 3 * clustering.RECENT_MENTIONS


def test_the_end_of_a_sentence_longer_than_the_window_can_be_a_mention(resolver, overfitted):
    words = [form for sentence in forms(corefsys.read(overfitted / "few.conllu")[0]) for form in sentence]
    document = resolver(Document.from_words([words * 20]))
    assert len(document.words) > 3 * resolver.models[0].network.config.window
    assert max(mention.head.major for mention in document.mentions) > len(words) * 19


def test_a_document_without_words_stays_empty_and_keeps_its_place(resolver):
    documents = [Document("a"), corefsys.read(DEMO_DEV)[0], Document("b")]
    assert [(one.id, bool(one.sentences)) for one in resolver.pipe(documents)] == [
        ("a", False),
        (documents[1].id, True),
        ("b", False),
    ]


def test_an_ensemble_averages_its_members_scores(overfitted):
    document = corefsys.read(overfitted / "few.conllu")[0]
    ensemble = Resolver.from_pretrained([overfitted / "best"] * 4, precision="fp32")
    for number, model in enumerate(ensemble.models, 1):
        model.network.finder.slot_scorer[2].bias.data -= 100
        # With three of four members against it, no slot's mean can pass the threshold of 0.3.
        assert bool(ensemble(document).entities) == (number < 3)
