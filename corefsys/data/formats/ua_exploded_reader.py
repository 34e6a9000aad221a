"""Reads exploded Universal Anaphora: its lines, and the columns that add to the markables of the identity column."""

from __future__ import annotations

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from urllib.parse import unquote

from corefsys.data import limits
from corefsys.data.document import Document
from corefsys.data.entity import Bridge, Mention
from corefsys.data.formats import conllu
from corefsys.data.formats.ua_cells import COLUMNS, MULTIWORD_COMMENT, SPACE, parse_features, split_columns
from corefsys.data.formats.ua_markables import Cell, MarkableReader
from corefsys.data.sentence import MultiwordToken, Node, Sentence
from corefsys.data.source import Source

logger = logging.getLogger(__name__)

COLUMNS_LINE = re.compile(r"#\s*global\.columns\s*=(.*)")
_ID = re.compile(r"[0-9]{1,9}(?:[.-][0-9]{1,9})?")
_MULTIWORD = re.compile(r"([0-9]{1,9})-([0-9]{1,9})(?:\t[^\t]+){9}")
_CLOSINGS = re.compile(r"[^(]*\)")
_ITEM = re.compile(r"[^()]+")


class ExplodedReader:
    """Reads one file."""

    def __init__(self, source: Source, deixis_only: bool = False) -> None:
        self.source = source
        self.deixis_only = deixis_only
        self.columns: Sequence[str] = COLUMNS
        # The lines of each kind of oddity, for one warning a kind.
        self.oddities: defaultdict[str, list[int]] = defaultdict(list)

    def read(self) -> list[Document]:
        documents = [self._read_document(blocks) for blocks in self._documents()]
        for what, lines in self.oddities.items():
            logger.warning("%s:%d: %s (%d in all)", self.source.name, min(lines), what, len(lines))
        return documents

    def _documents(self) -> Iterator[list[tuple[Sentence, list[int]]]]:
        """The sentences of each document, with comments but no nodes yet, each with the numbers of its token lines."""
        blocks: list[tuple[Sentence, list[int]]] = []
        sentence, numbers = Sentence(file=self.source.name), list[int]()
        for number, line in enumerate([*self.source.lines, ""], 1):
            if line and line[0] != "#":
                numbers.append(number)
            elif numbers:
                blocks.append((sentence, numbers))
                sentence, numbers = Sentence(file=self.source.name), []
            if conllu.NEWDOC.match(line):
                if blocks:
                    yield blocks
                elif any(map(conllu.NEWDOC.match, sentence.comments)):
                    self.oddities["a document without words is left out"].append(sentence.line_number)
                    sentence = Sentence(file=self.source.name)
                blocks = []
            if line:
                sentence.line_number = sentence.line_number or number
            if line.startswith("#"):
                sentence.comments.append(line)
        if any(map(conllu.NEWDOC.match, sentence.comments)):
            self.oddities["a document without words is left out"].append(sentence.line_number)
        if blocks:
            yield blocks

    def _read_document(self, blocks: list[tuple[Sentence, list[int]]]) -> Document:
        marks = filter(None, map(conllu.NEWDOC.match, blocks[0][0].comments))
        document = Document(next((mark[1] for mark in marks), None), self.source.name)
        words: list[Node] = []
        cells: defaultdict[str, list[Cell]] = defaultdict(list)
        for sentence, numbers in blocks:
            self._take_columns(sentence)
            first_id = self._read_nodes(sentence, numbers, words, cells)
            if sentence.nodes:
                self._settle_tree(document.add_sentence(sentence), first_id)
                _take_multiword_tokens(sentence)
            if len(words) > limits.DOCUMENT_WORDS:
                cause = "this document passes the limit of 5 million words; divide it with '# newdoc' lines"
                raise self.source.error(sentence.line_number, cause)
        _spread_speakers(document)
        document.deixis = MarkableReader(self.source, words).read(cells.pop("DISCOURSE_DEIXIS", ()))
        if self.deixis_only:
            return document
        identity = MarkableReader(self.source, words)
        document.entities = identity.read(cells.pop("IDENTITY", ()))
        self._read_bridges(cells.pop("BRIDGING", ()), identity)
        self._read_properties([*cells.pop("REFERENCE", ()), *cells.pop("NOM_SEM", ())], identity)
        for name, unread in cells.items():
            self.oddities[f"a cell of column {name} is not read"] += (node.line_number for node, _, _ in unread)
        return document

    def _take_columns(self, sentence: Sentence) -> None:
        """The anaphoric columns may stand in any order after the ten of CoNLL-U."""
        for match in filter(None, map(COLUMNS_LINE.match, list(sentence.comments))):
            sentence.comments.remove(match.string)
            names = match[1].upper().split()
            if "IDENTITY" in names[10:]:
                self.columns = names
            else:
                cause = f"global.columns has no IDENTITY after the ten columns of CoNLL-U; write {' '.join(COLUMNS)}"
                self.source.report(sentence.line_number, cause)

    def _read_nodes(
        self, sentence: Sentence, numbers: list[int], words: list[Node], cells: defaultdict[str, list[Cell]]
    ) -> int:
        """Fill a sentence, adding to its document's words and cells. Return the ID of its first word in the file."""
        first_id = major = minor = 0
        for number in numbers:
            columns = split_columns(self.source.lines[number - 1])
            if len(columns) <= 10 or not _ID.fullmatch(columns[0]):
                found = f"found {len(columns)} starting with {columns[0][:40]!r}"
                cause = f"expected a word's number and at least 10 more columns, {found}; fill unused columns with _"
                self.source.report(number, cause)
                continue
            major, minor = (major, minor + 1) if "." in columns[0] else (major + 1, 0)
            label = f"{major}.{minor}" if minor else str(major)
            node = Node(sentence, major, minor, "\t".join([label, *columns[1:10]]).replace(SPACE, " "), number)
            sentence.nodes.append(node)
            for at in range(10, len(columns)):
                if columns[at] != "_":
                    name = self.columns[at] if at < len(self.columns) else str(at + 1)
                    cells[name].append((node, len(words), columns[at]))
            if not minor:
                words.append(node)
                first_id = first_id or int(columns[0].partition("-")[0])
        return first_id

    def _settle_tree(self, sentence: Sentence, first_id: int) -> None:
        """HEAD counts within the sentence in the format's description, but may also use the document-wide IDs."""
        words = sentence.words
        heads = [word.head for word in words]
        if conllu.is_tree(sentence, heads):
            return
        ids = {str(first_id + offset): str(offset + 1) for offset in range(len(words))} | {"0": "0", "_": "_"}
        heads = [ids.get(head, "") for head in heads]
        if not conllu.is_tree(sentence, heads):
            self.oddities["HEAD forms no tree in this sentence and is left out"].append(sentence.line_number)
            heads = ["_"] * len(words)
        for word, head in zip(words, heads, strict=True):
            word.head = head

    def _read_bridges(self, cells: Sequence[Cell], identity: MarkableReader) -> None:
        for node, _, text in cells:
            for features in _items(text):
                anaphor = identity.mentions.get(features.get("MarkableID", ""))
                anchor = identity.mentions.get(features.get("MentionAnchor", ""))
                antecedent = anchor and anchor.entity
                if "MentionAnchor" not in features:
                    antecedent = identity.entities.get(features.get("EntityAnchor", ""))
                if anaphor and antecedent:
                    anaphor.entity.bridges.append(Bridge(anaphor, antecedent, features.get("Rel", ""), anchor))
                else:
                    self.oddities["a bridging link names an unknown markable and is skipped"].append(node.line_number)

    def _read_properties(self, cells: Sequence[Cell], identity: MarkableReader) -> None:
        """Features that name no markable are those of the first one that opens on their line."""
        openers: dict[Node, Mention] = {mention.nodes[0]: mention for mention in reversed(identity.mentions.values())}
        for node, _, text in cells:
            is_name = "=" not in text and not _CLOSINGS.fullmatch(text)
            for features in [{"Reference": unquote(text)}] if is_name else _items(text):
                name = features.pop("MarkableID", None)
                if mention := identity.mentions.get(name) if name else openers.get(node):
                    mention.attributes.update(features)
                else:
                    self.oddities["a REFERENCE or NOM_SEM of no markable is skipped"].append(node.line_number)
        for entity in identity.entities.values():
            types = [mention.attributes.pop("Entity_Type", "") for mention in entity.mentions]
            entity.type = types[0]
            for mention, own in zip(entity.mentions, types, strict=True):
                mention.own_type = None if own == entity.type else own


def _items(text: str) -> list[dict[str, str]]:
    """The feature lists of a cell, with or without brackets. They name their markables, so closings say nothing."""
    return [parse_features(item) for item in _ITEM.findall(text) if "=" in item]


def _take_multiword_tokens(sentence: Sentence) -> None:
    comments, covered = [], 0
    for line in sentence.comments:
        match = line.startswith(MULTIWORD_COMMENT) and _MULTIWORD.fullmatch(line, len(MULTIWORD_COMMENT))
        if match and covered < int(match[1]) <= int(match[2]) <= sentence.nodes[-1].major:
            covered = int(match[2])
            sentence.multiword_tokens.append(MultiwordToken(int(match[1]), covered, match[0], sentence.line_number))
        else:
            comments.append(line)
    sentence.comments = comments


def _spread_speakers(document: Document) -> None:
    """Dialogue corpora name the speaker once a turn, but the document model has one for each sentence."""
    of_turn = None
    for sentence in document.sentences:
        own = sentence.speaker or sentence.comment("speaker_id")
        if sentence.comment("turn_id"):
            of_turn = own
        if not sentence.speaker and (speaker := own or of_turn):
            sentence.set_comment("speaker", speaker)
