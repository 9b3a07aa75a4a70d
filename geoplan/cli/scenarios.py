"""Solves a study's scenarios one after another, for `geoplan run` and `geoplan demo`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterable
from pathlib import Path

from geoplan.cli.console import BAD_INPUT, NO_PLAN, Console
from geoplan.cli.delivery import finish
from geoplan.cli.parser import Parser, add_output
from geoplan.cli.summary import summarise
from geoplan.errors import GeoplanError, InputError, Stopped
from geoplan.results import Result
from geoplan.study import Study, run_scenario


def add_arguments(parser: Parser) -> None:
    parser.add_argument(
        "--scenario",
        metavar="NAME",
        action="append",
        help="Solve only this scenario; may be given several times. The first result goes into "
        "the output folder, and each further one into a folder of its name inside that.",
    )
    add_output(parser)


def solve_scenarios(
    study: Study, parsed: argparse.Namespace, console: Console, *, trusted: bool
) -> tuple[dict[str, Result], int]:
    """Print and write each result. One scenario's bad input does not lose the others."""
    names = [study.scenario(name).name for name in dict.fromkeys(parsed.scenario or ())]
    names = names or [scenario.name for scenario in study.scenarios]
    if not names:
        raise InputError("The study has no scenario.", "Add one in the window: geoplan gui STUDY.")
    results: dict[str, Result] = {}
    errors: dict[str, GeoplanError] = {}
    for name in names:
        with console.job() as monitor:
            try:
                results[name] = run_scenario(study, name, monitor, trusted=trusted)
            except GeoplanError as error:
                errors[name] = error
        if monitor.stopped:
            break
    if not results:
        raise next(iter(errors.values()))
    _print(results, errors, console, several=len(names) > 1)
    folders = dict(zip(names, _folders(names, parsed.output), strict=True))
    codes = {
        finish(result, folders[name], console, title=study.title, scenarios=results)
        for name, result in results.items()
    }
    for name, failure in errors.items():
        console.tell(f'Error in "{name}": {failure}')
        codes.add(NO_PLAN if isinstance(failure, Stopped) else BAD_INPUT)
    return results, min(codes - {0}, default=0)


def _print(
    results: dict[str, Result], errors: dict[str, GeoplanError], console: Console, *, several: bool
) -> None:
    texts = [
        f"── {name} ──\n{summarise(result)}" if several else summarise(result)
        for name, result in results.items()
    ]
    records = [{"name": name, **result.to_dict()} for name, result in results.items()]
    failures = [{"name": name, "error": str(error)} for name, error in errors.items()]
    console.answer("\n\n".join(texts), {**records[0], "results": records + failures})


def _folders(names: list[str], output: str | None) -> Iterable[Path | None]:
    if output is None:
        return [None] * len(names)
    # The number keeps apart names that differ only in signs which no folder's name may have.
    slugs = (re.sub(r"\W+", "-", f"{n} {name}".lower())[:60] for n, name in enumerate(names[1:], 2))
    return [Path(output), *(Path(output) / slug.strip("-") for slug in slugs)]
