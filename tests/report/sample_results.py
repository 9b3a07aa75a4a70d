"""Made-up results with every kind of layer, and awkward texts wherever a user's text can stand."""

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoplan.results import Figure, Layer, Result, Table
from geoplan.solver.proof import Proof

FORMULA, MARKUP = "=1+1", '<b>Depot</b> "A" & co'
SITES = ("Łódź", FORMULA, MARKUP)
POLAND = ((19.46, 51.76), (17.0, 53.1), (21.9, 50.3))
FIJI = ((178.4, -18.1), (-179.9, -16.8), (-175.2, -21.1))


def points(places, crs=4326, **columns):
    return GeoDataFrame(columns, geometry=shapely.points(places), crs=crs)


def network(places=POLAND, *, crs=4326, count=60, periods=(), spread=0.8, charts=()):
    random = np.random.default_rng(1)
    owner = np.arange(count) % 3
    homes = np.array(places)[owner] + random.normal(0, spread, (count, 2))
    if crs:
        homes[:, 0] = (homes[:, 0] + 180) % 360 - 180
    sites = points(
        places, crs, id=SITES, load=[1250.5, 20, 300], status=["existing", "candidate", "candidate"]
    )
    served = {"site": np.array(SITES)[owner], "demand": random.pareto(2, count).round(2)}
    if periods:
        served["period"] = [periods[row % len(periods)] for row in range(count)]
    customers = points(homes, crs, id=[f"{row:03}" for row in range(count)], **served)
    lines = shapely.linestrings(np.stack([np.array(places)[owner], homes], axis=1))
    flows = GeoDataFrame(served, geometry=lines, crs=crs)
    areas = sites.set_geometry(shapely.buffer(sites.geometry.to_numpy(), 1.5 * spread), crs=crs)
    period = "period" if periods else None
    return Result(
        f"Three sites {MARKUP}",
        f"Open {', '.join(SITES)}.",
        Proof("feasible", 1000.0, 990.0),
        figures=(
            Figure("Cost", 1000.0, "", 1250.0, "lower"),
            Figure("Within reach", 0.9999, "%", 1.0, "higher"),
            Figure(MARKUP, FORMULA),
        ),
        tables=(
            Table("sites", MARKUP, sites, MARKUP, headline=True),
            Table("assignments", "Assignments", pd.DataFrame(customers.drop(columns="geometry"))),
        ),
        layers=(
            Layer("sites", "Sites", "sites", sites, label="id", colour="id"),
            Layer("customers", MARKUP, "customers", customers, size="demand", colour="site"),
            Layer("assignments", "Assignments", "flows", flows, colour="site", period=period),
            Layer("service_areas", "Service areas", "areas", areas, colour="id"),
        ),
        charts=charts,
        data={"sites": [{"id": name, "load": np.float64("nan")} for name in SITES]},
        warnings=(MARKUP,),
        notes=(FORMULA,),
        credits=(MARKUP,),
    )
