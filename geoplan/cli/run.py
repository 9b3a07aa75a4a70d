"""`geoplan run`."""

from __future__ import annotations

from geoplan.api.running import files_named, refuse_input_as_output
from geoplan.cli import scenarios
from geoplan.cli.console import Console
from geoplan.cli.parser import Parser
from geoplan.errors import InputError
from geoplan.study import open_study, save_study


def make_parser() -> Parser:
    parser = Parser(
        "run", "Solve a saved study's scenarios again, with no window.", ["study.gpkg -o out"]
    )
    parser.add_argument(
        "study", metavar="STUDY", help="A saved study, or a copied example's folder."
    )
    parser.add_argument("--save", action="store_true", help="Keep the new results in the study.")
    parser.add_argument(
        "--trust", action="store_true", help="Let the study's scenarios go online, to fetch roads."
    )
    scenarios.add_arguments(parser)
    return parser


def run(arguments: list[str], console: Console) -> int:
    parsed = make_parser().parse_args(arguments)
    if parsed.save and not parsed.study.lower().endswith(".gpkg"):
        raise InputError("Only a saved study keeps results.", "Use -o DIR.", source="--save")
    refuse_input_as_output(parsed.output, files_named([parsed.study]), "-o")
    study = open_study(parsed.study)
    results, code = scenarios.solve_scenarios(study, parsed, console, trusted=parsed.trust)
    if parsed.save:
        for name, result in results.items():
            study = study.with_result(name, result)
        save_study(study, parsed.study)
        console.tell(f"Saved the results in {parsed.study}.")
    return code
