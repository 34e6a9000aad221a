"""A loaded model, applied to documents."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from corefsys.data.blind import blind
from corefsys.data.corpora import BY_ID, corpus_id
from corefsys.data.document import Document
from corefsys.data.errors import UsageError
from corefsys.data.source import PathLike
from corefsys.model import inference
from corefsys.model.decode import decode
from corefsys.model.precision import DTYPES, choose_device, choose_precision
from corefsys.model.saved import Model, load_model

ZERO_MODES = ("auto", "keep", "predict")


class Resolver:
    """Finds mentions, zeros and entities. With several models it averages their scores."""

    def __init__(self, models: Sequence[Model]) -> None:
        if not models:
            raise UsageError("a resolver needs at least one model")
        self.models = list(models)

    @classmethod
    def from_pretrained(
        cls, model: PathLike | Sequence[PathLike], *, device: str | None = None, precision: str = "auto"
    ) -> Resolver:
        """Load a model folder, or several as an ensemble.

        ``precision`` is the encoder's arithmetic: ``auto`` (the device's fastest), ``fp32``, ``bf16`` or ``fp16``.
        """
        target = choose_device(device)
        dtype = DTYPES[choose_precision(precision, target)]
        models = [load_model(Path(name)) for name in ([model] if isinstance(model, str | os.PathLike) else model)]
        for loaded in models:
            loaded.network.encoder.transformer.to(dtype)
            loaded.network.to(target)
        return cls(models)

    @property
    def corpora(self) -> list[str]:
        """The corpora whose annotation styles the models have learnt."""
        return list(dict.fromkeys(corpus for model in self.models for corpus in model.network.corpora))

    def find_corpus(self, name: str) -> str:
        """The id of a training corpus that is given by id (``cs_pdt``) or as a dataset (``czech_pdt``)."""
        for corpus in self.corpora:
            if name == corpus or (corpus in BY_ID and name == BY_ID[corpus].key):
                return corpus
        raise UsageError(f"the model was not trained on {name!r}; it knows {', '.join(self.corpora)}")

    def corpus_of(self, path: PathLike) -> str | None:
        """The corpus that a file is named after, as in ``cs_pdt-corefud-dev.conllu``, if the models know it."""
        return name if (name := corpus_id(path)) in self.corpora else None

    def __call__(
        self, document: Document, *, corpus: str | None = None, zeros: str = "auto", singletons: bool = True
    ) -> Document:
        """Resolve one document; see :meth:`pipe`."""
        return next(self.pipe([document], corpus=corpus, zeros=zeros, singletons=singletons))

    def pipe(
        self,
        documents: Iterable[Document],
        *,
        corpus: str | None = None,
        zeros: str = "auto",
        singletons: bool = True,
        on_words: Callable[[int], None] | None = None,
    ) -> Iterator[Document]:
        """Yield a resolved copy of each document, in order. Coreference that it had is replaced.

        ``corpus`` picks the annotation style, one of :attr:`corpora`. ``zeros`` is ``keep`` (the document's empty nodes
        stay and may become mentions), ``predict`` (they are dropped and new ones predicted) or ``auto`` (``keep`` if it
        has any). ``on_words`` is called with each number of words done.
        """
        if zeros not in ZERO_MODES:
            raise UsageError(f"unknown way to treat zeros {zeros!r}; use {', '.join(ZERO_MODES)}")
        corpus = None if corpus is None else self.find_corpus(corpus)
        jobs = (_job(document, corpus, zeros) for document in documents)
        return (_decoded(job, singletons) for job in inference.run(self.models, jobs, on_words))


def _job(document: Document, corpus: str | None, zeros: str) -> inference.Job:
    keep = any(node.minor for node in document.nodes) if zeros == "auto" else zeros == "keep"
    return inference.Job(blind(document, keep_empty_nodes=keep), predict_zeros=not keep, corpus=corpus)


def _decoded(job: inference.Job, singletons: bool) -> Document:
    decode(job.document, job.found, singletons)
    return job.document
