"""Checks a release's zip and unpacks it, trusting nothing in it."""

from __future__ import annotations

import hashlib
import stat
import tempfile
import zlib
from pathlib import Path, PureWindowsPath
from zipfile import BadZipFile, ZipFile, is_zipfile

from corefsys.data import limits
from corefsys.data.errors import DataError


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def unpack(archive: Path, data_dir: Path, sha256: str | None, name: str) -> list[Path]:
    """Unpack into ``data_dir`` and return the archive's files there. Each appears whole, and none is replaced.

    The repository's "download all" button wraps the release in a second zip; ``sha256`` may be that of either.
    ``name`` is what errors call the archive.
    """
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".unpacking-", dir=data_dir) as scratch:
            folder = _extract_release(archive, Path(scratch), sha256 and sha256.lower().removeprefix("sha256:"), name)
            moves = {path: data_dir / path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file()}
            for path, target in moves.items():
                if target.exists() and sha256_of(target) != sha256_of(path):
                    raise DataError(f"differs from its copy in {name}; move it, or use another folder", str(target))
            for path, target in moves.items():
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
            return list(moves.values())
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise DataError(f"is not a usable zip archive ({error}); download it again", name) from None
    except OSError as error:
        raise DataError(f"cannot be unpacked into {data_dir} ({error.strerror})", name) from None


def _extract_release(archive: Path, scratch: Path, sha256: str | None, name: str) -> Path:
    digests = [sha256_of(archive)]
    inner = _inner_archive(archive) if is_zipfile(archive) else None
    if inner:
        _extract(archive, scratch / "outer", name)
        archive = scratch / "outer" / inner
        digests.append(sha256_of(archive))
    if sha256 and sha256 not in digests:
        cause = f"has the SHA-256 checksum {digests[-1]}, not {sha256}; download it again, or give the right checksum"
        raise DataError(cause, name)
    _extract(archive, scratch / "release", name)
    if not any((scratch / "release").rglob("*.conllu")):
        raise DataError("holds no .conllu file; give a CorefUD release or a shared task's zip", name)
    return scratch / "release"


def _inner_archive(archive: Path) -> str | None:
    with ZipFile(archive) as file:
        members = file.namelist()
    inner = [member for member in members if member.endswith(".zip")]
    return inner[0] if len(inner) == 1 and not any(member.endswith(".conllu") for member in members) else None


def _extract(archive: Path, folder: Path, name: str) -> None:
    with ZipFile(archive) as file:
        for member in file.infolist():
            # Windows paths know both separators, and drives.
            path = PureWindowsPath(member.filename)
            if path.anchor or ".." in path.parts or stat.S_ISLNK(member.external_attr >> 16):
                raise DataError(f"its member {member.filename!r} points outside its folder; do not trust it", name)
        # zipfile never reads more than a member's stated size.
        if sum(member.file_size for member in file.infolist()) > limits.UNPACKED_BYTES:
            raise DataError("unpacks to more than the limit of 20 GB; check that it is the right archive", name)
        file.extractall(folder)
