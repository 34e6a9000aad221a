"""A loaded model, applied to text or documents."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence

from corefsys.data.blind import blind
from corefsys.data.corpora import BY_ID, corpus_id
from corefsys.data.document import Document
from corefsys.data.errors import UsageError
from corefsys.data.source import PathLike
from corefsys.data.text import from_text, from_tokens
from corefsys.model import inference
from corefsys.model.decode import decode
from corefsys.model.hub import model_folder
from corefsys.model.precision import choose_device, precision_of, prepare_to_predict
from corefsys.model.saved import Model, load_model

Input = str | Sequence[Sequence[str]] | Document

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
        """Load a model from its folder or its Hugging Face Hub id, or several as an ensemble.

        ``precision`` is the arithmetic: ``auto`` (the device's fastest), ``fp32``, ``bf16``, ``fp16`` or, on a
        CPU, ``int8``.
        """
        target = choose_device(device)
        models = [
            load_model(model_folder(name)) for name in ([model] if isinstance(model, str | os.PathLike) else model)
        ]
        for loaded in models:
            prepare_to_predict(loaded, precision, target)
        return cls(models)

    @property
    def corpora(self) -> list[str]:
        """The corpora whose annotation styles the models have learnt."""
        return list(dict.fromkeys(corpus for model in self.models for corpus in model.network.corpora))

    @property
    def precision(self) -> str:
        """The arithmetic of the encoder, such as ``int8``; ``int8, bf16`` for an ensemble whose members differ."""
        return ", ".join(dict.fromkeys(map(precision_of, self.models)))

    def find_corpus(self, name: str) -> str:
        """The id of a training corpus that is given by id (``cs_pdt``) or as a dataset (``czech_pdt``)."""
        for corpus in self.corpora:
            if name == corpus or (corpus in BY_ID and name == BY_ID[corpus].key):
                return corpus
        raise UsageError(f"the model was not trained on {name!r}; it knows {', '.join(self.corpora)}")

    def corpus_of(self, path: PathLike) -> str | None:
        """The corpus that a file is named after, as in ``cs_pdt-corefud-dev.conllu``, if the models know it."""
        return name if (name := corpus_id(path)) in self.corpora else None

    def language_of(self, corpus: str | None) -> str | None:
        """The language of a training corpus or, without one, the language that all of them share."""
        names = self.corpora if corpus is None else [self.find_corpus(corpus)]
        languages = {BY_ID[name].language if name in BY_ID else None for name in names}
        return languages.pop() if len(languages) == 1 else None

    def __call__(
        self,
        text: Input,
        lang: str | None = None,
        *,
        corpus: str | None = None,
        zeros: str = "auto",
        singletons: bool = True,
    ) -> Document:
        """Resolve a string, a list of tokenised sentences or a document. The options are those of :meth:`pipe`."""
        return next(self.pipe([text], lang, corpus=corpus, zeros=zeros, singletons=singletons))

    def pipe(
        self,
        texts: Iterable[Input],
        lang: str | None = None,
        *,
        corpus: str | None = None,
        zeros: str = "auto",
        singletons: bool = True,
        on_words: Callable[[int], None] | None = None,
    ) -> Iterator[Document]:
        """Yield a new document for each input, in order, working on several at a time. Their coreference is replaced.

        ``lang`` picks the rules that split a string into words. ``corpus`` picks the annotation style, one of
        :attr:`corpora`. ``zeros`` is ``keep`` (a document's empty nodes stay and may become mentions), ``predict``
        (they are dropped and new ones predicted) or ``auto`` (``keep`` if it has any). ``on_words`` is called with
        each number of words done.
        """
        if isinstance(texts, str | Document):
            raise UsageError("pipe() takes several texts; for one, call the resolver itself")
        if zeros not in ZERO_MODES:
            raise UsageError(f"unknown way to treat zeros {zeros!r}; use {', '.join(ZERO_MODES)}")
        corpus = None if corpus is None else self.find_corpus(corpus)
        lang = lang or self.language_of(corpus)
        jobs = (_job(_as_document(text, lang), corpus, zeros) for text in texts)
        return (_decoded(job, singletons) for job in inference.run(self.models, jobs, on_words))


def _as_document(text: Input, lang: str | None) -> Document:
    if isinstance(text, Document):
        return text
    if isinstance(text, str):
        return from_text(text, lang)
    if isinstance(text, bytes) or not isinstance(text, Iterable):
        raise UsageError(f"cannot resolve {type(text).__name__}; give a string, a list of sentences or a Document")
    return from_tokens(text, lang)


def _job(document: Document, corpus: str | None, zeros: str) -> inference.Job:
    keep = any(node.minor for node in document.nodes) if zeros == "auto" else zeros == "keep"
    return inference.Job(blind(document, keep_empty_nodes=keep), predict_zeros=not keep, corpus=corpus)


def _decoded(job: inference.Job, singletons: bool) -> Document:
    decode(job.document, job.found, singletons)
    return job.document
