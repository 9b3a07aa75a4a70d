"""Hands a result to the user: printed first, so that a failed write cannot lose it."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from geoplan.cli.console import BAD_INPUT, NO_PLAN, Console
from geoplan.cli.summary import summarise
from geoplan.errors import OutputError
from geoplan.results import Result


def deliver(result: Result, folder: str | None, console: Console, inputs: Sequence[Path]) -> int:
    """Print the result, write it where asked, and give the exit code."""
    console.answer(summarise(result), result.to_dict())
    return finish(result, folder, console, inputs=inputs)


def finish(result: Result, folder: str | Path | None, console: Console, **settings: Any) -> int:
    """`settings` are those of `write_outputs`."""
    for warning in result.warnings:
        console.tell(f"Warning: {warning}")
    if not result.has_answer:
        for cause in result.causes:
            console.tell(f"No plan: {cause.message}")
        if not result.causes:
            console.tell("No plan was found in time. Allow more with --time-limit.")
        return NO_PLAN
    return 0 if folder is None else _write(result, Path(folder), console, settings)


def _write(result: Result, folder: Path, console: Console, settings: dict[str, Any]) -> int:
    from geoplan.report import write_outputs

    try:
        written = write_outputs(result, folder, **settings)
    except OutputError as error:
        console.tell(f"Error: {error}")
        try:
            refuge = Path(tempfile.mkdtemp(prefix="geoplan-"))
            write_outputs(result, refuge)
        except (OutputError, OSError):
            console.tell("The result is printed above; --json prints all of it.")
        else:
            console.tell(f"The result is kept in {refuge} instead.")
        return BAD_INPUT
    console.tell(f"Wrote to {folder}: {', '.join(path.name for path in written)}")
    return 0
