"""Split antecedents against their definition, spelt out over every mention and pair."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corefsys import ua_score
from tests.eval.test_metrics import best, brute_force, partitions, spell
from tests.support.exploded import document

WORDS = [(word, word) for word in range(1, 6)]
SET = (9, 9)


@st.composite
def with_a_plural(draw):
    """Entities, of which the last is the union of some of the others, and how many those are."""
    entities = draw(partitions(WORDS, 4).filter(lambda entities: len(entities) > 2))
    return entities, draw(st.integers(2, len(entities) - 1))


def ratio(found, total):
    return found / total if total else 0


def inner(name, half, ours, theirs):
    found, total = brute_force(ours, theirs)[name][half]
    lone = [entity for entity in ours if len(entity) == 1 and name == "muc"]
    return ratio(found + sum(entity in theirs for entity in lone), total + len(lone))


def weight_of_set(name, half, ours, theirs):
    recall, precision = inner(name, half, ours, theirs), inner(name, half, theirs, ours)
    if name in ("lea", "blanc") and not recall * precision:
        return set(map(frozenset, ours)) == set(map(frozenset, theirs))
    return recall if name in ("muc", "bcub", "lea") else ratio(2 * recall * precision, recall + precision)


def found(name, half, key, response):
    weight = weight_of_set(name, half, key[0][: key[1]], response[0][: response[1]])
    ours, theirs = ([*entities[:-1], entities[-1] | {SET}] for entities, _ in (key, response))

    def shared(one, other):
        return sum(weight if mention == SET else 1 for mention in one & other)

    def links(entities, together):
        every = combinations(sorted(set().union(*entities)), 2)
        return {pair for pair in every if any(entity >= set(pair) for entity in entities) == together}

    def kept(entities, together=True):
        return sum(weight if SET in pair else 1 for pair in links(entities, together) & links(theirs, together))

    return {
        "muc": sum(max(shared(a, b) - 1, 0) for a in ours for b in theirs if (a & b) - {SET}),
        "bcub": sum(shared(a, b) ** 2 / len(a) for a in ours for b in theirs),
        "ceafm": best(ours, theirs, shared),
        "ceafe": best(ours, theirs, lambda a, b: 2 * shared(a, b) / (len(a) + len(b))),
        "lea": sum(2 * kept([a]) / (len(a) - 1) if len(a) > 1 else a in theirs for a in ours),
        "blanc": kept(ours, together=not half),
    }[name]


@given(key=with_a_plural(), response=with_a_plural())
def test_a_set_counts_as_a_mention_weighted_by_the_score_of_its_members(annotate, key, response):
    documents = [annotate(spell(entities)) for entities, _ in (key, response)]
    for one, (_, members) in zip(documents, (key, response), strict=True):
        one.entities[-1].split_antecedents = one.entities[:members]
    names = ["muc", "bcub", "ceafm", "ceafe", "lea", "blanc"]
    for name, tally in ua_score(*documents, split_antecedents=True, metrics=names).documents[0].tallies.items():
        for half, counts in enumerate(tally):
            expected = found(name, half, key, response), found(name, half, response, key)
            assert (counts.key_found, counts.response_found) == pytest.approx(expected), name


def test_a_plural_member_stands_for_its_own_members():
    key = document("a/(1:a|ElementOf=4) b/(2:b|ElementOf=4) c/(3:c|ElementOf=5) ab/(4:d|ElementOf=5) abc/(5:e)")
    response = document("a/(1:a|ElementOf=4,5) b/(2:b|ElementOf=4,5) c/(3:c|ElementOf=5) ab/(4:d) abc/(5:e)")
    assert ua_score(key, response, only_split_antecedents=True).conll == 1


def test_entities_with_equal_sets_are_merged_with_a_warning(caplog):
    key = document("a/(1:a|ElementOf=3,4) b/(2:b|ElementOf=3,4) c/(3:c) d/(4:d)")
    response = document("a/(1:a|ElementOf=3) b/(2:b|ElementOf=3) c/(3:c) d/(3:d)")
    assert ua_score(key, response, split_antecedents=True).conll == 1
    assert "in:6: entity 4 has the same split antecedents" in caplog.text
