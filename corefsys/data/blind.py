"""Shared-task input: a document without the annotation that a system has to predict."""

from __future__ import annotations

from dataclasses import replace

from corefsys.data.document import Document
from corefsys.data.enhanced import remove_empty_nodes
from corefsys.data.sentence import with_coreference


def blind(document: Document, keep_empty_nodes: bool = False) -> Document:
    """A copy without coreference and, unless they are kept, without empty nodes."""
    result = Document(document.id, document.file)
    result.header = document.header if document.header and document.header.is_standard else None
    result.original_text, result.language = document.original_text, document.language
    for original in document.sentences:
        sentence = result.add_sentence(original.copy())
        if not keep_empty_nodes:
            remove_empty_nodes(sentence)
        for node in sentence.nodes:
            if "Entity=" in node.line or "<" in node.line:
                node.line = with_coreference(node.line, ())
        sentence.multiword_tokens = [
            replace(token, line=with_coreference(token.line, ())) for token in sentence.multiword_tokens
        ]
    return result
