"""Tables that were once misread, each with its right result, and others of the same kinds."""

import shutil
import sqlite3
from contextlib import closing

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.study import Scenario, Study, open_study, run_scenario, save_study
from geoplan.study.container import PARTS
from geoplan.tables import CUSTOMERS, check_table, read_raw, read_table, review
from tests.cli.conftest import geoplan  # noqa: F401 (a fixture)
from tests.shared_data import ROOT

CASES = ROOT / "tests" / "cases"
ROW = {"name": ["A", "B", "C"], "lon": [19, 20, 23], "lat": [52, 52, 52]}


@pytest.fixture
def locate(geoplan, tmp_path):  # noqa: F811
    """Runs `locate` beside a fault's files, or beside CSV files of the given texts."""

    def run(line, fault=None, *more, **texts):
        if fault:
            shutil.copytree(CASES / "faults" / fault, tmp_path, dirs_exist_ok=True)
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return geoplan(f"locate {line}", *more)

    return run


def opened(ending):
    assert ending.code == 0, ending.err
    return [site["id"] for site in ending.json["sites"]]


def solved(customers, **options):
    tables = {"customers": pd.DataFrame(customers)}
    return get_analysis("locate").run(tables, {"open": 1, **options})


def ids(result):
    return [site["id"] for site in result.data["sites"]]


def test_weight_is_the_demand_and_the_summary_says_so(locate):
    assert opened(locate("c.csv --open 1 --json", "weight-unused")) == ["C"]
    assert 'Demand is the column "weight".' in locate("c.csv --open 1").out
    assert "Every row counts 1" in locate("c.csv --open 1 --weight 1").out
    for refusal in ("--weight 1", "--column demand="):
        assert opened(locate(f"c.csv --open 1 --json {refusal}")) == ["B"]


@pytest.mark.parametrize(
    "header",
    [
        "Weight (kg)",
        "annualDemand",
        "Demand A",
        "QTY",
        "Ilość palet",
        "Liczba mieszkańców",
        "Menge",
    ],
)
def test_usual_words_for_demand(header):
    result = solved({**ROW, "zip": [1, 2, 3], header: [1, 1, 1000]})
    assert (ids(result), result.warnings) == (["C"], ())


def test_a_column_called_demand_beats_the_usual_words():
    assert ids(solved({**ROW, "demand": [9, 1, 1], "weight": [1, 1, 9]})) == ["A"]
    assert ids(solved({**ROW, "Demand 2026": [9, 1, 1], "weight": [1, 1, 9]})) == ["A"]


def test_unused_numbers_are_named_where_every_row_counts_one():
    (warning,) = solved({**ROW, "Postcode": [1, 2, 3], "bins": [1, 1, 9]}).warnings
    assert '"bins"' in warning
    assert "Postcode" not in warning


def test_several_demands_are_refused_until_one_is_chosen(locate):
    ending = locate("c.csv --open 1", "several-demands")
    assert ending.code == 2
    assert all(word in ending.err for word in ('"Demand A"', '"Demand B"', "--weight"))
    assert opened(locate("c.csv --open 1 --json --weight", None, "Demand A")) == ["East"]
    assert opened(locate("c.csv --open 1 --json --weight", None, "Demand B")) == ["West"]


@pytest.mark.parametrize(
    "pair", [("Demand (2025)", "Demand (2026)"), ("Popyt 2025", "Popyt 2026"), ("kg", "pallets")]
)
def test_other_rival_demands(pair):
    table = {**ROW, pair[0]: [9, 1, 1], pair[1]: [1, 1, 9]}
    with pytest.raises(ValueError, match="--weight"):
        solved(table)
    assert ids(solved(table, weight=pair[1])) == ["C"]


def test_a_census_layer_counts_each_row_once_and_names_its_counts():
    result = solved({**ROW, "AREA": 2.5, "POP1990": [1, 1, 900], "HOUSEHOLDS": [1, 1, 300]})
    assert ids(result) == ["B"]
    assert '"POP1990", "HOUSEHOLDS" and "AREA"' in result.warnings[0]


def test_a_study_from_before_keeps_counting_each_row_once(tmp_path):
    table = check_table(pd.DataFrame({**ROW, "weight": [1, 1, 1000]}), CUSTOMERS)
    path = tmp_path / "study.gpkg"
    save_study(Study({"customers": table}, (Scenario("s", "locate", {"open": 1}),)), path)
    assert ids(run_scenario(open_study(path), "s")) == ["C"]
    with closing(sqlite3.connect(path)) as database, database:
        old = "json_remove(value, '$.finds_demand')"
        database.execute(f"UPDATE {PARTS} SET value = {old} WHERE key = 'contents'")
    assert ids(run_scenario(open_study(path), "s")) == ["B"]


