import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.analyses.ignored_columns import warn_of_ignored_columns
from geoplan.study import open_study
from geoplan.study.running import prepare
from tests.shared_data import ROOT

PLACES = pd.DataFrame({"id": ["a", "b"], "lon": [19, 20], "lat": [52, 52]})
RUNS = {
    "greenfield": (["points"], {}),
    "locate": (["customers", "sites"], {"open": 1}),
    "tours": (["customers", "sites"], {"capacity": 5, "effort": 0.01}),
}


@pytest.mark.parametrize(
    ("analysis", "table", "header"),
    [
        ("greenfield", "points", "capacity"),
        ("greenfield", "points", "Koszt stały"),
        ("tours", "customers", "Opening hours"),
        ("tours", "customers", "Öffnungszeiten"),
        ("tours", "customers", "service_time"),
        ("locate", "sites", "Rent (EUR)"),
        ("locate", "sites", "Storage capacity (pallets)"),
        ("locate", "customers", "status"),
        ("locate", "customers", "load"),
    ],
)
def test_a_column_that_does_not_count_is_named(analysis, table, header):
    names, options = RUNS[analysis]
    tables = {name: PLACES if name == "sites" else PLACES.assign(demand=1) for name in names}
    tables[table] = tables[table].assign(**{header: [3, 4], "floor": 2})
    (warning,) = get_analysis(analysis).run(tables, options).warnings
    assert f'{table}: The column "{header}" has no effect' in warning


def test_columns_that_count_are_not_named():
    customers = PLACES.assign(rent=1, load=1, Kapazität=5, status="candidate")
    result = get_analysis("locate").run({"customers": customers}, {"open": 1, "weight": "Rent"})
    assert not result.warnings


@pytest.mark.parametrize("example", sorted((ROOT / "data" / "examples").glob("*/example.toml")))
def test_the_examples_have_no_such_column(example):
    study = open_study(example.parent)
    for scenario in study.scenarios:
        analysis = get_analysis(scenario.analysis)
        request = analysis.request(*prepare(study, scenario, trusted=True))
        warn_of_ignored_columns(analysis, request)
        assert not request.monitor.warnings
