"""The official validator, run as a subprocess."""

import subprocess
import sys
from pathlib import Path


def validate(path, lang="ud"):
    """Run ``udvalidate --level 2 --coref`` and return the finished process, with all its output in ``stdout``."""
    command = [Path(sys.executable).with_name("udvalidate"), "--level", "2", "--coref", "--lang", lang, path]
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", check=False)


def assert_valid(path, lang="ud"):
    result = validate(path, lang)
    assert result.returncode == 0, f"udvalidate refuses {path}:\n{result.stdout[-4000:]}"
