"""The ``corefsys`` command: picks a subcommand and turns errors into messages and exit statuses."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from corefsys import __version__
from corefsys.data.errors import CorefsysError
from corefsys.report.messages import print_error, show_warnings

# Each has a module here with add_arguments(parser) and run(arguments). Only the chosen one is imported.
COMMANDS = {
    "predict": "find mentions, zeros and entities with a trained model",
    "score": "score a response against a key, as the CorefUD scorer does",
    "ua-score": "score a response against a key, as the Universal Anaphora scorer does",
    "view": "show a file's entities, or its errors against a key, as a page or in the terminal",
    "compare": "test whether two responses differ, by a paired bootstrap over documents",
    "convert": "write a file in another format",
    "enrich": "add lemmas, tags and trees with UDPipe, and move mentions' heads to their syntactic heads",
    "validate": "report every violation of a file's format",
    "stats": "count a corpus's words, entities and mentions",
    "blind": "make shared-task input: remove coreference and empty nodes",
    "split": "cut a corpus into train, dev and test documents",
    "download": "get a CorefUD release",
    "submit": "predict a shared task's input, check it and write the zip",
}


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    parser = argparse.ArgumentParser(
        prog="corefsys",
        description="Multilingual coreference resolution for CorefUD.",
        epilog="Train a model with: python -m corefsys.train +dataset=demo",
    )
    parser.add_argument("--version", action="version", version=f"corefsys {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if argv and argv[0] == name:
            module = import_module(f"corefsys.cli.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    try:
        with show_warnings():
            status = arguments.run(arguments)
        sys.stdout.flush()
    except CorefsysError as error:
        print_error(error)
        return error.exit_status
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Keep the interpreter from failing again at its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return status or 0
