"""What the CRAC shared tasks ask of a submission."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from corefsys.data.document import Document
from corefsys.data.errors import DataError
from corefsys.data.files import read
from corefsys.data.official import official_problems
from corefsys.data.validation import validate


def input_files(folder: Path) -> list[Path]:
    if not (paths := sorted(folder.glob("*.conllu"))):
        raise DataError("holds no .conllu file; give the folder of the task's unzipped input", str(folder))
    return paths


def rejections(prediction: Path, source: Path, encoding: str | None = None) -> list[DataError]:
    """Why the organisers would reject ``prediction`` as the answer to ``source``. Its name gives the language."""
    problems = _first_difference(prediction, source, encoding) + official_problems(prediction)
    # Our own checks add what the official ones miss; after their complaints they would only echo them.
    return problems or validate(prediction, "corefud")


def _first_difference(prediction: Path, source: Path, encoding: str | None) -> list[DataError]:
    ends = ("the end of the file", 0)
    pairs = zip_longest(_fixed(read(prediction)), _fixed(read(source, encoding=encoding)), fillvalue=ends)
    for (found, line), (wanted, source_line) in pairs:
        if found != wanted:
            return [DataError(f"has {found} where {source}:{source_line} has {wanted}", str(prediction), line)]
    return []


def _fixed(documents: Sequence[Document]) -> Iterator[tuple[str, int]]:
    """What a system must leave as it is, with its line."""
    for document in documents:
        yield f"document {document.id}", document.line_number
        for sentence in document.sentences:
            yield f"sentence {sentence.id}", sentence.line_number
            yield from ((f"the word {word.form!r}", word.line_number) for word in sentence.words)


def flat_zip(paths: Sequence[Path]) -> bytes:
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for path in paths:
            archive.write(path, path.name)
    return content.getvalue()
