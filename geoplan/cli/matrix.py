"""`geoplan matrix`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from geoplan.analyses.declaration import Request
from geoplan.analyses.travel_options import TRAVEL_OPTIONS, travel_for
from geoplan.cli.arguments import READING_OPTIONS, Parser, given_options, reading_options
from geoplan.cli.console import Console
from geoplan.cli.own_files import files_named, refuse_input_as_output
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.report import write_csv, write_workbook
from geoplan.tables import read_table
from geoplan.tables.schema import TableSpec

_PLACES = TableSpec("places", "Places, each with an id.", located="required", identified=True)
_OPTIONS = [option for option in TRAVEL_OPTIONS if option.name != "towards_site"]


def run(arguments: list[str], console: Console) -> int:
    parser = Parser(
        "matrix",
        "Write the distances between two tables of places: a row per origin and a column per "
        "destination, empty where there is no way. For locate's --matrix, give the customers as "
        "ORIGINS, the sites as DESTINATIONS, and --reverse.",
    )
    parser.add_argument("origins", metavar="ORIGINS")
    parser.add_argument("destinations", metavar="DESTINATIONS")
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="A .csv or .xlsx.")
    parser.add_argument("--json", action="store_true", help="Print one JSON object instead.")
    way = parser.add_mutually_exclusive_group()
    way.add_argument("--reverse", action="store_true", help="Measure from destination to origin.")
    way.add_argument(
        "--towards-site", action="store_true", help="Measure from origin to destination (default)."
    )
    parser.add_options(_OPTIONS)
    parser.add_options(READING_OPTIONS, "reading files")
    parsed = parser.parse_args(arguments)
    path = Path(parsed.output)
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(
            "A matrix is one file.", "End it in .csv or .xlsx.", source="-o", value=path
        )
    inputs = files_named([parsed.origins, parsed.destinations])
    refuse_input_as_output(parsed.output, inputs, "-o")
    given = given_options(parsed, _OPTIONS)
    options = {option.name: option.check(given.get(option.name)) for option in TRAVEL_OPTIONS}
    # The origins take the customers' part, so their trips are those towards the site.
    options["towards_site"] = not parsed.reverse
    reading = reading_options(parsed, plane=options["distance"] == "plane")
    with console.job() as monitor:
        origins, destinations = (
            read_table(getattr(parsed, name), replace(_PLACES, name=name), reading, monitor=monitor)
            for name in ("origins", "destinations")
        )
        check_limit("matrix_cells", len(origins) * len(destinations))
        travel = travel_for(
            Request({"customers": origins, "sites": destinations}, options, monitor)
        )
        distances = travel.matrix(origins, destinations, monitor=monitor)
    if travel.mode == "road":
        monitor.note(
            "Trips run from destination to origin."
            if parsed.reverse
            else "Trips run from origin to destination. With customers as origins, that is "
            "locate's --towards-site; add --reverse for its default, from site to customer."
        )
    if unreachable := int(np.isinf(distances).sum()):
        monitor.warn(f"{unreachable:,} pairs have no way between them; their cells are empty.")
    table = pd.DataFrame(
        np.where(np.isinf(distances), np.nan, distances), columns=destinations["id"]
    )
    table.insert(0, "id", origins["id"].to_numpy(), allow_duplicates=True)
    if path.suffix.lower() == ".csv":
        write_csv(table, path)
    else:
        write_workbook({"matrix": table}, path)
    rows, columns = distances.shape
    done = f"Wrote {rows:,} × {columns:,} distances in {travel.unit} to {path}."
    content = {"file": str(path), "unit": travel.unit, "unreachable": unreachable}
    console.answer(
        "\n".join([done, *monitor.notes, *travel.credits]),
        {**content, "warnings": monitor.warnings, "notes": monitor.notes},
    )
    for warning in monitor.warnings:
        console.tell(f"Warning: {warning}")
    return 0
