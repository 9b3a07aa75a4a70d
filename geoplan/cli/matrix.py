"""`geoplan matrix`, whose output is one file."""

from __future__ import annotations

from pathlib import Path

from geoplan.api.running import refuse_input_as_output
from geoplan.cli.arguments import AnalysisParser
from geoplan.cli.console import Console
from geoplan.distance_matrix import ANALYSIS
from geoplan.errors import InputError
from geoplan.report import write_csv, write_workbook


def make_parser() -> AnalysisParser:
    return AnalysisParser(ANALYSIS, output="The .csv or .xlsx file to write.")


def run(arguments: list[str], console: Console) -> int:
    job = make_parser().call(arguments)
    path = Path(job.given["output"])
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(
            "A matrix is one file.", "End it in .csv or .xlsx.", source="-o", value=path
        )
    refuse_input_as_output(path, job.files, "-o")
    with console.job() as monitor:
        result = job.run(job.read_tables(monitor), monitor)
    table = result.table("matrix").reset_index(allow_duplicates=True)
    if path.suffix.lower() == ".csv":
        write_csv(table, path)
    else:
        write_workbook({"matrix": table}, path)
    console.answer(
        "\n".join([f"Wrote {result.title} to {path}.", *result.notes, *result.credits]),
        {"file": str(path), **result.to_dict()},
    )
    for warning in result.warnings:
        console.tell(f"Warning: {warning}")
    return 0