def test_a_saved_table_gains_no_places():
    saved = pd.DataFrame({"id": ["a", "b"], "cust_lat": [52, None], "cust_lon": [21, None]})
    saved.attrs["source"] = "customers"
    assert check_table(saved, CUSTOMERS).equals(saved)


def test_customer_id_and_name(locate):
    (site,) = locate("c.csv --open 1 --json", "customer-id").json["sites"]
    assert (site["id"], site["name"]) == ("K9", "Beta")
    found = review(read_raw("c.csv"), CUSTOMERS)
    assert (found.columns["id"], found.columns["name"]) == ("Customer ID", "Customer Name")
    assert {"Customer ID", "Customer Name"} <= set(found.table)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Kundennummer": ["7", "9"], "Kunde": ["a", "b"]}, ["7", "9"]),
        ({"Nr klienta": ["07", "09"]}, ["07", "09"]),
        ({"Klient": ["a", "b"]}, ["a", "b"]),
        ({"site_id": ["s", "t"]}, ["1", "2"]),
        ({"customer_id": ["k", "k"]}, ["1", "2"]),
        ({"customer_id": ["k", "l"], "name": ["a", "b"]}, ["a", "b"]),
        ({"customer_id": ["k", "l"], "name": ["a", "a"]}, ["k", "l"]),
    ],
)
def test_other_headers_of_ids(columns, expected):
    assert check_table(pd.DataFrame(columns), CUSTOMERS)["id"].tolist() == expected


def test_a_matrix_may_use_the_code_beside_the_name(locate):
    files = {"c": "Customer No,name\nk,a\nl,b\n", "m": "customer,S,T\nl,1,9\nk,2,1\n"}
    assert locate("c.csv --matrix m.csv --open 1 --json", **files).json["objective"] == 3


def test_a_matrix_that_numbers_the_rows_still_joins(locate):
    files = {"c": "Customer No,demand\nk,1\nl,10\n", "m": "customer,S\n2,1\n1,2\n"}
    assert locate("c.csv --matrix m.csv --open 1 --json", **files).json["objective"] == 12


def test_a_repeated_name(locate):
    ending = locate("c.csv --open 2 --json -o out", "repeated-name")
    assert opened(ending) == ["Alpha", "Beta"]
    served = {each["customer"]: each["site"] for each in ending.json["assignments"]}
    assert (served["Kiosk"], served["Kiosk (2)"]) == ("Alpha", "Beta")


def test_padded_ids(locate):
    line = "customers.xlsx --matrix matrix.csv --open 1 --json"
    answer = locate(line, "padded-ids").json
    assert (answer["objective"], answer["assignments"][0]["customer"]) == (5, "02494")
    assert locate(line, matrix="customer,A,B\n2494,1,5\n12010,2,6\n").json["objective"] == 5


@pytest.mark.parametrize(
    ("style", "shown"),
    [("00\\-000", "00-950"), ('"K"0000', "K0950"), ("00", "950"), ("0.0", "950")],
)
def test_a_format_changes_an_id_and_no_quantity(tmp_path, style, shown):
    book = openpyxl.Workbook()
    book.active.append(["id", "demand", "zip"])
    book.active.append([950, 950, 950])
    for cell, code in zip(book.active[2], (style, style, "00000"), strict=True):
        cell.number_format = code
    book.save(tmp_path / "c.xlsx")
    assert read_table(tmp_path / "c.xlsx", CUSTOMERS).to_numpy().tolist() == [[shown, 950, "00950"]]


def test_a_row_of_units(locate):
    ending = locate("c.csv --matrix m.csv --open 1 --json", "units-row")
    assert (opened(ending), ending.json["objective"]) == (["Leeds"], 279.5)
    tables = {"customers": pd.read_csv("c.csv"), "matrix": pd.read_csv("m.csv")}
    assert get_analysis("locate").run(tables, {"open": 1}).proof.objective == 279.5


@pytest.mark.parametrize(
    "units", [";°;°;t/rok", "-;[deg];[deg];(pallets a year)", "Einheit;;;kg", ";-;-;-"]
)
def test_other_rows_of_units(locate, units):
    text = f"name;lon;lat;demand\n{units}\nA;19,5;52;1,5\nB;20;52;1,250\n"
    assert opened(locate("c.csv --open 1 --json", c=text)) == ["A"]


