"""Rewrites a text with its pronouns replaced by what they refer to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from corefsys.data.entity import Entity, Mention
from corefsys.data.sentence import Node

# Third-person forms that a noun phrase can stand in for, for text without tags.
_PRONOUNS = {
    "en": "he him his she her hers it its they them their theirs",
    "es": "él ella ellos ellas",
    "ca": "ell ella ells elles",
    "fr": "il elle ils elles eux",
    "de": "er sie es ihn ihm ihnen",
    "nl": "hij hem zij ze hen",
    "no": "han ham hun ho henne dei dem",
    "cs": "on ona ono oni ony ho jej něj něho mu jemu němu něm ním ji jí ni ní jim nim jich nich jimi nimi",
    "pl": "on ona ono oni one go niego mu niemu nim ją nią niej nich nimi",
    "ru": "он она оно они него нему ему ним нем нём неё нее ней ей них ими ними",
}
_ENGLISH_POSSESSIVES = {"his", "hers", "its", "their", "theirs"}
_ENGLISH_OTHERS = "i me my we us our you your this that these those who which himself herself itself themselves"
# "her" before one of these is an object, as in "gave her the keys".
_AFTER_OBJECT = "a an the to and or but in on at of for with from by about as that if when up down out again some"
_ARTICLES = "the a an this that these those el la los las un una le les der die das ein eine de het een"
_LONGEST = 8


class _Edit(NamedTuple):
    mention: Mention
    source: Mention


class Rewriter:
    """``spans`` gives each word's characters in ``text``."""

    def __init__(
        self, text: str, spans: dict[Node, tuple[int, int]], entities: Sequence[Entity], language: str | None
    ) -> None:
        self.text = text
        self.spans = spans
        self.pronouns = set(_PRONOUNS.get(language or "", " ".join(_PRONOUNS.values())).split())
        self.edits = {edit.mention.head: edit for entity in entities for edit in self._edits(entity)}

    def rewrite(self) -> str:
        return self._slice(0, len(self.text), list(self.spans), depth=0)

    def _edits(self, entity: Entity) -> Iterator[_Edit]:
        sources = [mention for mention in entity.mentions if self._is_informative(mention)]
        # A name is better than a description, and a short one better than one with a clause in it.
        sources.sort(key=lambda mention: (len(mention.words) > _LONGEST, not _is_name(mention), -_name_length(mention)))
        for mention in filter(self._is_pronoun, entity.mentions):
            if source := next((one for one in sources if mention.head not in one.nodes), None):
                yield _Edit(mention, source)

    def _is_pronoun(self, mention: Mention) -> bool:
        word = mention.head
        if mention.words != [word]:
            return False
        features = set(word.feats.split("|"))
        tagged = {"PronType=Prs", "Person=3"} <= features and features.isdisjoint({"Poss=Yes", "Reflex=Yes"})
        return tagged or word.form.lower() in self.pronouns

    def _is_informative(self, mention: Mention) -> bool:
        if mention.is_zero or self._is_pronoun(mention):
            return False
        bare = mention.head.upos in ("PRON", "DET") or mention.head.form.lower() in _ENGLISH_OTHERS.split()
        return not (bare and len(mention.words) == 1)

    def _slice(self, start: int, end: int, words: Sequence[Node], depth: int) -> str:
        """A stretch of the text. Pronouns within a replacement are replaced too, one level deep."""
        pieces: list[str] = []
        for word in words if depth < 2 else ():
            # A clitic that shares its characters with another word cannot be cut out.
            if word in self.edits and self.text[slice(*self.spans[word])] == word.form:
                pieces += self.text[start : self.spans[word][0]], self._replacement(*self.edits[word], depth)
                start = self.spans[word][1]
        return "".join(pieces) + self.text[start:end]

    def _replacement(self, mention: Mention, source: Mention, depth: int) -> str:
        words = source.words
        text = self._slice(self.spans[words[0]][0], self.spans[words[-1]][1], words, depth + 1)
        if len(words) > 1 and words[-1].form in ("'s", "’s", "'", "’"):
            text = text.removesuffix(words[-1].form).rstrip()
        if mention.head.form[0].isupper():
            text = text[:1].upper() + text[1:]
        elif words[0].major == 1 and len(words) > 1 and words[0].form.lower() in _ARTICLES.split():
            text = text[:1].lower() + text[1:]
        return text + "'s" if _is_possessive(mention.head) else text


def _is_name(mention: Mention) -> bool:
    head = mention.head
    return head.upos == "PROPN" or (head.upos == "_" and head.form[0].isupper())


def _name_length(mention: Mention) -> int:
    return sum(word.form[0].isupper() for word in mention.words) if _is_name(mention) else 0


def _is_possessive(word: Node) -> bool:
    if word.form.lower() != "her":
        return word.form.lower() in _ENGLISH_POSSESSIVES
    if word.feats != "_":
        return "Poss=Yes" in word.feats
    following = [one.form.lower() for one in word.sentence.words[word.major : word.major + 1]]
    return any(form[0].isalnum() and form not in _AFTER_OBJECT.split() for form in following)
