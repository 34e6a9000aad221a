"""Plain CoNLL-U: lines to documents of sentences and back. Coreference is left to the formats built on it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain

from corefsys.data import limits
from corefsys.data.document import Document
from corefsys.data.sentence import MultiwordToken, Node, NodeId, Sentence
from corefsys.data.source import Source

NEWDOC = re.compile(r"#\s*newdoc(?:\s+id\s*=\s*(\S(?:.*\S)?)\s*|\s.*)?$")
_FREE_COMMENT = re.compile(r"#(?!\s*(?:text|sent_id|global\.Entity)\s*=)")
_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
# Looking a number up is several times quicker than parsing it.
_NUMBERS = {"_": 0} | {str(number): number for number in range(1000)}


def read_documents(source: Source) -> list[Document]:
    return list(iterate_documents(source))


def iterate_documents(source: Source) -> Iterator[Document]:
    """Sentences before the first ``# newdoc`` form a document without an id."""
    document = None
    words = 0
    for sentence in _read_sentences(source):
        marks = [match for line in sentence.comments if "newdoc" in line and (match := NEWDOC.match(line))]
        if len(marks) > 1:
            source.report(sentence.line_number, f"the document {marks[0][0]!r} has no sentence; remove that line")
        if marks and document:
            yield document
        if marks or not document:
            document, words = Document(marks[-1][1] or None if marks else None, source.name), 0
        document.add_sentence(sentence)
        words += sentence.nodes[-1].major
        if words > limits.DOCUMENT_WORDS:
            cause = "this document passes the limit of 5 million words; divide it with '# newdoc' lines"
            raise source.error(sentence.line_number, cause)
    if document:
        yield document


def _padded_comments(source: Source) -> Mapping[int, str]:
    """The comments whose trailing spaces are their own, as in ``# title = ``, which is valid.

    Spaces after a line where CoNLL-U forbids them show that an editor padded the file, and then none is kept.
    """
    return source.padded if all(map(_FREE_COMMENT.match, source.padded.values())) else {}


def _read_sentences(source: Source) -> Iterator[Sentence]:
    padded = _padded_comments(source)
    sentence = Sentence(file=source.name)
    nodes = sentence.nodes
    heads: list[str] = []
    numbers, following = _NUMBERS, 1
    # This loop sees every line of a corpus, so the usual line, a word with the next id, takes the shortest path.
    for number, line in enumerate(chain(source.lines, [""]), source.lines_before + 1):
        columns = line.split("\t")
        if len(columns) == 10 and numbers.get(columns[0]) == following:
            heads.append(columns[6])
            nodes.append(Node(sentence, following, 0, line, number))
            following += 1
        elif line and line[0] != "#":
            _read_other_line(source, number, columns, sentence, heads)
            following = len(heads) + 1
        else:
            if nodes:
                if line:
                    source.report(number, "a comment stands inside a sentence; put a blank line before it")
                yield _finish(source, sentence, heads)
                sentence = Sentence(file=source.name)
                nodes, heads, following = sentence.nodes, [], 1
            if line:
                sentence.comments.append(padded.get(number - source.lines_before, line))
                sentence.line_number = sentence.line_number or number
    if sentence.comments or sentence.multiword_tokens:
        line_number = sentence.line_number or sentence.multiword_tokens[0].line_number
        source.report(line_number, "no sentence follows this line; the file may be cut short")


def _read_other_line(source: Source, number: int, columns: list[str], sentence: Sentence, heads: list[str]) -> None:
    """An empty node, a multiword token or a fault. After a fault the line is kept if it can be, to avoid echoes."""
    if len(columns) != 10:
        cause = f"expected 10 columns separated by tabs, found {len(columns)}; fill unused columns with _"
        source.report(number, cause)
        columns = (columns + ["_"] * 10)[:10]
        if NodeId.parse(columns[0]) is None:
            return
    line, text, words = "\t".join(columns), columns[0], len(heads)
    if match := _RANGE.fullmatch(text):
        first, last = int(match[1]), int(match[2])
        if first == words + 1 and last >= first and all(token.last < first for token in sentence.multiword_tokens[-1:]):
            sentence.multiword_tokens.append(MultiwordToken(first, last, line, number))
        else:
            source.report(number, f"multiword token {text} is out of place; put it just before its first word")
    elif (node_id := NodeId.parse(text)) is None:
        source.report(number, f"ID {text[:40]!r} is not a number, a range such as 3-4 or an empty node such as 3.1")
    elif node_id.minor:
        if node_id.major == words and (not sentence.nodes or sentence.nodes[-1].minor < node_id.minor):
            sentence.nodes.append(Node(sentence, words, node_id.minor, line, number))
        else:
            source.report(number, f"empty node {text} is out of order; after word {words} come {words}.1, {words}.2")
    else:
        if text != str(words + 1):
            advice = "put a blank line between sentences" if text == "1" else "number the words of a sentence from 1"
            source.report(number, f"expected word {words + 1}, found {text}; {advice}")
        heads.append(columns[6])
        sentence.nodes.append(Node(sentence, words + 1, 0, line, number))


