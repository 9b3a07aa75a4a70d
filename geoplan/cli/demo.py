"""`geoplan demo`."""

from __future__ import annotations

import textwrap
from dataclasses import asdict

from geoplan.cli import scenarios
from geoplan.cli.console import Console
from geoplan.cli.parser import Parser
from geoplan.study import copy_example, list_examples, load_example


def make_parser() -> Parser:
    parser = Parser(
        "demo", "Solve a bundled example. It needs no network.", ["-o out", "waste --copy mine"]
    )
    parser.add_argument(
        "name", metavar="NAME", nargs="?", help="The example. Default: the first one listed."
    )
    parser.add_argument("--list", action="store_true", help="List the examples.")
    parser.add_argument(
        "--copy",
        metavar="PLACE",
        help="Copy its files to this folder as templates, or its tables to this .xlsx workbook.",
    )
    scenarios.add_arguments(parser)
    return parser


def run(arguments: list[str], console: Console) -> int:
    parsed = make_parser().parse_args(arguments)
    examples = list_examples()
    name = parsed.name or examples[0].name
    if parsed.list:
        lines = "\n".join(f"{example.name:<20}{example.title}" for example in examples)
        console.answer(lines, {"examples": list(map(asdict, examples)), "warnings": []})
        return 0
    if parsed.copy:
        files = list(map(str, copy_example(name, parsed.copy)))
        console.answer("\n".join(files), {"files": files, "warnings": []})
        return 0
    study = load_example(name)
    console.tell(f"{study.title}\n{textwrap.fill(study.description, 100)}\n")
    _, code = scenarios.solve_scenarios(study, parsed, console, trusted=False)
    if parsed.output is None:
        console.tell("\nAdd -o DIR for the map and the report, or see it all with `geoplan gui`.")
    return code
