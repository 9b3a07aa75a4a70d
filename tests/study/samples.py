"""A small study with a bit of everything that the saved format holds."""

import geopandas as gpd
import numpy as np
import pandas as pd

from geoplan.results import BarChart, Figure, Layer, Result, Series, Table, XYChart
from geoplan.solver.proof import Cause, Proof
from geoplan.study import Scenario, Study


def customers(count=3):
    ids = ["007", "Łódź", "=1+1", *map(str, range(count - 3))]
    steps = np.arange(count) / count
    return gpd.GeoDataFrame(
        {"id": ids, "demand": steps + 0.1, "Demand": np.arange(count), "fid": "own"},
        geometry=gpd.points_from_xy(19 + steps, 52 - steps),
        crs=4326,
    )


def sample_study(title="Sample", count=3):
    places = customers(count)
    figures = pd.DataFrame({"id": ["a", None], "cost": [np.inf, np.nan], "idle": [True, False]})
    result = Result(
        "Two sites",
        "A summary.",
        Proof("feasible", 10.0, 9.0),
        figures=(Figure("Cost", 10.0, "km", 12.0, "lower"),),
        tables=(Table("sites", "Sites", figures),),
        layers=(Layer("sites", "Open sites", "sites", places[:2], "id", table="customers"),),
        charts=(
            XYChart("Front", "x", "y", (Series("s", (1.0, 2.0), (2.0, 1.0), plans=(0, None)),)),
            BarChart("Bars", ("a",), (("s", (1.0,)),)),
        ),
        data={"sites": [{"id": "007", "kind": "Frame"}]},
        plans=(Result("None", proof=Proof("infeasible"), causes=(Cause("Far", "sites", ("a",)),)),),
        warnings=("Mind this.",),
    )
    tables = {
        "customers": places,
        "on a plane": places.set_crs(None, allow_override=True),
        "settings": pd.DataFrame({"name": ["rate", None], "value": [0.5, np.nan]}),
    }
    scenarios = (
        Scenario("Two", "locate", {"open": 2}),
        Scenario("Other", "greenfield", {"distance": "plane"}, {"points": "on a plane"}),
    )
    return Study(tables, scenarios, {"Two": result}, title, "About it.", ("Made up.",))
