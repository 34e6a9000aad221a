"""Sizes above which input is refused. Below them, time and memory grow in step with the input."""

LINE_LENGTH = 1_000_000
OPEN_MENTIONS = 1_000
DOCUMENT_WORDS = 5_000_000
UNPACKED_BYTES = 20_000_000_000
