"""Order lines become customers."""

import zipfile

import pandas as pd
import pytest

import geoplan as library
from geoplan.errors import InputError
from geoplan.geo.distances import geodesic_km
from geoplan.tables import CUSTOMERS, SITES, positions_of, read_raw, read_study, review
from geoplan.tables.demand import demand_columns, quantity_columns
from tests.cli.conftest import geoplan  # noqa: F401 (a fixture)
from tests.shared_data import CASES
from tests.tables.dialects import read, write_xlsx

ORDERS = CASES / "orders"
LINES = (
    "Customer No,Product,lon,lat,kg,Unit price\n"
    "a,pipe,21,52,10,5\nb,pipe,21,52,4,5\na,valve,21,52,2.5,7\na,pipe,21,52,-3,5\nc,pipe,19,50,1,5"
)


def test_a_year_of_orders_gives_its_customers_and_their_optimum(geoplan):  # noqa: F811
    table, told = read(ORDERS / "orders.csv")
    truth = pd.read_csv(ORDERS / "true_places.csv", index_col="id").loc[table["id"]]
    assert len(table) == 300
    assert table["Weight (kg)"].tolist() == pytest.approx(truth["kg"].tolist())
    assert geodesic_km(positions_of(table), truth[["lon", "lat"]].to_numpy()).max() < 5
    assert any("25 negative lines" in note for note in told.notes)
    plan = geoplan("locate --open 3 --json", ORDERS / "orders.csv").json
    assert sorted(site["id"] for site in plan["sites"]) == ["K1172", "K1222", "K1276"]
    assert plan["objective"] == pytest.approx(351_479_556, rel=0.005)


@pytest.mark.parametrize(
    ("group_by", "expected"),
    [
        ((), {"a": 9.5, "b": 4, "c": 1}),
        (("customer no",), {"a": 9.5, "b": 4, "c": 1}),
        (("place",), {"1": 13.5, "2": 1}),
        (("Product",), {"pipe": 11, "valve": 2.5, "pipe (2)": 1}),
        (("id", "Product"), {"a / pipe": 7, "b / pipe": 4, "a / valve": 2.5, "c / pipe": 1}),
    ],
)
def test_lines_are_summed_by_their_columns_and_place(read_text, group_by, expected):
    table, _ = read_text(LINES, group_by=group_by)
    assert dict(zip(table["id"], table["kg"], strict=True)) == expected
    assert table["order_lines"].sum() == 5
    assert set(table.get("Unit price", ())) <= {5, 7}


def test_the_command_and_python_take_group_by(geoplan, tmp_path):  # noqa: F811
    (tmp_path / "o.csv").write_text(LINES)
    assert len(geoplan("locate o.csv --open 1 --group-by place --json").json["assignments"]) == 2
    assert "no column" in geoplan("locate o.csv --open 1 --group-by Colour").err
    plan = library.locate(pd.read_csv("o.csv"), open=1, group_by=["place"])
    assert plan.sites["kg"].item() == 13.5


def test_what_may_surprise_gets_a_warning(read_text):
    table, told = read_text("id,lon,lat,demand\na,21,52,1\na,21,52,-3\na,20,51,2")
    assert table[["id", "demand"]].to_numpy().tolist() == [["a", 0], ["a (2)", 2]]
    assert "outweigh" in told.warnings[0]
    assert "several places" in told.warnings[1]


def test_a_line_without_its_town_stays_with_its_customer(read_text):
    table, told = read_text("id,zip,town,kg\na,05090,,1\na,05-090,Janki,2\nb,26-600,Radom,4")
    assert (table["kg"].tolist(), told.warnings) == ([3, 4], [])
    assert table["placed_at"].iloc[0].startswith("Janki")


def test_a_credit_note_shows_that_rows_of_one_name_are_lines(read_text):
    assert read_text("Customer,lon,lat,kg\nx,21,52,5\nx,21,52,-1")[0]["kg"].tolist() == [4]


def test_what_is_no_order_line_is_still_refused(read_text):
    with pytest.raises(InputError, match="0 or more"):
        read_text("id,demand\na,1\nb,-1")
    with pytest.raises(InputError, match=r"row 3.*Row 2 has the same id"):
        read_text("id,capacity\na,1\na,1", SITES)
    with pytest.raises(InputError, match=r"row 3.*not a number"):
        read_text("id,kg\na,1\na,2 t")


def test_a_preview_leaves_out_a_bad_line_and_keeps_its_customer(tmp_path):
    (tmp_path / "o.csv").write_text("id,demand\na,x\na,2\na,3")
    found = review(read_raw(tmp_path / "o.csv"), CUSTOMERS)
    assert ([p.row for p in found.problems], found.table["demand"].tolist()) == ([2], [5])


def test_sheets_are_known_by_their_names(tmp_path):
    head = ["id", "lon", "lat"]
    sheets = {"Orders 2026": [head, ["k", 21, 52]], "Warehouses": [head, ["w", 20, 51]]}
    path = write_xlsx(tmp_path / "a.xlsx", **sheets)
    assert [read(path, spec)[0]["id"].item() for spec in (CUSTOMERS, SITES)] == ["k", "w"]
    assert read_study(path, [SITES])["sites"]["id"].item() == "w"


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_workbooks(tmp_path, suffix):
    path = CASES / "workbooks" / f"orders.{suffix}"
    table, _ = read(path)
    assert table[["id", "kg"]].to_numpy().tolist() == [["007", 12.5], ["K2", 4]]
    assert positions_of(table)[0] == pytest.approx([21.01, 52.23], abs=0.05)
    assert read(path, SITES)[0]["id"].item() == "Łódź DC"
    (cut := tmp_path / path.name).write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="cannot be read"):
        read(cut)


def test_an_xls_that_is_text_is_read_and_a_web_page_is_explained(read_text):
    assert read_text("id\tdemand\na\t2", name="a.xls")[0]["demand"].item() == 2
    with pytest.raises(InputError, match="web page"):
        read_text("<html><table>", name="a.xls")


def test_an_ods_that_unfolds_too_far_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<t:table xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0">'
            '<t:table-row t:number-rows-repeated="1000000">'
            '<t:table-cell t:number-columns-repeated="1000"><p>x</p></t:table-cell>'
            "</t:table-row></t:table>",
        )
    with pytest.raises(InputError, match="25,000,000"):
        read(tmp_path / "a.ods")


def test_an_export_in_the_manner_of_sap(tmp_path):
    (path := tmp_path / "lines.csv").write_text(
        "Kundennr.;lon;lat;Bruttogewicht;Gewichtseinheit;Gewinn\n"
        "0100;8,7;50,1;1.250,00;KG;5\n0100;8,7;50,1;120,00-;kg;-9\n0102;8,5;47,4;2,5;TO;1"
    )
    table, told = read(path)
    assert demand_columns(table) == ["Bruttogewicht"]
    assert table["Bruttogewicht"].tolist() == [1130, 2.5]
    assert "Kundennr." not in quantity_columns(table) and "Gewinn" not in table
    assert any('holds the units "kg" and "to"' in text for text in told.warnings)


@pytest.mark.parametrize("units", [("KG", "kg."), ("4", "2B")])
def test_one_unit_or_the_units_of_a_building_cause_no_warning(tmp_path, units):
    (path := tmp_path / "lines.csv").write_text(
        "id,lon,lat,Pallets/wk,Unit\na,8.7,50.1,4,{}\nb,8.5,47.4,3,{}".format(*units)
    )
    table, told = read(path)
    assert demand_columns(table) == ["Pallets/wk"] and not told.warnings
