"""Each metric against its definition, spelt out over every pair and every assignment."""

from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corefsys import score
from corefsys.eval import entity_metrics
from corefsys.eval.alignment import align
from corefsys.eval.overlaps import Overlaps
from corefsys.eval.settings import Settings

SPANS = [(first, last) for first in range(1, 5) for last in range(first, min(first + 3, 5))]
ZEROS = {"1.1": "1:nsubj", "2.1": "2:nsubj", "3.1": "3:obj"}


def partitions(mentions, entities=3):
    def group(labels):
        return [{mention for mention in labels if labels[mention] == label} for label in sorted(set(labels.values()))]

    return st.dictionaries(st.sampled_from(mentions), st.integers(1, entities), max_size=6).map(group)


def spell(entities, name=lambda span: f"{span[0]}-{span[1]}"):
    return "|".join(" ".join(map(name, sorted(entity))) for entity in entities)


def best(keys, responses, weight):
    if len(keys) > len(responses):
        return best(responses, keys, lambda response, key: weight(key, response))
    return max(sum(map(weight, keys, chosen)) for chosen in permutations(responses, len(keys)))


def mentions(entities):
    return sorted(set().union(*entities))


def links(entities):
    return {pair for entity in entities for pair in combinations(sorted(entity), 2)}


def non_links(entities):
    return set(combinations(mentions(entities), 2)) - links(entities)


def tokens(span):
    return set(range(span[0], span[1] + 1))


def brute_force(ours, theirs):
    """(found, total) of each part of each metric, for one side."""
    size = len(mentions(ours))
    holder = {mention: frozenset(entity) for entity in theirs for mention in entity}
    lea = sum(len(e) * len(links([e]) & links(theirs)) / len(links([e])) if len(e) > 1 else e in theirs for e in ours)
    overlap = best(mentions(ours), mentions(theirs), lambda a, b: len(tokens(a) & tokens(b)))
    return {
        "muc": [(sum(len(e) - len({holder.get(m, m) for m in e}) for e in ours), size - len(ours))],
        "bcub": [(sum(len(e & holder.get(m, set())) / len(e) for e in ours for m in e), size)],
        "ceafm": [(best(ours, theirs, lambda a, b: len(a & b)), size)],
        "ceafe": [(best(ours, theirs, lambda a, b: 2 * len(a & b) / (len(a) + len(b))), len(ours))],
        "lea": [(lea, size)],
        "blanc": [(len(kind(ours) & kind(theirs)), len(kind(ours))) for kind in (links, non_links)],
        "mor": [(overlap, sum(len(tokens(span)) for span in mentions(ours)))],
        "mention": [(len(holder.keys() & mentions(ours)), size)],
    }


@given(key=partitions(SPANS), response=partitions(SPANS), singletons=st.booleans())
def test_counts_follow_the_definitions(annotate, key, response, singletons):
    documents = annotate(spell(key)), annotate(spell(response))
    report = score(*documents, match="exact", singletons=singletons, metrics=["all", "mention"])
    key, response = ([entity for entity in side if singletons or len(entity) > 1] for side in (key, response))
    recall, precision = brute_force(key, response), brute_force(response, key)
    for name in recall:
        for counts, ours, theirs in zip(report.documents[0].tallies[name], recall[name], precision[name], strict=True):
            assert tuple(counts) == pytest.approx((*ours, *theirs)), name


@given(key=partitions(["1", "2", *ZEROS], 2), response=partitions(["1", "2", *ZEROS], 2))
def test_a_zero_is_right_if_it_keeps_one_of_its_antecedents(annotate, key, response):
    def antecedents(side):
        return {m: earlier for e in side for m in e if m in ZEROS and (earlier := {one for one in e if one < m})}

    ours, theirs = antecedents(key), antecedents(response)
    holder = {mention: entity for entity in response for mention in entity}
    right = sum(zero in theirs and bool(earlier & holder[zero]) for zero, earlier in ours.items())
    report = score(annotate(spell(key, str), ZEROS), annotate(spell(response, str), ZEROS), singletons=True)
    assert report.documents[0].tallies["zero"] == ((right, len(ours), right, len(theirs)),)


@given(key=partitions(SPANS), response=partitions(SPANS), match=st.sampled_from(["head", "partial"]))
def test_the_alignment_pairs_equal_spans_and_then_gains_the_most(annotate, key, response, match):
    def weight(ours, theirs):
        fits = ours[0] == theirs[0] and (match == "head" or theirs[1] <= ours[1])
        return fits * len(tokens(ours) & tokens(theirs)) / len(tokens(ours))

    alignment = align(annotate(spell(key)), annotate(spell(response)), Settings(match, singletons=True))
    pairs = [[(one.mention.nodes[0].major, one.mention.nodes[-1].major) for one in pair] for pair in alignment.pairs]
    keys, responses = set(mentions(key)), set(mentions(response))
    expected = len(keys & responses) + best(list(keys - responses), list(responses - keys), weight)
    assert sum(weight(*pair) for pair in pairs) == pytest.approx(expected)
    assert (len(pairs) + len(alignment.missed), len(pairs) + len(alignment.spurious)) == (len(keys), len(responses))


def test_a_set_of_split_antecedents_counts_by_its_weight():
    # Key {a b SET} {c}, response {a b SET} {c}, with the sets half alike.
    overlaps = Overlaps([3, 1], [3, 1], [{0: 2}, {1: 1}], sets={0: (0, 0.5)})
    assert entity_metrics.muc(overlaps) == (1.5, 2)
    assert entity_metrics.bcub(overlaps) == (2.5**2 / 3 + 1, 4)
    assert entity_metrics.lea(overlaps) == (3, 4)
    assert entity_metrics.ceafm(overlaps) == (3.5, 4, 3.5, 4)
    assert entity_metrics.blanc_coreference(overlaps) == (2, 3, 2, 3)
    assert entity_metrics.blanc_non_coreference(overlaps) == (2.5, 3, 2.5, 3)
