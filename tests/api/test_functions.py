import ast
import inspect
import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import geopandas as gpd
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import geoplan
from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.cli.dispatch import TOOLS
from geoplan.errors import GeoplanWarning, InputError
from geoplan.study import copy_example, load_example, open_study, save_study
from tests.shared_data import CASES, ROOT
from tests.tools import make_api


@pytest.fixture
def customers():
    points = gpd.points_from_xy([21.01, 19.94, 17.03, 16.93], [52.23, 50.06, 51.1, 52.41], crs=4326)
    frame = gpd.GeoDataFrame({"tonnes": [50, 30, 20, 25]}, geometry=points, index=[7, 5, 30, 0])
    return frame.to_crs(2180)


@pytest.fixture
def sites():
    points = gpd.points_from_xy([21.15, 20.81, 17.0], [51.4, 52.17, 51.8], crs=4326)
    columns = {"ID": [11, 12, 13], "Owner": list("xyz"), "cost": [1, 2, 3]}
    plots = gpd.GeoDataFrame(columns, geometry=points, index=[100, 200, 300]).to_crs(3857)
    return plots.set_geometry(plots.buffer(100)).rename_geometry("plot")


def test_every_command_is_a_function_with_every_parameter_documented():
    for command in (*TOOLS, *CATALOGUE):
        function = getattr(geoplan, command.split()[0].replace("-", "_"))
        for name, parameter in inspect.signature(function).parameters.items():
            assert f"{name}: " in function.__doc__, (command, name)
            assert parameter.annotation is not parameter.empty
        assert "Returns:" in function.__doc__


def test_the_functions_follow_the_declarations():
    for path, text in make_api.modules().items():
        written, wanted = (ast.parse(code).body[-1] for code in (path.read_text("utf-8"), text))
        assert ast.dump(written) == ast.dump(wanted), "run python -m tests.tools.make_api"


def test_frames_come_back_with_the_caller_s_index_columns_and_crs(customers, sites):
    result = geoplan.locate(customers, sites, open=2, weight="tonnes")
    assert (result.status, result.gap, result.bound) == ("optimal", 0, result.objective)
    assert_frame_equal(result.sites[sites.columns], sites.loc[[200, 300]])
    assert result.sites.crs == 3857 and result.sites.geometry.name == "plot"
    assert result.sites["plan_cost"].sum() == pytest.approx(result.objective)
    assert_frame_equal(result.customers[customers.columns], customers)
    assert result.assignments["site"].to_dict() == {7: 12, 5: 12, 30: 13, 0: 13}
    joined = customers.join(result.assignments)
    assert joined["tonnes"] @ joined["distance"] == pytest.approx(result.objective)
    assert result.frame("service_areas").crs == 2180


def test_a_row_that_is_left_out_shifts_no_other():
    towns = pd.DataFrame({"lon": [20, None, 21, 23], "lat": [50, None, 52, 52]}, index=[4, 3, 2, 1])
    with pytest.warns(GeoplanWarning, match="no place"):
        result = geoplan.locate(towns, open=1)
    assert (list(result.sites.index), result.sites.crs) == ([2], 4326)
    assert list(result.assignments.index) == [4, 2, 1]


def test_nameless_rows_are_called_by_their_index_labels(customers, sites):
    depots = sites.geometry.reset_index(drop=True)
    result = geoplan.locate(customers, depots, open=2, weight="tonnes")
    assert "Open 1 and 2" in result.summary and list(result.sites.index) == [1, 2]
    assert result.customers["site"].to_dict() == {7: 1, 5: 1, 30: 2, 0: 2}
    assert list(geoplan.locate(customers, depots, pick=[0]).sites["id"]) == [0]
    km = pd.DataFrame([[5, 1, 5]] * 4, index=customers.index)
    assert list(geoplan.locate(customers, depots, matrix=km, open=1).sites.index) == [1]


@pytest.mark.parametrize("header", ["ID", "Site No"])
def test_a_customer_s_site_joins_to_the_caller_s_numeric_ids(customers, sites, header):
    sites = sites.rename(columns={"ID": header})
    served = geoplan.locate(customers, sites, open=2, weight="tonnes").customers
    assert list(served.merge(sites, left_on="site", right_on=header)["Owner"]) == list("yyzz")


def test_with_no_plan_the_frames_are_empty(customers, sites):
    result = geoplan.locate(customers, sites, open=1, max_distance=5)
    assert result.status == "infeasible" and result.causes[0].message in repr(result)
    assert result.sites.empty and result.sites.crs == 3857 and result.assignments.empty


