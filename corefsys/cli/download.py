"""``corefsys download``"""

from __future__ import annotations

import argparse
from pathlib import Path

from corefsys.data.corpora import CORPORA, find_split
from corefsys.data.download import fetch
from corefsys.data.releases import LATEST, RELEASES, find_release
from corefsys.report.progress import download_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="ZIP_OR_URL", nargs="?", help="use this instead of the release's address")
    parser.add_argument("--release", choices=[release.version for release in RELEASES], help=f"default: {LATEST}")
    parser.add_argument("--data-dir", type=Path, default=Path("data"), help="where to unpack it (default: data)")
    parser.add_argument("--sha256", help="the checksum that the zip must have")


def run(arguments: argparse.Namespace) -> None:
    release, data_dir = find_release(arguments.release), arguments.data_dir
    cached = all(
        find_split(data_dir, corpus, split, release.version) for corpus in release.corpora for split in ("train", "dev")
    )
    if arguments.source or not cached:
        with download_bar() as on_bytes:
            fetch(release, data_dir, arguments.source, arguments.sha256, on_bytes)
    for corpus in CORPORA:
        if path := find_split(data_dir, corpus, "train", arguments.release):
            print(f"+dataset={corpus.key:<27} {corpus.licence:<16} {path.parent}")
