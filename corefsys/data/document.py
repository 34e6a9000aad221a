"""The one document model: every reader makes it, and the scorer, the network and every writer take it."""

from __future__ import annotations

from collections.abc import Iterable

from corefsys.data.empty_nodes import take_out
from corefsys.data.entity import Entity, Mention, mention_order
from corefsys.data.errors import DataError
from corefsys.data.header import Header
from corefsys.data.heads import syntactic_head
from corefsys.data.layout import lay_out
from corefsys.data.pronouns import Rewriter
from corefsys.data.relinking import move_mentions, tidy_bridges
from corefsys.data.sentence import Dependency, Node, Sentence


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

    def mentions_at(self, node: Node) -> list[Mention]:
        """The mentions that hold a node, in reading order. To ask of many nodes, use :meth:`mentions_by_node`."""
        found = (mention for entity in self.entities for mention in entity.mentions if node in mention.nodes)
        return sorted(found, key=mention_order)

    def mentions_by_node(self) -> dict[Node, list[Mention]]:
        """Every node with the mentions that hold it now."""
        index: dict[Node, list[Mention]] = {node: [] for node in self.nodes}
        for mention in self.mentions:
            for node in mention.nodes:
                index[node].append(mention)
        return index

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

    def remove_entity(self, entity: Entity) -> None:
        self._check_entities([entity])
        self.remove_entities([entity])

    def remove_mention(self, mention: Mention) -> None:
        self._check_mention(mention)
        self.remove_mentions([mention])

    def move_mention(self, mention: Mention, target: Entity) -> None:
        """Move a mention, with its bridges, to another entity. To move an entity's last mention is to merge the two."""
        self._check_mention(mention)
        self._move([mention], target)

    def merge_entities(self, target: Entity, *others: Entity) -> None:
        """Give ``target`` the mentions of the others and the links from and to them. Links inside the result go.

        It keeps its id and, if it has one, its type.
        """
        self._check_entities(others)
        self._move([mention for other in dict.fromkeys(others) for mention in other.mentions], target)

    def _move(self, mentions: list[Mention], target: Entity) -> None:
        self._check_entities([target])
        if moving := [mention for mention in mentions if mention.entity is not target]:
            self.remove_entities(move_mentions(moving, target, self.entities))

    def add_empty_node(self, parent: Node, relation: str, after: int | None = None, form: str = "_") -> Node:
        """Add an empty node under ``parent``, right after it or after word number ``after`` (0 for the start).

        Mentions that run across that place take it in, so they stay continuous.
        """
        sentence = self._sentence_of(parent)
        node = sentence.add_empty_node(
            parent.major if after is None else after, [Dependency(parent.id, relation)], form
        )
        if 0 < (at := sentence.nodes.index(node)) < len(sentence.nodes) - 1:
            for mention in self.mentions_at(sentence.nodes[at - 1]):
                if sentence.nodes[at + 1] in mention.nodes:
                    mention.set_nodes([*mention.nodes, node])
        return node

    def remove_empty_node(self, node: Node) -> None:
        """Remove an empty node from its sentence, from DEPS and from its mentions.

        A mention goes too if nothing is left of it, or only the span of another mention.
        """
        self._sentence_of(node)
        if not node.is_empty:
            raise DataError(f"{node!r} is a word; only empty nodes can be removed")
        holders = self.mentions_at(node)
        taken = {(), *(mention.nodes for entity in self.entities for mention in entity.mentions)}
        rests = {mention: tuple(other for other in mention.nodes if other is not node) for mention in holders}
        self.remove_mentions(mention for mention, rest in rests.items() if rest in taken)
        take_out(node)
        for mention, rest in rests.items():
            if rest not in taken:
                mention.set_nodes(rest, syntactic_head(rest) if mention.head is node else None)
                tidy_bridges(mention.entity)

    def _check_entities(self, entities: Iterable[Entity]) -> None:
        for entity in entities:
            if entity not in self.entities:
                raise DataError(f"entity {entity.id} was removed or is of another document; use one of .entities")

    def _check_mention(self, mention: Mention) -> None:
        if mention not in mention.entity.mentions or mention.entity not in self.entities:
            raise DataError(f"{mention!r} was removed or is of another document; use one of .mentions")

    def _sentence_of(self, node: Node) -> Sentence:
        if node.sentence not in self.sentences or node not in node.sentence.nodes:
            raise DataError(f"{node!r} was removed or is of another document; use one of .nodes")
        return node.sentence

    def _repr_html_(self) -> str:
        """How notebooks draw it."""
        from corefsys.report.page import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        return f"Document({self.id!r}, {len(self.sentences)} sentences, {len(self.entities)} entities)"
