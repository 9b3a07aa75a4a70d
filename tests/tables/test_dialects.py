"""Every kind of table gives the same values from an untidy file as from a clean one."""

import csv
import os
import random

import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.errors import InputError
from geoplan.tables import find_column
from tests.tables.dialects import Dialect, read


def every_table():
    """Each distinct declaration that any analysis reads."""
    specs = [wanted.spec for name in CATALOGUE for wanted in get_analysis(name).inputs]
    return list(dict.fromkeys(specs))


def made_up(spec, seed):
    chance = random.Random(seed)

    def value(column, row):
        if column.choices:
            return chance.choice(column.choices)
        if column.kind == "text":
            return f"{chance.choice(['Łódź', 'Żary; Śląsk', 'Kraków, Dębniki', '007'])} {row}"
        if column.kind == "ratio":
            return chance.choice(["1/3", "1/7", 5, 0.5])
        low = column.minimum or 0
        high = low + 10 ** chance.randint(1, 7) if column.maximum is None else column.maximum
        return round(chance.uniform(low, high), chance.choice([0, 1, 2, 3]))

    columns = {c.name: [value(c, row) for row in range(5)] for c in spec.columns}
    if spec.located != "no":
        columns["lon"] = [round(chance.uniform(15, 23), 4) for _ in range(5)]
        columns["lat"] = [round(chance.uniform(50, 54), 3) for _ in range(5)]
    if spec.identified:
        columns = {"id": ["007", "Łódź", "Świętochłowice", "NA", "1.10"], **columns}
    columns["extra_cost"] = [1234.5, 0.25, 17, 2500, 3]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def assert_read_back(folder, spec, header, body, seed):
    with (folder / "clean.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *body])
    plane = "x" in header
    clean = read(folder / "clean.csv", spec, plane=plane)[0]
    dialect = Dialect(seed)
    path = dialect.write(folder, header, body, spec)
    try:
        untidy = read(path, spec, plane=plane)[0]
    except InputError as error:
        assert "--decimal" in error.remedy, vars(dialect)
        untidy = read(path, spec, plane=plane, decimal=dialect.decimal)[0]
    untidy.columns = [find_column(clean, name) for name in untidy.columns]
    pd.testing.assert_frame_equal(
        untidy.reset_index(drop=True), clean.reset_index(drop=True), check_exact=True, obj=seed
    )
    return clean


@pytest.mark.parametrize(
    ("number", "spec"), list(enumerate(every_table())), ids=lambda s: getattr(s, "name", s)
)
def test_every_declared_table_in_random_dialects(tmp_path, number, spec):
    for seed in range(100 * number, 100 * number + int(os.environ.get("GEOPLAN_DIALECTS", 2))):
        header, body = made_up(spec, seed)
        clean = assert_read_back(tmp_path, spec, header, body, seed)
        for column in spec.columns:
            if column.kind != "ratio":
                assert clean[column.name].tolist() == [r[header.index(column.name)] for r in body]


@pytest.mark.parametrize("seed", range(8))
def test_wide_and_square_matrices_in_random_dialects(tmp_path, seed):
    specs = {spec.name: spec for spec in every_table()}
    body = [["007", 1250.5, "", 3], ["Łódź", 0.125, 2000, 4], ["9", 7, 8.25, ""]]
    assert_read_back(tmp_path, specs["matrix"], ["", "Żary", "12", "B"], body, seed)
    body = [["cost", 1, 3, "1/5"], ["time", "1/3", 1, 0.5], ["łąka", 5, 2, 1]]
    assert_read_back(tmp_path, specs["comparisons"], ["", "cost", "time", "łąka"], body, seed)


def test_a_file_from_polish_excel(read_text):
    table, told = read_text(
        "Klienci 2026;;;\r\n;;;\r\nNazwa;Szerokość;LNG; Popyt (t) \r\n"
        "Łódź;51,759;19,456;1 250,5\r\n;;;\r\nGdańsk;54,352;18,6466;1.250\r\nRazem;;;2 500,5\r\n",
        saved_as="cp1250",
    )
    assert table["id"].tolist() == ["Łódź", "Gdańsk"]
    assert table["demand"].tolist() == [1250.5, 1250]
    assert table.geometry.x.tolist() == [19.456, 18.6466]
    assert table.index.tolist() == [4, 6]
    said = " ".join(told.warnings + told.notes)
    for guess in ("cp1250", "semicolon", "row 3", "decimal comma", "1.250", "Popyt", "Razem"):
        assert guess in said
