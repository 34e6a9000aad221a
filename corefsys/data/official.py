"""The official UD validator. It is under the GPL, so it runs as a subprocess and is never imported."""

from __future__ import annotations

import codecs
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from corefsys.data.corpora import corpus_id
from corefsys.data.errors import DataError
from corefsys.data.extras import require_extra
from corefsys.data.source import PathLike, read_text, source_name

_INCIDENT = re.compile(r"\[Line (\S+) Sent .*?\]: \[L\d \S+ (\S+)\] (.*)")
_LANGUAGE = re.compile(r"([a-z]{2,3})_")


def require_validator() -> None:
    require_extra("udtools", "validate", "the official validator")


def language_of(path: PathLike) -> str:
    """``cs`` for ``cs_pdt-corefud-dev.conllu``. Any other name gives ``ud``, the validator's word for no language."""
    match = _LANGUAGE.match(corpus_id(path) or "")
    return match[1] if match else "ud"


def official_problems(path: PathLike, language: str | None = None, *, text: str | None = None) -> list[DataError]:
    """The errors of ``udvalidate --level 2 --coref``, in line order. Pass ``text`` if the file is read already.

    The file is unpacked and decoded first. Its line ends and a UTF-8 byte-order mark stay, as a submission's would.
    """
    require_validator()
    data = (read_text(path) if text is None else text).encode("utf-8", "replace")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input.conllu")
        copy.write_bytes(_byte_order_mark(path) + data)
        status, output = _run(copy, language or language_of(path))
    return _problems(status, output, source_name(path))


def _byte_order_mark(path: PathLike) -> bytes:
    if path == "-" or not os.path.isfile(path):
        return b""
    with open(path, "rb") as file:
        return codecs.BOM_UTF8 if file.read(3) == codecs.BOM_UTF8 else b""


def _run(path: Path, language: str) -> tuple[int, str]:
    # The module behind the udvalidate script, which need not be on PATH. -P keeps the user's folder off sys.path.
    command = [sys.executable, "-P", "-m", "udtools.cli", "--level", "2", "--coref", f"--lang={language}"]
    result = subprocess.run(
        [*command, "--max-err", "0", "--no-warnings", str(path)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8"},
        check=False,
    )
    return result.returncode, result.stdout.decode("utf-8", "replace")


def _problems(status: int, output: str, name: str) -> list[DataError]:
    lines = output.strip().split("\n")
    problems = [
        DataError(f"udvalidate {match[2]}: {match[3].strip()}", name, int(match[1]) if match[1].isdecimal() else None)
        for match in map(_INCIDENT.match, lines)
        if match
    ]
    problems.sort(key=lambda problem: problem.line or 0)
    if status and not (problems and lines[-1].startswith("*** FAILED")):
        cause = f"udvalidate stopped early with status {status} ({lines[-1][:200]}); mend the rest and run it again"
        problems.append(DataError(cause, name))
    return problems