def test_a_first_row_with_a_mistake_is_no_row_of_units(locate):
    assert 'value "t"' in locate("c.csv --open 1", c="name,demand\nA,t\nB,1\n").err
    assert check_table(pd.DataFrame({"id": ["km", "2"]}), CUSTOMERS)["id"].tolist() == ["km", "2"]


@pytest.mark.parametrize(
    ("mark", "encoding", "name"),
    [(None, "", "仓库"), (0x65, "cp866", "Юг"), (0x57, "cp1250", "Łódź")],
)
def test_the_code_page_mark_of_a_shapefile(locate, tmp_path, mark, encoding, name):
    shutil.copytree(CASES / "faults" / "dbf-code-page", tmp_path, dirs_exist_ok=True)
    if mark:
        data = bytearray((tmp_path / "s.dbf").read_bytes())
        data[29], data[66:70] = mark, name.encode(encoding).ljust(4)
        (tmp_path / "s.dbf").write_bytes(data)
    assert opened(locate("s.shp --open 1 --json")) == [name]


@pytest.mark.parametrize(
    ("file", "x", "y"), [("l", 19.94, 50.06), ("p", 19.94, 50.06), ("w", 19.0667, 52.0333)]
)
def test_places_under_other_headers(locate, file, x, y):
    (site,) = locate(f"{file}.csv --open 1 --json", "no-place-hint").json["sites"]
    assert (site["x"], site["y"]) == pytest.approx((x, y), abs=1e-4)


@pytest.mark.parametrize(
    "columns",
    [
        {"Customer Latitude": 52.5, "Customer Longitude": 21.25},
        {"geoLng": 21.25, "geoLat": 52.5, "city": "Berlin"},
        {"Lage": "52,5; 21,25"},
        {"pin": "(52.5 21.25)"},
        {"Położenie": "52°30'N 21°15'E"},
        {"where": "N 52 30 E 21 15"},
        {"lon_lat": "21.25,52.5"},
        {"shape": "SRID=4326;POINT(21.25 52.5)"},
    ],
)
@pytest.mark.filterwarnings("ignore:.*No CRS is stated")
def test_other_forms_of_places(columns):
    (point,) = check_table(pd.DataFrame([columns]), CUSTOMERS).geometry
    assert (point.x, point.y) == (21.25, 52.5)


def test_two_pairs_of_coordinates_are_offered_in_a_form_that_works(locate):
    ending = locate("c.csv --open 1", c="from_lat,from_lon,to_lat,to_lon\n52,21,50,20\n")
    assert ending.code == 2
    assert '--column "lat=to_lat,lon=to_lon"' in ending.err
    (site,) = locate("c.csv --open 1 --json --column lat=to_lat,lon=to_lon").json["sites"]
    assert (site["x"], site["y"]) == (20, 50)


def test_a_header_with_a_comma_can_be_chosen(locate):
    text = 'name,N,E,"Sold, net"\nA,52,19,1\nB,52,20,9\n'
    choice = "demand=Sold, net, lat=N,lon=E"
    assert opened(locate("c.csv --open 1 --json --column", None, choice, c=text)) == ["B"]


def test_places_at_sea(locate):
    (warning,) = locate("c.csv --open 1 --json", "radians").json["warnings"]
    assert "far from any land" in warning
    assert "radians" in warning
    (warning,) = solved({"lon": [-40.0, -41.0], "lat": [30.0, 31.0]}).warnings
    assert "minus sign" in warning
    assert not solved({"lon": [-64.78, -64.68], "lat": [32.29, 32.38]}).warnings  # Bermuda


def test_every_guessed_town_is_in_the_output(locate):
    # More than the note lists: each spelling is a guess of its own.
    names = [f"{town}{'.' * n}" for town in ("Paris", "Berlin") for n in range(12)]
    ending = locate("c.csv --open 1 -o out", c="\n".join(["place", *names]))
    assert "placed_at" in ending.out
    guesses = gpd.read_file("out/customers.geojson")["placed_at"]
    assert guesses.tolist() == ["Paris, Île-de-France, FR"] * 12 + ["Berlin, Berlin, DE"] * 12


def test_a_stand_in_for_no_route(locate):
    ending = locate("customers.csv --matrix matrix.csv --open 1 --json", "no-route-number")
    assert (ending.code, ending.json["status"]) == (3, "infeasible")
    assert "2147483647" in ending.json["warnings"][0]


