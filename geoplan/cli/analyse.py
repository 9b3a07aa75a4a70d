"""Runs any declared analysis from files."""

from __future__ import annotations

import argparse
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from geoplan.analyses import get_analysis
from geoplan.analyses.declaration import Analysis
from geoplan.analyses.options import Option
from geoplan.cli.arguments import READING_OPTIONS, Parser, given_options, reading_options
from geoplan.cli.console import Console
from geoplan.cli.delivery import deliver
from geoplan.cli.own_files import files_named, refuse_input_as_output
from geoplan.monitor import Monitor
from geoplan.parallel import open_executor
from geoplan.tables import read_study, read_table
from geoplan.tables.schema import ReadOptions

if TYPE_CHECKING:
    from pandas import DataFrame

# These belong to the machine, not to the question, so no saved scenario holds them.
_POOL_OPTIONS = (
    Option(
        "workers",
        "Processes",
        "How many local processes solve them. Default: one per core, where that saves time.",
        "integer",
        minimum=1,
        maximum=512,
    ),
    Option("scheduler", "Cluster", "Solve them on the Dask cluster at this address.", "text"),
)


def parser_for(analysis: Analysis) -> Parser:
    parser = Parser(analysis.name, analysis.help)
    in_study = [wanted.name for wanted in analysis.inputs if wanted.in_study]
    if in_study:
        parser.add_argument(
            "study",
            metavar="STUDY",
            help=f"A folder, workbook or GeoPackage with the tables {', '.join(in_study)}.",
        )
    tables = parser.add_argument_group("tables")
    for wanted in analysis.inputs:
        text = wanted.spec.help.replace("%", "%%")
        if wanted.positional:
            count = None if wanted.required else "?"
            parser.add_argument(wanted.name, metavar=wanted.name.upper(), help=text, nargs=count)
        else:
            tables.add_argument(
                "--" + wanted.name.replace("_", "-"),
                metavar="FILE",
                required=wanted.required and not wanted.in_study,
                help=text,
            )
    parser.add_options(analysis.options)
    parser.add_options(READING_OPTIONS, "reading files")
    parser.add_output()
    if any(option.name == "vary" for option in analysis.options):
        parser.add_options(_POOL_OPTIONS, "many scenarios")
    if analysis.name == "locate":
        # No declared option, because a saved scenario must never name a file to write.
        parser.add_argument("--mps", metavar="FILE", help="Also write the plain MILP as MPS.")
    return parser


def run(name: str, arguments: list[str], console: Console) -> int:
    analysis = get_analysis(name)
    parsed = parser_for(analysis).parse_args(arguments)
    options = given_options(parsed, analysis.options)
    plane = analysis.check_options(options).get("distance") == "plane"
    named = (
        getattr(parsed, key, None) for key in ("study", "roads", *(w.name for w in analysis.inputs))
    )
    inputs = files_named(named)
    refuse_input_as_output(parsed.output, inputs, "-o")
    refuse_input_as_output(getattr(parsed, "mps", None), inputs, "--mps")
    with console.job() as monitor:
        tables = _read_tables(analysis, parsed, reading_options(parsed, plane=plane), monitor)
        if getattr(parsed, "mps", None):
            _write_mps(analysis, tables, options, monitor, Path(parsed.mps))
        with _executor(parsed) as executor:
            result = analysis.run(tables, options, monitor, executor=executor)
    return deliver(result, parsed.output, console, inputs)


def _executor(parsed: argparse.Namespace) -> AbstractContextManager[Executor | None]:
    workers, scheduler = (o.check(getattr(parsed, o.name, None)) for o in _POOL_OPTIONS)
    return open_executor(workers, scheduler) if workers or scheduler else nullcontext()


def _read_tables(
    analysis: Analysis, parsed: argparse.Namespace, reading: ReadOptions, monitor: Monitor
) -> dict[str, DataFrame]:
    files = {w.name: path for w in analysis.inputs if (path := getattr(parsed, w.name))}
    tables: dict[str, DataFrame] = {}
    if specs := [w.spec for w in analysis.inputs if w.in_study and w.name not in files]:
        tables.update(read_study(parsed.study, specs, reading, monitor=monitor))
    for wanted in analysis.inputs:
        if wanted.name in files:
            tables[wanted.name] = read_table(
                files[wanted.name], wanted.spec, reading, monitor=monitor
            )
    return tables


def _write_mps(
    analysis: Analysis,
    tables: dict[str, DataFrame],
    options: dict[str, object],
    monitor: Monitor,
    path: Path,
) -> None:
    from geoplan.analyses.locate.setting import build_setting
    from geoplan.location import write_mps
    from geoplan.report.atomic import replacing

    problem = build_setting(analysis.request(tables, options, monitor)).problem
    with replacing(path) as temporary:
        write_mps(problem, temporary)
