"""The spaCy component: ``nlp.add_pipe("corefsys", config={"model": "outputs/run/best"})``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import tee

from spacy.language import Language
from spacy.tokens import Doc, Span

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.sentence import Node
from corefsys.data.text import from_spans, split_sentences

_CLUSTERS, _HEADS = "coref_clusters_", "coref_head_clusters_"


@Language.factory(
    "corefsys",
    assigns=["doc.spans"],
    default_config={"corpus": None, "singletons": False, "device": None, "precision": "auto"},
)
class CoreferenceComponent:
    """Fills ``doc.spans["coref_clusters_1"]``, ... with entities, and ``coref_head_clusters_1``, ... with their heads.

    A zero is an empty span at its place, and its head is the word that governs it.
    """

    def __init__(
        self,
        nlp: Language,
        name: str,
        model: str,
        corpus: str | None,
        singletons: bool,
        device: str | None,
        precision: str,
    ) -> None:
        # spaCy imports this module for every pipeline, most of which have no use for transformers.
        from corefsys.resolver import Resolver

        self.name = name
        self.resolver = Resolver.from_pretrained(model, device=device, precision=precision)
        self.corpus = corpus
        self.singletons = singletons

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int | None = None) -> Iterator[Doc]:
        """The resolver forms batches by words, so ``batch_size`` is not used."""
        waiting, ahead = tee(docs)
        resolved = self.resolver.pipe(map(_as_document, ahead), corpus=self.corpus, singletons=self.singletons)
        for doc, document in zip(waiting, resolved, strict=True):
            _annotate(doc, document)
            yield doc


def _as_document(doc: Doc) -> Document:
    spans = [[(token.idx, token.idx + len(token)) for token in sentence] for sentence in split_sentences(doc)]
    return from_spans(doc.text, spans, doc.lang_)


def _annotate(doc: Doc, document: Document) -> None:
    for key in [key for key in doc.spans if key.startswith((_CLUSTERS, _HEADS))]:
        del doc.spans[key]
    tokens = dict(zip(document.words, (token.i for token in doc if not token.is_space), strict=True))
    for number, entity in enumerate(document.entities, 1):
        doc.spans[f"{_CLUSTERS}{number}"] = [_span(doc, mention, tokens) for mention in entity.mentions]
        heads = [
            tokens[mention.head] if mention.parent is None else tokens[mention.parent] for mention in entity.mentions
        ]
        doc.spans[f"{_HEADS}{number}"] = [doc[head : head + 1] for head in heads]


def _span(doc: Doc, mention: Mention, tokens: dict[Node, int]) -> Span:
    if words := mention.words:
        return doc[tokens[words[0]] : tokens[words[-1]] + 1]
    neighbours, before = mention.head.sentence.words, mention.head.major
    place = tokens[neighbours[before - 1]] + 1 if before else tokens[neighbours[0]]
    return doc[place:place]
