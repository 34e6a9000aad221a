"""Randomly damaged files, which must give a result or our own error."""

import logging
import random
import re

from corefsys.data.errors import CorefsysError
from corefsys.data.files import read_source
from corefsys.data.source import Source

_TOKEN = re.compile(r"\w+|\W")
_JUNK = [*'()[]{}|-=<,.:/@#%_"\\ \t\n', "0", "1", "-1", "1.1", "3-4", "99", "9" * 5000, "²", "\u2028", "\n\n", "null"]


def damaged(text, count, seed=0):
    """``count`` copies of a text, each with up to three lines, tokens or characters dropped, doubled or replaced."""
    chance = random.Random(seed)
    splitters = (lambda whole: whole.splitlines(keepends=True), _TOKEN.findall, _TOKEN.findall, list)
    for _ in range(count):
        copy = text
        for _ in range(chance.choice((1, 1, 2, 3))):
            pieces = chance.choice(splitters)(copy) or [""]
            _edit(pieces, chance)
            copy = "".join(pieces)
        yield copy


def _edit(pieces, chance):
    at, other, junk = chance.randrange(len(pieces)), chance.randrange(len(pieces)), chance.choice(_JUNK)
    kind = chance.randrange(16)
    if kind == 15:
        del pieces[at:]
    elif kind >= 12:
        pieces[at], pieces[other] = pieces[other], pieces[at]
    else:
        pieces[at] = ("", "", pieces[at] * 2, pieces[other], junk, junk + pieces[at])[kind % 6]


def assert_survives_damage(text, format, count=10_000, seed=0, then=None):
    """Read damaged copies of a tiny file, by turns as ``format`` and as whatever is detected.

    ``then`` is called with the documents of every tenth copy that is read, and may raise our own error too.
    """
    assert read_source(Source.from_text(text))[0].format == format
    read = refused = 0
    logging.disable(logging.WARNING)
    try:
        for number, copy in enumerate(damaged(text, count, seed)):
            try:
                documents = read_source(Source.from_text(copy), format if number % 2 else None)
                read += 1
                if then and read % 10 == 0:
                    then(documents)
            except CorefsysError:
                refused += 1
            except Exception as error:
                raise AssertionError(f"copy {number} gives {error!r}:\n{copy[:3000]}") from error
    finally:
        logging.disable(logging.NOTSET)
    assert read and refused, "the damage should be neither always harmless nor always fatal"
