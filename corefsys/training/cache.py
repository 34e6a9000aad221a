"""Features and labels of a training file, cached by its content and the tokenizer, and read memory-mapped."""

from __future__ import annotations

import hashlib
import logging
import uuid
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import datasets
import numpy as np
from datasets.arrow_writer import ArrowWriter

from corefsys.data.archive import sha256_of
from corefsys.data.stream import read_in_parts
from corefsys.model.features import Features, Featurizer, Integers, integers
from corefsys.model.labels import NO_ENTITY, Labels, make_labels

logger = logging.getLogger(__name__)

# Raise it whenever features or labels are made differently, so that older caches are not used.
_VERSION = 1
_COLUMNS = datasets.Features(
    {field.name: datasets.List(datasets.Value("int64")) for field in (*fields(Features), *fields(Labels))}
    | {name: datasets.List(datasets.Value("string")) for name in ("relations", "zero_relations")}
    | {name: datasets.Value("int64") for name in ("subword_count", "word_count")}
)


@dataclass(frozen=True, slots=True)
class CachedFile:
    """One row a document."""

    rows: datasets.Dataset
    digest: str
    """Of the file's content."""
    subword_counts: Integers
    word_count: int
    zero_relations: set[str]

    def document(self, row: int) -> tuple[Features, Labels]:
        values = self.rows[row]
        arrays: dict[str, Any] = {name: np.array(value) for name, value in values.items()}
        arrays["relations"] = arrays["relations"].tolist()
        features, labels = ({field.name: arrays[field.name] for field in fields(kind)} for kind in (Features, Labels))
        return Features(**features), Labels(**labels)


def load_features(path: Path, featurizer: Featurizer, cache_dir: str | None, encoding: str | None) -> CachedFile:
    folder = Path(cache_dir).expanduser() if cache_dir else Path(datasets.config.HF_DATASETS_CACHE) / "corefsys"
    digest = sha256_of(path)
    key = hashlib.sha256(f"{_VERSION} {digest} {encoding} {featurizer.fingerprint}".encode()).hexdigest()[:32]
    cached = folder / f"{key}.arrow"
    if cached.is_file():
        logger.info("%s: using cached features", path)
    else:
        logger.info("%s: making features", path)
        _write(path, featurizer, encoding, cached)
    rows = datasets.Dataset.from_file(str(cached))
    relations = {relation for found in rows["zero_relations"] for relation in found}
    counts = integers(list(rows["subword_count"]))
    return CachedFile(rows.with_format("numpy"), digest, counts, sum(rows["word_count"]), relations)


def _write(path: Path, featurizer: Featurizer, encoding: str | None, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with ArrowWriter(features=_COLUMNS, path=str(draft), writer_batch_size=32) as writer:
            for document in read_in_parts(path, encoding):
                features, labels = featurizer(document.sentences), make_labels(document)
                if features.word_count:
                    writer.write(_row(features, labels))
            writer.finalize()
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _row(features: Features, labels: Labels) -> dict[str, Any]:
    zeros = zip(labels.relations, labels.entities, strict=True)
    return {field.name: getattr(part, field.name) for part in (features, labels) for field in fields(part)} | {
        "zero_relations": sorted({relation for relation, entity in zeros if relation and entity != NO_ENTITY}),
        "subword_count": len(features.subwords),
        "word_count": features.word_count,
    }
