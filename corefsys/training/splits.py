"""Finds the files of a run's train and dev splits, and refuses useless ones before any model loads."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from corefsys.data.corpora import BY_ID, DEMO_FOLDER, Corpus, corpus_id, find_split
from corefsys.data.download import fetch
from corefsys.data.errors import DataError, UsageError
from corefsys.data.releases import find_release
from corefsys.data.stream import read_in_parts
from corefsys.report.progress import download_bar
from corefsys.training.config import Config

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Splits:
    train: list[Path]
    dev: list[Path]


def find_splits(config: Config) -> Splits:
    dataset = config.dataset
    splits = Splits(_named_files(dataset.train), _named_files(dataset.dev))
    for split, paths in (("train", splits.train), ("dev", splits.dev)):
        if dataset.name == "demo" and not paths:
            paths.append(DEMO_FOLDER / f"demo-corefud-{split}.conllu")
        paths += [_corpus_file(config, name, split) for name in dataset.corpora]
        if not paths:
            raise UsageError(
                f"there is no {split} file; choose a corpus, as in +dataset=czech_pdt or +dataset=demo, or give your "
                "own: +dataset=files dataset.train=A.conllu dataset.dev=B.conllu"
            )
    for path in splits.train:
        _check(path, "train", dataset.encoding)
    for path in splits.dev:
        _check(path, "dev", dataset.encoding)
        if any(path.samefile(other) for other in splits.train):
            logger.warning("%s is in both train and dev, so its score says nothing about new text", path)
    for name in dict.fromkeys(map(corpus_of, splits.train)):
        if name in BY_ID:
            logger.info("%s is under the licence %s", BY_ID[name].name, BY_ID[name].licence)
    return splits


def corpus_of(path: Path) -> str:
    """Files that are not named as CorefUD's are count as one corpus."""
    return corpus_id(path) or "custom"


def _named_files(named: Any) -> list[Path]:
    return [Path(str(name)).expanduser() for name in (named if isinstance(named, list) else [named]) if name]


def _corpus_file(config: Config, name: str, split: str) -> Path:
    if name not in BY_ID:
        raise UsageError(f"dataset.corpora names the unknown corpus {name!r}; the ids are {', '.join(BY_ID)}")
    corpus, data_dir, version = BY_ID[name], Path(config.data_dir).expanduser(), config.dataset.release
    if corpus not in find_release(version).corpora:
        raise UsageError(f"{corpus.name} is not in release {version}; set dataset.release to {corpus.since} or later")
    if not find_split(data_dir, corpus, split, version) and config.download.enabled:
        _download(config, data_dir, corpus, split)
    if (path := find_split(data_dir, corpus, split, version)) is None:
        raise DataError(
            f"{name}-corefud-{split}.conllu is not under {data_dir}; run `corefsys download --data-dir {data_dir}`, "
            f"unzip the release from {find_release(version).page} there, or set data_dir"
        )
    return path


def _download(config: Config, data_dir: Path, corpus: Corpus, split: str) -> None:
    logger.info("%s-corefud-%s.conllu is not under %s", corpus.id, split, data_dir)
    # The processes of one run all arrive here; the first downloads and the others find its files.
    with FileLock(data_dir / ".download.lock"):
        if not find_split(data_dir, corpus, split, config.dataset.release):
            release = find_release(config.dataset.release)
            with download_bar() as on_bytes:
                fetch(release, data_dir, config.download.url, config.download.sha256, on_bytes)


def _check(path: Path, split: str, encoding: str | None) -> None:
    """A train file is read to its end when its features are made. A fault in dev must not wait for an evaluation."""
    has_documents = has_mentions = False
    for document in read_in_parts(path, encoding, keep_repeats=True):
        has_documents, has_mentions = True, has_mentions or bool(document.entities)
        if has_mentions and split == "train":
            return
    if not has_documents:
        raise DataError(f"the {split} split is empty; give a file with annotated documents", str(path))
    if not has_mentions:
        raise DataError(f"the {split} split has no mentions; give the annotated file, not blind input", str(path))