def _finish(source: Source, sentence: Sentence, heads: list[str]) -> Sentence:
    sentence.is_conllu = True
    tokens = sentence.multiword_tokens
    if not sentence.line_number:
        sentence.line_number = min([sentence.nodes[0].line_number, *(token.line_number for token in tokens[:1])])
    if tokens and tokens[-1].last > len(heads):
        source.report(tokens[-1].line_number, f"the multiword token ends after the sentence's last word, {len(heads)}")
        tokens.pop()
    _check_tree(source, sentence, heads)
    return sentence


def is_tree(sentence: Sentence, heads: list[str]) -> bool:
    """Whether a reader would accept ``heads`` as the HEAD column of the sentence's words."""
    source = Source("", [], problems=[])
    _check_tree(source, sentence, heads)
    return not source.problems


def _is_plainly_a_tree(heads: list[str]) -> bool:
    """A quick yes for a sentence whose HEADs fit into bytes, where one ``translate`` takes every word to its parent."""
    try:
        ancestors = b"\0" + bytes(map(_NUMBERS.__getitem__, heads))
    except (KeyError, ValueError):
        return False
    if len(heads) >= 255:
        return False
    # Each round doubles the steps climbed. A HEAD beyond the sentence leads to 255 and stays there.
    for _ in range(8):
        ancestors = ancestors.translate(ancestors.ljust(256, b"\xff"))
        if not ancestors.lstrip(b"\0"):
            return True
    return False


def _check_tree(source: Source, sentence: Sentence, heads: list[str]) -> None:
    if _is_plainly_a_tree(heads):
        return
    parents = [0]
    for head in heads:
        parent = int(head) if head.isdecimal() and len(head) < 10 else 0 if head == "_" else -1
        if not 0 <= parent <= len(heads):
            cause = f"HEAD {head[:40]!r} is no word of this sentence; use 0 to {len(heads)}, or _"
            source.report(sentence.words[len(parents) - 1].line_number, cause)
            parent = 0
        parents.append(parent)
    # Climb from each word until a marked one; meeting this climb's own mark means a cycle.
    marks = [-1] + [0] * len(heads)
    for start in range(1, len(parents)):
        word = start
        while not marks[word]:
            marks[word] = start
            word = parents[word]
        if marks[word] == start:
            cause = f"word {word} is its own ancestor; correct HEAD so that the words form a tree"
            source.report(sentence.words[word - 1].line_number, cause)


def opening_comments(document: Document, is_first: bool) -> list[str]:
    """The comments of a document's first sentence, with a ``# newdoc`` line that agrees with its id."""
    comments = list(document.sentences[0].comments)
    name = " ".join((document.id or "").replace("\r", "\n").split("\n")).strip()
    wanted = f"# newdoc id = {name}" if name else "# newdoc"
    for index, line in enumerate(comments):
        if match := NEWDOC.match(line):
            if (match[1] or "") != name:
                comments[index] = wanted
            return comments
    # A file need not open with the mark, and one that was read without it is written without it.
    return comments if is_first and not name and document.sentences[0].is_conllu else [wanted, *comments]


def sentence_lines(sentence: Sentence, changed: Mapping[Node, str]) -> list[str]:
    """The token lines of a sentence, with the lines in ``changed`` in place of their nodes' own."""
    tokens = {token.first: token.line for token in sentence.multiword_tokens}
    lines = []
    for node in sentence.nodes:
        if not node.minor and node.major in tokens:
            lines.append(tokens[node.major])
        lines.append(changed.get(node, node.line))
    return lines
