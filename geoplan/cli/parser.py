"""The argument parser that every command starts from."""

from __future__ import annotations

import argparse
import re
import textwrap
from collections.abc import Sequence
from typing import Any, NoReturn

from geoplan.errors import InputError


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str, examples: Sequence[str] = ()) -> None:
        lines = [f"  geoplan {command} {example}".rstrip() for example in examples]
        shown = ["", f"example{'s' * (len(lines) > 1)}:", *lines] if lines else []
        super().__init__(
            f"geoplan {command}",
            description="\n".join([textwrap.fill(description, 78), *shown]),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        # A western position such as -8.6,41.1 is a value, not a flag.
        self._negative_number_matcher = re.compile(r"^-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}.", f"See `{self.prog} --help`.")


def add_output(group: Any, file_help: str | None = None) -> None:
    """-o names a folder, or with `file_help` the one file that must be written."""
    group.add_argument(
        "-o",
        "--output",
        metavar="FILE" if file_help else "DIR",
        required=bool(file_help),
        help=file_help or "Write the map layers, the tables and report.html to this folder.",
    )
    group.add_argument("--json", action="store_true", help="Print one JSON object, and no summary.")
