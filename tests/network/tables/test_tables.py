"""Bad cells, the table legs, settings, and studies that leave tables out."""

import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.errors import InputError


@pytest.mark.parametrize(
    ("name", "table", "column", "value", "words"),
    [
        ("distribution", "demand", "customer", "R99", "no such customer"),
        ("distribution", "demand", "plant", "P1", "has the same customer and plant"),
        ("distribution", "demand", "quantity", -1, "0 or more"),
        ("distribution", "settings", "name", "sped", "no such setting"),
        ("distribution", "settings", "value", 0.0, "too small"),
        ("returns", "demand", "period", 9, "no such period"),
        ("returns", "periods", "max_points", 1.5, "whole number"),
        ("waste", "demand", "waste_share", 1.2, "1 or less"),
        ("waste", "demand", "waste_share", None, "empty"),
        ("waste", "landfill_products", "product", "G9", "no such product"),
        ("waste", "sorting_products", "site", "L1", "no such site"),
        ("waste", "rates", "destination", "sorting", "Nothing moves"),
    ],
)
def test_a_bad_cell_is_named_with_its_table_and_row(
    case, design, name, table, column, value, words
):
    frame = case(name)[table].astype({column: object})
    frame.loc[2, column] = value
    with pytest.raises(InputError, match=words) as caught:
        design(name, {table: frame})
    assert (caught.value.source, caught.value.row) == (table, 3)


@pytest.mark.parametrize(
    ("name", "tables", "options", "words"),
    [
        ("distribution", {}, {"set": "speed"}, "NAME=VALUE"),
        ("distribution", {}, {"set": "pace=3"}, "no such setting"),
        ("distribution", {}, {"set": "truck_load=-3"}, "too small"),
        ("returns", {"settings": None}, {}, "radius is missing"),
        ("waste", {"rates": None}, {}, "no rate from plants to customers"),
        ("waste", {"plant_products": None}, {}, "plant_products"),
    ],
)
def test_what_is_missing_is_asked_for(design, name, tables, options, words):
    with pytest.raises(InputError, match=words):
        design(name, tables, **options)


def test_with_no_plants_only_the_customers_waste_moves(case, design):
    result = design("waste", {"plants": None, "plant_products": None})
    flows, demand = result.table("flows"), case("waste")["demand"]
    collected = flows["quantity"][flows["leg"].str.startswith("customers")].sum()
    assert collected == pytest.approx(demand["quantity"] @ demand["waste_share"])
    assert not flows["leg"].str.startswith("plants").any()


def test_a_leg_with_no_rate_is_shut_with_a_warning(case, design):
    rates = case("waste")["rates"]
    result = design("waste", {"rates": rates[rates["destination"] != "sorting"]})
    assert "customers-sorting" not in set(result.table("flows")["leg"])
    assert "no rate from customers to sorting" in result.warnings[0]


def test_today_is_the_existing_sites_with_an_idle_one_labelled(case, design):
    sites = case("distribution")["sites"].assign(status="candidate")
    sites.loc[[0, 1], "status"] = "existing"
    sites.loc[2, ["status", "handling_cost"]] = "required", 9999
    result = design("distribution", {"sites": sites})
    alone = design("distribution", {"sites": sites[:3].assign(status="required")})
    assert result.data["today"]["objectives"] == pytest.approx(alone.data["objectives"])
    assert result.figures[0].change < 0
    assert [site["id"] for site in result.data["sites"] if site["idle"]] == ["W3"]


def unplaced(*legs, columns=("distance",), **changes):
    tables = {
        "plants": pd.DataFrame({"id": ["P", "Q"]}),
        "sites": pd.DataFrame({"id": ["A", "B"]}),
        "customers": pd.DataFrame({"id": ["x"]}),
        "demand": pd.DataFrame({"customer": "x", "plant": ["P", "Q"], "quantity": [1, 10]}),
        "legs": pd.DataFrame(legs, columns=["origin", "destination", *columns]),
    }
    return get_analysis("design distribution").run(tables | changes)


def test_legs_stand_in_for_places_and_a_missing_pair_has_no_way():
    result = unplaced(("P", "A", 1), ("A", "x", 1), ("P", "B", 5), ("Q", "B", 2), ("B", "x", 30))
    assert result.data["objectives"] == {"cost": 5 + 20 + 330, "time": 30}
    assert not result.layers


def test_a_products_own_cost_comes_before_the_cost_for_all():
    rows = [("P", "A", None, 1, None), ("Q", "A", None, 1, None)]
    rows += [("A", "x", "Q", 2, None), ("A", "x", None, 7, 45)]
    result = unplaced(*rows, columns=("product", "unit_cost", "minutes"))
    assert result.data["objectives"] == {"cost": 11 + 20 + 7, "time": 45}


def test_legs_replace_only_what_they_give(design):
    legs = pd.DataFrame({"origin": ["D1"], "destination": ["Z1"], "distance": [0]})
    flows = design("returns", {"legs": legs}).table("flows").query("destination == 'Z1'")
    assert flows[["origin", "cost", "minutes"]].to_numpy().tolist() == [["D1", 0, 0]] * 4


@pytest.mark.parametrize(
    ("rows", "columns", "words"),
    [
        ([("P", "C", 1)], ["distance"], "no such destination"),
        ([("x", "A", 1)], ["distance"], "in that direction"),
        ([("A", "x", "P", 1), ("A", "x", "Q", 2)], ["product", "distance"], "Make them agree"),
        ([("P", "A", 1), ("A", "x", 1)], ["unit_cost"], "from A to x .* no minutes"),
        ([("P", "A", 1), ("A", "x", 1)], ["minutes"], "no distance or unit_cost"),
        ([("A", "x", 1)], ["distance"], "no place"),
    ],
)
def test_bad_legs_are_refused(rows, columns, words):
    with pytest.raises(InputError, match=words):
        unplaced(*rows, columns=columns)


def test_an_id_that_fits_two_legs_needs_the_column_leg():
    same = {name: pd.DataFrame({"id": ["1"]}) for name in ("plants", "sites", "customers")}
    same["demand"] = pd.DataFrame({"customer": ["1"], "plant": "1", "quantity": 1})
    with pytest.raises(InputError, match="column called leg"):
        unplaced(("1", "1", 3), **same)
    rows = ("1", "1", 3, "plants-sites"), ("1", "1", 4, "sites-customers")
    result = unplaced(*rows, columns=("distance", "leg"), **same)
    assert result.data["objectives"] == {"cost": 7, "time": 4}


def test_sheets_left_empty_count_as_absent(case, design):
    names = ("plants", "plant_products", "sorting", "sorting_products")
    emptied = design("waste", {name: case("waste")[name][:0] for name in names}, set="rate=1")
    assert emptied.proof == design("waste", dict.fromkeys(names), set="rate=1").proof
    assert {site["kind"] for site in emptied.data["sites"]} == {"landfill"}
