"""Finds the command, runs it, and turns every ending into a message and an exit code.

Nothing heavy is imported until a command is chosen, so that `geoplan --help` answers at once.
"""

from __future__ import annotations

import atexit
import difflib
import gc
import io
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module

from geoplan import __version__
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.cli.console import BAD_INPUT, FAULT, NO_PLAN, Console
from geoplan.errors import GeoplanError, InputError, PlanCheckError, Stopped

# Each is a module of this package with the functions `make_parser()` and `run(arguments, console)`.
TOOLS = {
    "demo": "solve a bundled example, or copy its files as templates",
    "gui": "open the window",
    "run": "solve a saved study's scenarios again",
    "matrix": "write the distances between two tables of places",
}


def overview() -> str:
    commands = {**TOOLS, **{name: entry.summary for name, entry in CATALOGUE.items()}}
    return "\n".join(
        [
            "usage: geoplan COMMAND ...",
            "",
            "Where should our warehouses, collection points and routes be?",
            "",
            "commands:",
            *(f"  {name:<21}{summary}" for name, summary in commands.items()),
            "",
            "Try `geoplan demo`. `geoplan COMMAND --help` lists a command's options.",
            "Exit codes: 0 with a result, 2 for bad input, 3 when there is no plan.",
        ]
    )


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        # In a small run, collecting garbage among freshly loaded modules takes a tenth of the time.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show a town's name must not end the run.
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write to a file or a pipe in a code page that lacks "≥" and "ł".
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="replace")
    console = Console(json="--json" in words)
    try:
        return _dispatch(words, console)
    except (Stopped, KeyboardInterrupt):
        return console.fail(Stopped(), NO_PLAN)
    except PlanCheckError as error:
        return console.fail(error, NO_PLAN)
    except GeoplanError as error:
        return console.fail(error, BAD_INPUT)
    except MemoryError:
        remedy = "Close other programs, merge nearby customers or use fewer candidates."
        return console.fail(InputError("The memory ran out.", remedy), BAD_INPUT)
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted; keep Python quiet at exit too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if os.environ.get("GEOPLAN_DEBUG"):
            traceback.print_exc()
        fault = GeoplanError(
            f"geoplan has a fault of its own here ({type(error).__name__}: {error}). "
            "Set GEOPLAN_DEBUG=1 for the details, and please report them."
        )
        return console.fail(fault, FAULT)


def _dispatch(words: list[str], console: Console) -> int:
    if not words or words[0] in ("-h", "--help", "help") or words[1:] in _help_on_group(words[0]):
        print(overview())
        return 0
    if words[0] == "--version":
        print(f"geoplan {__version__}")
        return 0
    if words[0] in TOOLS:
        return int(import_module(f"geoplan.cli.{words[0]}").run(words[1:], console))
    for length in (1, 2):
        if (name := " ".join(words[:length])) in CATALOGUE:
            return int(import_module("geoplan.cli.analyse").run(name, words[length:], console))
    known = [*TOOLS, *CATALOGUE]
    group = [name for name in known if name.startswith(f"{words[0]} ")]
    close = group or difflib.get_close_matches(words[0], known) or known
    typed = " ".join(words[: 2 if group else 1])
    raise InputError(f'There is no command "{typed}".', f"Try: {', '.join(close)}.")


def _help_on_group(word: str) -> list[list[str]]:
    return [["-h"], ["--help"]] if any(n.startswith(f"{word} ") for n in CATALOGUE) else []