def test_python_s_own_values_serve_as_lists(customers, sites, tmp_path):
    varied = geoplan.locate(
        customers, sites, vary={"open": range(1, 3)}, column={"demand": "tonnes"}
    )
    curve = geoplan.locate(customers, sites, curve=[1, 2], weight="tonnes", mps=tmp_path / "m.mps")
    assert [plan.objective for plan in varied.plans] == list(curve.table("curve")["objective"])
    assert list(varied.plans[1].sites.index) == [200, 300]
    assert "ROWS" in (tmp_path / "m.mps").read_text()
    assert list(geoplan.locate(customers, sites, pick=[11]).sites.index) == [100]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"open": 0}, 'open, value "0": This is too small'),
        ({"open": 1, "max_snap": -1}, "max_snap, value"),
        ({"open": 1, "weight": pd.Series([1, 2])}, "weight: This is a Series"),
        ({"model": "max-cover", "open": 1}, "radius"),
        ({"open": 1, "distance": "road"}, 'Give `roads` with an .* or roads="download"'),
    ],
)
def test_an_error_names_the_keyword(customers, options, said):
    with pytest.raises(InputError, match=said) as caught:
        geoplan.locate(customers, **options)
    assert "--" not in str(caught.value)


def test_a_matrix_serves_locate(customers, sites):
    km = geoplan.matrix(customers, sites)
    by_matrix = geoplan.locate(customers, sites, matrix=km, open=1)
    assert by_matrix.objective == pytest.approx(geoplan.locate(customers, sites, open=1).objective)


def test_a_study_is_a_path_or_a_dict_of_tables():
    tables = {path.stem: pd.read_csv(path) for path in (CASES / "waste").glob("*.csv")}
    for study in (tables, CASES / "waste"):
        result = geoplan.design("waste", study, distance="plane")
        assert result.objective == pytest.approx(245_682.4621)
    with pytest.raises(InputError, match='takes no "plant"'):
        geoplan.design("waste", {**tables, "plant": tables["plants"]})


def test_a_ranking_keeps_the_caller_s_rows():
    folder = CASES / "central-warehouse"
    towns = pd.read_csv(folder / "alternatives.csv", index_col=0)
    ranking = geoplan.rank(towns, folder / "criteria.csv", samples=0).frame("ranking")
    assert list(ranking.index) == ["Fulda", "Bonn", "Hanover", "Frankfurt am Main"]
    assert ranking["score"].iloc[0] == pytest.approx(0.8095, abs=1e-4)


def test_the_other_commands_give_what_the_examples_give(tmp_path):
    folder = CASES / "route-choice"
    found = geoplan.weights(folder / "comparisons.csv", criteria=folder / "criteria.csv")
    assert max(found.data["group_weights"].values()) == pytest.approx(0.4806, abs=1e-4)
    centre = geoplan.greenfield(CASES / "central-warehouse" / "partners.csv")
    assert centre.objective == pytest.approx(33_245_108)
    offers = load_example("select-routes").tables
    chosen = geoplan.select_routes(offers["candidates"], offers["sites"])
    assert chosen.objective == geoplan.demo("select-routes").objective
    corner = pd.DataFrame({"x": [0, 1], "y": [0, 1]})
    tours = geoplan.tours(corner[1:], corner[:1].assign(id="S"), capacity=1, distance="plane")
    assert tours.objective == pytest.approx(2.83, abs=0.01)
    roads = next(path for path in copy_example("routes", tmp_path) if path.suffix == ".pbf")
    found = geoplan.routes((24.94, 60.165), "60.176N 24.951E", roads=roads, count=1)
    assert 1.3 < found.frame("routes")["km"].iloc[0] < 3


def test_a_result_saves_its_files_and_goes_into_a_study(tmp_path):
    study = load_example("route-choice")
    name, result = next(iter(geoplan.run(study).items()))
    assert "report.html" in [path.name for path in result.save(tmp_path / "out")]
    save_study(study.with_result(name, result), tmp_path / "study.gpkg")
    assert open_study(tmp_path / "study.gpkg").results[name].to_dict() == result.to_dict()


def test_a_sweep_runs_on_the_standard_pool_too(customers):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        swept = get_analysis("locate").run(
            {"customers": customers}, {"vary": "open=1"}, executor=pool
        )
    assert swept.plans[0].proof.status == "optimal"


def test_mypy_catches_a_misspelt_keyword(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import geoplan\ngeoplan.locate('c.csv', open=4).sites\ngeoplan.locate('c.csv', opne=4)\n"
    )
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--follow-imports=silent",
        "--no-site-packages",
        script,
    ]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert 'script.py:3: error: Unexpected keyword argument "opne"' in said
    assert "Found 1 error" in said
