import pytest

import corefsys
from corefsys.data.stats import corpus_stats
from tests.support.small_corpus import document, empty_node, save, sentence, with_line


def test_a_small_file_gives_the_figures_of_the_reports_definitions(tmp_path):
    # e1: word 1 and a zero. e2: words 2 and 4, two children of word 1. e3: word 5, bridged to e1.
    miscs = "Entity=(e1--1)", "Entity=(e2[1/2]--1)", "_", "Entity=(e2[2/2]--1)", "Bridge=e1<e3:part|Entity=(e3--1)"
    text = with_line(document(sentence(*miscs, deps=True)), 2, empty_node("1.1", "1:nsubj", "Entity=(e1--1)"))
    stats = corpus_stats(corefsys.read(save(tmp_path / "a.conllu", text)))
    assert (stats.documents, stats.sentences, stats.words, stats.empty_nodes) == (1, 1, 5, 1)
    assert (stats.entities.count, stats.entities.per_1k_words, stats.entities.max_length) == (3, 600, 2)
    assert stats.non_singleton_mentions.length_percent == {"0": 50, "1": 50, "2": 0, "3": 0, "4": 0, "5+": 0}
    assert (stats.singleton_mentions.count, stats.singleton_mentions.mean_length) == (2, 1.5)
    details = stats.mentions
    assert (details.with_empty_percent, details.with_gap_percent, details.non_tree_percent) == (25, 25, 25)
    assert (details.head_upos_percent["NOUN"], details.head_upos_percent["PRON"]) == (75, 25)
    assert (stats.bridging.count, stats.bridging.per_1k_words, stats.bridging.type_percent) == (1, 200, {"part": 100})


def test_text_without_trees_has_no_non_tree_mentions():
    text = corefsys.Document.from_words([["the", "dog"]])
    text.add_entity().add_mention(text.words)
    assert corpus_stats([text]).mentions.non_tree_percent == 0


def test_nothing_to_count_gives_zeros():
    assert corpus_stats([]).entities.mean_length == 0


@pytest.mark.parametrize("corpus", ["cs_faust", "ru_rucor"])
def test_the_figures_agree_with_udapis_own_counts(shared, corpus):
    import udapi
    from udapi.block.corefud.stats import Stats

    path = shared / f"corpora/{corpus}/{corpus}-corefud-dev.conllu"
    theirs = Stats()
    theirs.process_document(udapi.Document(str(path)))
    ours = corpus_stats(corefsys.read(path))
    assert ours.entities.count == theirs.entities
    assert ours.non_singleton_mentions.count + ours.singleton_mentions.count == theirs.mentions
    shares = ours.mentions.with_empty_percent, ours.mentions.with_gap_percent, ours.mentions.non_tree_percent
    counts = [theirs.counter[key] for key in ("m_with_empty", "m_with_gaps", "m_nontreelet")]
    assert [round(share * theirs.mentions / 100) for share in shares] == counts
