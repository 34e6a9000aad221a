"""The tags that training also predicts, where a corpus has them. Prediction needs none."""

from __future__ import annotations

from corefsys.data.sentence import Node

UNKNOWN = -100
"""The target that torch's cross entropy ignores."""


def _numbered(values: str) -> dict[str, int]:
    return {value: number for number, value in enumerate(values.split())}


TAGS = {
    "upos": _numbered("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"),
    "deprel": _numbered(
        "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse dislocated expl "
        "fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis punct reparandum root vocative "
        "xcomp"
    ),
    "Number": _numbered("_ Sing Plur Dual"),
    "Gender": _numbered("_ Masc Fem Neut Com"),
    "Person": _numbered("_ 1 2 3"),
}
TYPES = _numbered("abstract animal event number object organization other person place plant substance time")


def word_tags(word: Node) -> list[int]:
    values = {"upos": word.upos, "deprel": word.deprel.partition(":")[0]}
    if values["upos"] == "_":
        return [UNKNOWN] * len(TAGS)
    values.update(feature.partition("=")[::2] for feature in word.feats.split("|"))
    return [numbers.get(values.get(name, "_"), UNKNOWN) for name, numbers in TAGS.items()]


def type_number(entity_type: str) -> int:
    return TYPES.get(entity_type, UNKNOWN)
