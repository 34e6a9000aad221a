from collections import defaultdict

import pytest
from hypothesis import given

from corefsys.data.document import Document
from corefsys.report.markup import Close, Markup, Open, direction, mention_text
from corefsys.report.terminal import Terminal
from tests.support.conllu import document
from tests.support.strategies import documents


def drawn(*sentences):
    lines = list(Terminal(colour=False).documents([document(*sentences)]))
    return [line[3:] for line in lines[1 : 1 + len(sentences)]]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("her/(e1--2(e2) cat/e1)|SpaceAfter=No .", "[[her]2 *cat*]1."),
        ("x ~/(e1) y", "x [Ø]1 y"),
        ("a/(e1--1 b/(e2--2 c/e1) d/e2)", "[*a* [b *c*…]2]1 […d]2"),
        ("a/(e1[1/2]--1) b c/(e1[2/2]--1)", "[*a*…]1 b […c]1"),
        ("Ann's=2 Ann/(e1) 's cat", "[Ann]1's cat"),
        ("del=2 de el/(e1--2 mar/e1)", "de [el *mar*]1"),
        ("del=2/|SpaceAfter=No de el !/(e1)", "del[!]1"),
    ],
)
def test_brackets(sentence, expected):
    assert drawn(sentence) == [expected]


def test_a_mention_goes_on_in_the_next_sentence():
    assert drawn("a b/(e1--1", "c/e1) d") == ["a [*b*…]1", "[…c]1 d"]


def test_a_format_without_heads_gets_none_marked():
    one = Document.from_words([["the", "cat"]])
    one.format = "jsonl"
    one.add_entity().add_mention(one.words)
    assert "1  [the cat]1" in Terminal(colour=False).documents([one])


@given(documents())
def test_pieces_nest_and_hold_exactly_each_mentions_nodes(one):
    markup, stack, inside, edges = Markup(one.mentions, True), [], defaultdict(str), defaultdict(list)
    for sentence in one.sentences:
        for piece in markup.pieces(sentence.nodes):
            if isinstance(piece, Open | Close):
                edges[piece.mention].append(piece.is_edge)
            if isinstance(piece, Open):
                stack.append(piece.mention)
            elif isinstance(piece, Close):
                assert stack.pop() is piece.mention
            else:
                for holder in [one, *stack]:
                    inside[holder] += piece.text.replace(" ", "")
        assert not stack
    for holder in [one, *one.mentions]:
        assert inside[holder] == "".join("Ø" if node.is_empty else node.form for node in holder.nodes)
    assert all(own == [True, *[False] * (len(own) - 2), True] for own in edges.values())


def test_listed_mentions_show_zeros_and_gaps_and_stay_short():
    mentions = document("a/(e1[1/2]--1 ~/e1[1/2]) b c/(e1[2/2]--1) one/(e2--1 two three four five six/e2)").mentions
    assert [mention_text(mention, 20) for mention in mentions] == ["a Ø … c", "one two … six"]


@pytest.mark.parametrize(
    ("text", "around", "expected"),
    [
        ("IBM שלום עולם", "ltr", "rtl"),
        ("New York Times של", "rtl", "rtl"),
        ("the word שלום", "ltr", "ltr"),
        ("2019.", "rtl", "rtl"),
        ("niño", "rtl", "ltr"),
    ],
)
def test_direction(text, around, expected):
    assert direction(text, around) == expected
