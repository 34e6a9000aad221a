"""Finds the files of a run's train and dev splits, and refuses useless ones before any model loads."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from corefsys.data.corpora import CORPORA, DEMO_FOLDER, corpus_id, find_split
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import read
from corefsys.training.config import Config


@dataclass(frozen=True, slots=True)
class Splits:
    train: list[Path]
    dev: list[Path]


def find_splits(config: Config) -> Splits:
    dataset = config.dataset
    splits = Splits(*(_files(config, split, getattr(dataset, split)) for split in ("train", "dev")))
    for split, paths in (("train", splits.train), ("dev", splits.dev)):
        if not paths:
            raise UsageError(
                f"there is no {split} file; choose a corpus, as in +dataset=czech_pdt or +dataset=demo, or give your "
                "own: +dataset=files dataset.train=A.conllu dataset.dev=B.conllu"
            )
        for path in paths:
            _check(path, split, dataset.encoding)
    return splits


def _files(config: Config, split: str, named: Any) -> list[Path]:
    paths = [Path(str(name)).expanduser() for name in (named if isinstance(named, list) else [named]) if name]
    if config.dataset.name == "demo" and not paths:
        return [DEMO_FOLDER / f"demo-corefud-{split}.conllu"]
    data_dir, by_id = Path(config.data_dir).expanduser(), {corpus.id: corpus for corpus in CORPORA}
    for name in config.dataset.corpora:
        if name not in by_id:
            raise UsageError(f"dataset.corpora names the unknown corpus {name!r}; the ids are {', '.join(by_id)}")
        if (path := find_split(data_dir, by_id[name], split, config.dataset.release)) is None:
            raise DataError(
                f"{name}-corefud-{split}.conllu is not under {data_dir}; get CorefUD from "
                "https://hdl.handle.net/11234/1-6108 and unzip it there, or set data_dir"
            )
        paths.append(path)
    return paths


def _check(path: Path, split: str, encoding: str | None) -> None:
    documents = read(path, encoding=encoding, keep_repeats=True)
    if not documents:
        raise DataError(f"the {split} split is empty; give a file with annotated documents", str(path))
    if not any(document.entities for document in documents):
        raise DataError(f"the {split} split has no mentions; give the annotated file, not blind input", str(path))


def corpus_of(path: Path) -> str:
    """Files that are not named as CorefUD's are count as one corpus."""
    return corpus_id(path) or "custom"
