"""Multilingual coreference resolution for CorefUD."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from corefsys.data.document import Document
from corefsys.data.entity import Bridge, Entity, Mention
from corefsys.data.errors import CorefsysError, DataError, UsageError
from corefsys.data.files import read, write
from corefsys.data.sentence import Node, Sentence

if TYPE_CHECKING:
    from corefsys.eval.scorer import score, ua_score
    from corefsys.resolver import Resolver

__version__ = "0.1.0"
__all__ = [
    "Bridge",
    "CorefsysError",
    "DataError",
    "Document",
    "Entity",
    "Mention",
    "Node",
    "Resolver",
    "Sentence",
    "UsageError",
    "read",
    "score",
    "ua_score",
    "write",
]

# Loaded on first use: the resolver imports torch, which takes seconds.
_LAZY = {"score": "corefsys.eval.scorer", "ua_score": "corefsys.eval.scorer", "Resolver": "corefsys.resolver"}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'corefsys' has no attribute {name!r}")
