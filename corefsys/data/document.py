"""The one document model: every reader makes it, and the scorer, the network and every writer take it."""

from __future__ import annotations

from collections.abc import Iterable

from corefsys.data.entity import Entity, Mention, mention_order
from corefsys.data.header import Header
from corefsys.data.layout import lay_out
from corefsys.data.pronouns import Rewriter
from corefsys.data.sentence import Node, Sentence


class Document:
    """Sentences, and the entities mentioned in them.

    ``file`` and ``format`` say where it was read from, and ``header`` which bracket fields its lines use.
    ``deixis`` holds the entities of Universal Anaphora's discourse deixis layer, which has mentions of its own.
    """

    def __init__(self, id: str | None = None, file: str | None = None) -> None:
        self.id = id
        self.file = file
        self.format: str | None = None
        self.header: Header | None = None
        self.sentences: list[Sentence] = []
        self.entities: list[Entity] = []
        self.deixis: list[Entity] = []
        self.original_text: str | None = None
        self.language: str | None = None
        self._last_number = 0

    @classmethod
    def from_words(cls, sentences: Iterable[Iterable[str]], id: str | None = None) -> Document:
        """A document of tokenised sentences, without annotation. Sentences without words are left out."""
        document = cls(id)
        for forms in sentences:
            sentence = Sentence()
            for form in forms:
                sentence.add_word(form)
            if sentence.nodes:
                document.add_sentence(sentence)
        return document

    @property
    def nodes(self) -> list[Node]:
        """Words and empty nodes, in order."""
        return [node for sentence in self.sentences for node in sentence.nodes]

    @property
    def words(self) -> list[Node]:
        return [node for sentence in self.sentences for node in sentence.nodes if not node.minor]

    @property
    def mentions(self) -> list[Mention]:
        """The mentions of all entities, in reading order."""
        return sorted((mention for entity in self.entities for mention in entity.mentions), key=mention_order)

    @property
    def line_number(self) -> int:
        return self.sentences[0].line_number if self.sentences else 0

    @property
    def text(self) -> str:
        """The raw text that it was made from, or else its words joined as they are written."""
        return lay_out(self.sentences, None)[0] if self.original_text is None else self.original_text

    def resolved_text(self) -> str:
        """The text with third-person pronouns replaced by their entity's most informative mention, uninflected."""
        return Rewriter(*lay_out(self.sentences, self.original_text), self.entities, self.language).rewrite()

    def add_sentence(self, sentence: Sentence) -> Sentence:
        sentence.index = len(self.sentences)
        self.sentences.append(sentence)
        return sentence

    def add_entity(self, id: str | None = None, type: str = "") -> Entity:
        """Add an entity with no mentions yet. Writers renumber ids that would clash."""
        if id is None:
            if not self._last_number:
                taken = (entity.id[1:] for entity in self.entities if entity.id.startswith("e"))
                self._last_number = max((int(text) for text in taken if text.isdecimal() and len(text) < 19), default=0)
            self._last_number += 1
            id = f"e{self._last_number}"
        entity = Entity(id, type)
        self.entities.append(entity)
        return entity

    def sort_entities(self) -> None:
        """Put mentions in order, and entities in the order of their first mentions. Drop entities without any."""
        for entity in self.entities:
            if len(entity.mentions) > 1:
                entity.mentions.sort(key=mention_order)
        self.remove_entities(entity for entity in self.entities if not entity.mentions)
        self.entities.sort(key=lambda entity: (mention_order(entity.mentions[0]), entity.id))

    def remove_entities(self, entities: Iterable[Entity]) -> None:
        """Remove entities, and the links that point at them."""
        if not (gone := set(entities)):
            return
        self.entities = [entity for entity in self.entities if entity not in gone]
        for entity in self.entities:
            entity.bridges = [bridge for bridge in entity.bridges if bridge.antecedent not in gone]
            if not gone.isdisjoint(entity.split_antecedents):
                left = [antecedent for antecedent in entity.split_antecedents if antecedent not in gone]
                # A split with one antecedent is invalid.
                entity.split_antecedents = left if len(set(left)) > 1 else []

    def remove_mentions(self, mentions: Iterable[Mention]) -> None:
        """Remove mentions with the bridges that start at them, and any entity that this leaves empty."""
        if not (gone := set(mentions)):
            return
        for entity in self.entities:
            entity.mentions = [mention for mention in entity.mentions if mention not in gone]
            entity.bridges = [bridge for bridge in entity.bridges if bridge.anaphor not in gone]
            for bridge in entity.bridges:
                if bridge.anchor in gone:
                    bridge.anchor = None
            if entity.split_anaphor in gone:
                entity.split_anaphor = None
        self.remove_entities({mention.entity for mention in gone if not mention.entity.mentions})

    def _repr_html_(self) -> str:
        """How notebooks draw it."""
        from corefsys.report.page import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        return f"Document({self.id!r}, {len(self.sentences)} sentences, {len(self.entities)} entities)"
