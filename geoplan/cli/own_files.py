"""Keeps a command from writing over what it reads."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from geoplan.errors import InputError


def files_named(arguments: Iterable[str | None]) -> list[Path]:
    """The files and folders that exist among these, each perhaps followed by #SHEET."""
    texts = [text for text in arguments if text]
    cuts = (text[:at] for text in texts for at, sign in enumerate(f"{text}#") if sign == "#")
    return [Path(cut) for cut in cuts if os.path.exists(cut)]  # noqa: PTH110  (never raises)


def refuse_input_as_output(output: str | None, inputs: Iterable[Path], flag: str) -> None:
    if output and Path(output) in files_named([output]) and any(map(Path(output).samefile, inputs)):
        problem = "This is an input of the run, which the output would spoil."
        raise InputError(problem, "Choose another name.", source=flag, value=output)
