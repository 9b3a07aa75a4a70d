"""What a program can see of a command: its exit code, JSON keys, files and columns."""

import contextlib
import csv
import io
import json
import shlex
import shutil
from pathlib import Path

import openpyxl
import pandas as pd

from geoplan.cli import main
from geoplan.study import Scenario, Study, save_study

INPUTS = Path(__file__).parent / "inputs"


def copy_inputs(folder):
    shutil.copytree(INPUTS, folder, dirs_exist_ok=True)
    tables = {name: pd.read_csv(INPUTS / f"{name}.csv") for name in ("sites", "customers")}
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name, index=False)
    scenarios = (
        Scenario("One", "locate", {"open": 1}),
        Scenario("Two", "locate", {"open": 2}),
        Scenario("Near", "locate", {"open": 1, "max_distance": 0.5}),
    )
    save_study(Study(tables, scenarios), folder / "study.gpkg")


def run(line):
    """The exit code and the standard output."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            code = main(shlex.split(line))
        except SystemExit as ending:
            code = ending.code
    return code, printed.getvalue()


def json_facts(value, path="json"):
    """Every key at every depth, with the kind of its value."""
    yield path
    if isinstance(value, dict):
        for key, part in value.items():
            yield from json_facts(part, f"{path}.{key}")
    elif isinstance(value, list):
        if path.endswith((".warnings", ".notes")):  # Remarks may come and go.
            return
        for part in value:
            yield from json_facts(part, f"{path}[]")
    elif value is not None:
        kinds = {str: "text", bool: "true or false"}
        yield f"{path} is {kinds.get(type(value), 'a number')}"


def file_facts(path):
    name = path.as_posix()
    yield name
    if path.suffix == ".csv":
        header = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()), [])
        yield from (f"{name}: {column}" for column in header)
    elif path.suffix == ".geojson":
        for feature in json.loads(path.read_bytes())["features"]:
            yield from (f"{name}: {column}" for column in feature["properties"])
    elif path.suffix == ".xlsx":
        for sheet in openpyxl.load_workbook(path):
            yield f"{name}#{sheet.title}"
            if sheet.title != "summary":  # It is prose, with no columns.
                yield from (f"{name}#{sheet.title}: {cell.value}" for cell in sheet[1])
    elif path.name == "result.json":
        yield from (f"{name}: {key}" for key in json.loads(path.read_bytes()))


def observe(line):
    """Run the line in the current folder. Gives its facts and its objective, if it has one."""
    code, printed = run(line)
    answer = json.loads(printed)
    facts = {f"exit code {code}", *json_facts(answer)}
    for path in [*Path().glob("out.*"), *Path().glob("out/**/*.*")]:
        facts.update(file_facts(path))
    if line.startswith("demo --list"):
        facts.update(f"example {example['name']}" for example in answer["examples"])
    # Times on roads and the bundled examples may get better; the other answers are settled.
    settled = "--roads" not in line and not line.startswith("demo")
    return facts, answer.get("objective") if settled else None
