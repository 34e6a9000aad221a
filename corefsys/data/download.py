"""Gets a release into a data folder, from its address or from a local zip."""

from __future__ import annotations

import logging
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from corefsys.data.archive import unpack
from corefsys.data.errors import DataError
from corefsys.data.releases import Release

logger = logging.getLogger(__name__)

ATTEMPTS = 3
_TIMEOUT_SECONDS = 60

OnBytes = Callable[[int, int], None]
"""Hears of the bytes received so far and of those expected, which are 0 if the server does not say."""


def fetch(
    release: Release, data_dir: Path, source: str | None, sha256: str | None, on_bytes: OnBytes | None = None
) -> list[Path]:
    """Download, check and unpack. Returns the unpacked files.

    ``source`` is a URL or a zip to use instead of the release's address. It is held to ``sha256`` alone, since it may
    be a shared task's zip and no release.
    """
    if source is None:
        source, sha256 = release.url, sha256 or release.sha256
    if not sha256:
        logger.warning("no checksum is known for %s, so it is not verified", source)
    if urlsplit(source).scheme not in ("http", "https"):
        if not (path := Path(source).expanduser()).is_file():
            raise DataError("is neither a file nor an http(s) address", source)
        return unpack(path, data_dir, sha256, source)
    logger.info("Downloading %s", source)
    with tempfile.TemporaryDirectory(prefix="corefsys-") as scratch:
        archive = Path(scratch, "release.zip")
        try:
            _download(source, archive, on_bytes)
        except (OSError, ValueError) as error:
            raise DataError(
                f"cannot be downloaded ({_cause(error)}). Get the zip from {release.page} and run "
                f"`corefsys download THE.zip --data-dir {data_dir}`, or give another address",
                source,
            ) from None
        return unpack(archive, data_dir, sha256, source)


def _download(url: str, target: Path, on_bytes: OnBytes | None) -> None:
    import pooch

    for attempt in range(1, ATTEMPTS + 1):
        downloader = pooch.HTTPDownloader(progressbar=_Bar(on_bytes), chunk_size=1 << 16, timeout=_TIMEOUT_SECONDS)
        try:
            downloader(url, str(target), None)
            return
        # The errors of requests are OSErrors.
        except OSError as error:
            status = getattr(getattr(error, "response", None), "status_code", 0)
            if attempt == ATTEMPTS or status in (400, 401, 403, 404, 410):
                raise
            logger.warning("the download failed (%s); trying again", _cause(error))
            time.sleep(attempt)


def _cause(error: Exception) -> str:
    response = getattr(error, "response", None)
    return f"HTTP {response.status_code}" if response is not None else type(error).__name__


class _Bar:
    """The interface that pooch expects of a progress bar."""

    def __init__(self, on_bytes: OnBytes | None) -> None:
        self.on_bytes = on_bytes
        self.total = self.done = 0

    def update(self, count: int) -> None:
        self.done += count
        if self.on_bytes:
            self.on_bytes(min(self.done, self.total or self.done), self.total)

    def reset(self) -> None:
        self.done = 0

    def close(self) -> None:
        """There is nothing to release."""
