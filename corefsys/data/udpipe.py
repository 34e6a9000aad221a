"""Lemmas, tags and trees from UDPipe, on a corpus's own tokens and sentences."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Callable, Sequence

from corefsys.data.document import Document
from corefsys.data.enhanced import ROOT, basic_edge
from corefsys.data.errors import DataError
from corefsys.data.extras import require_extra
from corefsys.data.sentence import Dependency, Node, Sentence
from corefsys.data.source import PathLike


class Parser:
    """A UDPipe 1 model with a tagger and a parser. Its tokenizer is never used."""

    def __init__(self, path: PathLike) -> None:
        require_extra("ufal.udpipe", "udpipe", "parsing with UDPipe")
        from ufal import udpipe

        self.file = os.fspath(path)
        if not os.path.isfile(self.file):
            raise DataError("there is no such file; give the path of a UDPipe 1 model, NAME.udpipe", self.file)
        self._udpipe = udpipe
        # The binding takes only names that are UTF-8.
        self._model = udpipe.Model.load(self.file.encode(errors="replace").decode())
        if self._model is None:
            cause = "cannot be loaded as a UDPipe 1 model; give a whole, unpacked NAME.udpipe file that you may read"
            raise DataError(cause, self.file)
        # A model that lacks a part should fail now, and not after hours of prediction.
        self._analyse(["."])

    def annotate(self, documents: Sequence[Document], on_words: Callable[[int], None] | None = None) -> None:
        """Replace the columns LEMMA to DEPS of every word. Give it all the documents of one file together.

        DEPS is filled if there is an enhanced graph or an empty node anywhere, since it is valid in all sentences
        or in none. ``on_words`` is called with each number of words done.
        """
        enhanced = any(node.is_empty or node.deps != "_" for document in documents for node in document.nodes)
        for document in documents:
            for sentence in document.sentences:
                words = sentence.words
                if sentence.placement:
                    _compose_forms(words)
                for word, columns in zip(words, self._analyse([word.form for word in words]), strict=True):
                    word.lemma, word.upos, word.xpos, word.feats, word.head, word.deprel = columns
                if enhanced:
                    _rebuild_enhanced_graph(sentence)
                if on_words:
                    on_words(len(words))

    def _analyse(self, forms: Sequence[str]) -> list[tuple[str, ...]]:
        """LEMMA, UPOS, XPOS, FEATS, HEAD and DEPREL of each word of a sentence."""
        sentence, error = self._udpipe.Sentence(), self._udpipe.ProcessingError()
        for form in forms:
            sentence.addWord(form)
        for step in (self._model.tag, self._model.parse):
            if not step(sentence, self._model.DEFAULT, error):
                raise DataError(f"UDPipe says {error.message!r}; give a model with a tagger and a parser", self.file)
        # Word 0 is the root.
        words = (sentence.words[number] for number in range(1, len(forms) + 1))
        return [(word.lemma, word.upostag, word.xpostag, word.feats, str(word.head), word.deprel) for word in words]


def _compose_forms(words: Sequence[Node]) -> None:
    """CoNLL-U must be in NFC, and raw text need not be. The document keeps its original text, so offsets still hold."""
    for word in words:
        word.form = unicodedata.normalize("NFC", word.form)


def _rebuild_enhanced_graph(sentence: Sentence) -> None:
    """Edges between words give way to the new tree. UDPipe knows nothing of empty nodes, so their edges stay."""
    for node in sentence.nodes:
        if edge := None if node.is_empty else basic_edge(node):
            node.dependencies = [edge, *(old for old in node.dependencies if old.parent.minor)]
        elif node.deps == "_":
            node.dependencies = [Dependency(ROOT, "dep")]