@pytest.mark.parametrize(
    ("large", "other", "code"),
    [
        ("4294967295", 7, 3),
        ("999999", 7, 3),
        ("9999999.99", 7, 3),
        ("1.797e308", 7, 3),
        ("999999", 1000, 0),
        ("99999", 7, 0),
        ("2000000", 7, 0),
        ("3e15", 9e14, 0),
    ],
)
def test_what_is_a_stand_in(locate, large, other, code):
    matrix = f"customer,site,distance\na,A,5\na,B,{large}\nb,A,{large}\nb,B,{other}\n"
    assert locate("c.csv --matrix m.csv --open 1", c="id\na\nb\n", m=matrix).code == code


@pytest.mark.parametrize("figure", ["distance", "minutes", "unit_cost"])
def test_a_stand_in_closes_a_leg(geoplan, tmp_path, figure):  # noqa: F811
    legs = pd.DataFrame({"origin": ["P", "P", "S", "T"], "destination": ["S", "T", "c", "c"]})
    legs = legs.assign(distance=10, minutes=10, unit_cost=[1, 5, 1, 5])
    legs.loc[2, figure] = 999_999_999
    legs.to_csv("legs.csv", index=False)
    texts = {"plants": "id\nP", "sites": "id\nS\nT", "customers": "id\nc"}
    for name, text in {**texts, "demand": "customer,plant,quantity\nc,P,1"}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    ending = geoplan("design distribution . --json")
    assert (opened(ending), ending.json["objective"]) == (["T"], 10)
    assert any("999999999" in warning for warning in ending.json["warnings"])
    legs.drop(index=3).to_csv("legs.csv", index=False)
    assert geoplan("design distribution .").code == 3


@pytest.mark.parametrize(
    ("file", "count", "cost", "word"),
    [("long", 2, 5, "itself"), ("blank", 2, 5, "itself"), ("half", 1, 454, "mirrored")],
)
def test_a_matrix_with_no_diagonal_or_one_half(locate, file, count, cost, word):
    line = f"customers.csv --matrix {file}.csv --open {count} --json"
    answer = locate(line, "matrix-no-diagonal").json
    assert answer["objective"] == cost
    assert [word in warning for warning in answer["warnings"]] == [True]


@pytest.mark.parametrize(
    ("matrix", "cost"),
    [
        ("from,to,km\nA,B,4\nA,C,9\nB,C,6\n", 454),
        ("id,B,C,A\nC,6,,9\nA,,,\nB,,,4\n", 454),
        ("id,A,B,C\nA,-,4,9\nB,-,-,6\nC,-,-,-\n", 454),
        ("id,A,B,C\nA,0,4,9\nB,4,0,6\nC,,,0\n", 906),  # A true gap
        ("id,A,B,C\nA,0,4,\nB,,0,6\nC,9,,0\n", None),  # One way round
        ("id,A,B,C\nA,,4,9\nB,4,0,6\nC,9,6,0\n", 700),  # A may not serve itself
    ],
)
def test_other_halves_and_true_gaps(locate, matrix, cost):
    line = "customers.csv --matrix m.csv --open 1 --json"
    assert locate(line, "matrix-no-diagonal", m=matrix).json["objective"] == cost


@pytest.mark.parametrize("slip", ["RADOM", "Radom.", "Ｒａｄｏｍ"])
def test_a_slip_in_a_long_matrix_makes_no_second_site(locate, slip):
    matrix = f"```\ncustomer,site,distance\na,Radom,1\nb,Radom,1\nc,{slip},1\n```\n"
    answer = locate("c.csv --matrix m.csv --open 1 --json", c="id\na\nb\nc\n", m=matrix).json
    assert answer["objective"] == 3
    assert any(f'"{slip}" as "Radom"' in warning for warning in answer["warnings"])


def test_ids_that_differ_in_case_stay_apart_where_they_are_two(locate):
    files = {"c": "id\na\nA\n", "m": "customer,site,distance\na,s,1\nA,S,2\na,S,5\n"}
    assert locate("c.csv --matrix m.csv --open 2 --json", **files).json["objective"] == 3


def test_a_stand_in_leaves_a_feasible_plan_feasible(locate):
    line = "customers.csv --matrix matrix.csv --model p-center --solver milp --open 3 --json"
    assert locate(line, "false-infeasible").json["objective"] == 52
