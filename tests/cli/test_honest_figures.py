"""What would mislead in silence is said, and rounding never flatters a plan."""

import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.cli.console import Console
from geoplan.cli.summary import summarise
from geoplan.results import Result, Table


@pytest.mark.parametrize("model", ["fixed-cost", "p-median --open 2"])
def test_rent_is_not_added_to_demand_km_in_silence(geoplan, towns, model):
    line = f"locate customers.csv --sites sites.csv --model {model}"
    assert "adds the fixed costs to demand × distance" in geoplan(line).err
    assert "adds the fixed costs" not in geoplan(line, "--rate", 1).err


def test_a_tour_s_cost_is_not_added_to_km_in_silence(geoplan, towns):
    line = "tours customers.csv --sites sites.csv --capacity 200 --vehicle-cost 90"
    assert "at a cost of 1 a km" in geoplan(line).err
    assert "at a cost of 1" not in geoplan(line, "--distance-cost", 4).err


def test_a_gap_is_rounded_up_in_a_table():
    table = Table("curve", "Curve", pd.DataFrame({"gap": [0, 3e-6, 1.4e-4]}), headline=True)
    assert summarise(Result("", tables=(table,))).split()[-3:] == ["0%", "0.01%", "0.02%"]


def test_a_gap_is_rounded_up_in_the_progress_line(capsys, monkeypatch):
    monkeypatch.setattr("geoplan.cli.console._QUIET_SECONDS", 0)
    with Console(json=False).job() as monitor:
        monitor.progress("Solving", gap=3e-6)
    assert "gap 0.01%" in capsys.readouterr().err


def test_a_table_of_an_unknown_name_is_named():
    table = pd.DataFrame({"lon": [20, 21], "lat": [50, 52]})
    result = get_analysis("locate").run({"customers": table, "site": table}, {"open": 1})
    assert any('"site" is not used' in text and "sites" in text for text in result.warnings)


@pytest.mark.parametrize(("unit", "is_doubted"), [("t", True), ("KG", False), ("boxes", False)])
def test_a_unit_that_the_header_contradicts_is_named(unit, is_doubted):
    table = pd.DataFrame({"lon": [20, 21], "lat": [50, 52], "Weight (kg)": [5, 7]})
    result = get_analysis("locate").run({"customers": table}, {"open": 1, "demand_unit": unit})
    assert any("seems to be in kg" in text for text in result.warnings) == is_doubted


def test_tours_of_summed_order_lines_say_so_and_name_the_site_at_fault():
    sites = pd.DataFrame({"id": ["West", "East"], "lon": [20, 21], "lat": 52})
    lines = sites.assign(id=["A", "B"], site=sites["id"], demand=[6, 8]).iloc[[0, 0, 1, 1]]
    result = get_analysis("tours").run({"customers": lines, "sites": sites}, {"capacity": 10})
    assert any("order lines are carried in one visit" in text for text in result.warnings)
    west, east = (cause.message for cause in result.causes)
    assert west.startswith("For the tours from West") and "from 10 to 12" in west
    assert east.startswith("For the tours from East") and "from 10 to 16" in east
