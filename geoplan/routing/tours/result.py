"""A set of tours as a result."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.arrays import Floats
from geoplan.results import BarChart, Figure, Layer, Result, Table
from geoplan.results.background_roads import with_roads
from geoplan.results.frames import names_of, records
from geoplan.routing.layers import legs_of, lines_of, place_layers, visits_of
from geoplan.routing.tours.from_tables import Instance
from geoplan.routing.tours.problem import Tour
from geoplan.solver.proof import Proof
from geoplan.wording import counted, format_value, listed


def tour_ids(count: int) -> list[str]:
    return [f"Tour {number}" for number in range(1, count + 1)]


def describe_tours(
    title: str,
    instance: Instance,
    tours: Sequence[Tour],
    proof: Proof,
    *,
    fixed_costs: Floats | None = None,
    required: Collection[int] = (),
) -> Result:
    """Sites' `fixed_costs` are shown only where they were part of the objective."""
    problem, travel, tables = instance.problem, instance.travel, instance.request.tables
    legs = legs_of(tours, problem.sites)
    table, stops = _tables(instance, tours, legs)
    opened = sorted({*required, *(tour.site for tour in tours)})
    ids = [problem.site_ids[site] for site in opened]
    summed = table.assign(tours=1).groupby("site")[
        ["tours", "stops", "load", "distance", "minutes", "cost"]
    ]
    totals = summed.sum().reindex(ids, fill_value=0).rename_axis("id").reset_index()
    if fixed_costs is not None:
        totals["cost"] += fixed_costs[opened]
    lines = lines_of(legs, instance.places, travel, instance.request.monitor)
    drawn = GeoDataFrame(table, geometry=lines, crs=instance.places.crs)
    unit = "units" if travel.mode == "plane" else "km"
    shown = {"distance": "km"} if unit == "km" else {}
    names = listed(names_of(tables["sites"])[opened])
    result = Result(
        title,
        f"{counted(len(tours), 'tour')} from {names} {'serves' if len(tours) == 1 else 'serve'} "
        f"{counted(problem.customers, 'customer')} in "
        f"{format_value(table['distance'].sum(), unit)}.",
        proof,
        figures=_figures(
            instance, table, proof, unit, None if fixed_costs is None else fixed_costs[opened]
        ),
        tables=(
            Table("tours", "Tours", table.rename(columns=shown), headline=True),
            Table("sites", "Sites", totals.rename(columns=shown), headline=len(totals) > 1),
            Table("stops", "Stops in order", stops, "The arrival is in minutes from the start."),
        ),
        layers=(
            Layer("tours", "Tours", "routes", drawn.rename(columns=shown), colour="id"),
            *place_layers(
                tables["customers"], tables["sites"], stops, totals.rename(columns=shown), "tour"
            ),
        ),
        charts=(
            BarChart(
                "Load of each tour", tuple(table["id"]), (("Load", tuple(table["load"])),), "Load"
            ),
            _time_chart(instance, tours, table),
        ),
        data={
            "tours": [
                row | {"customers": [problem.customer_ids[stop] for stop in tour.customers]}
                for row, tour in zip(records(table), tours, strict=True)
            ],
            "sites": records(totals),
        },
        credits=travel.credits,
    )
    return with_roads(result, travel)


def _tables(
    instance: Instance, tours: Sequence[Tour], legs: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    problem, places = instance.problem, instance.places
    km, driving = instance.travel.km_and_minutes(
        places,
        places,
        legs["end"],
        legs["start"],
        monitor=instance.request.monitor.muted(obeying=False),
    )
    stays = np.r_[np.zeros(problem.sites), problem.stop_minutes][legs["end"]]
    by_tour = pd.DataFrame({"km": km, "minutes": driving + stays}).groupby(legs["route"])
    loads, names = np.array([tour.load for tour in tours]), tour_ids(len(tours))
    table = pd.DataFrame(
        {
            "id": names,
            "site": [problem.site_ids[tour.site] for tour in tours],
            "stops": [len(tour.customers) for tour in tours],
            "load": loads,
            "capacity_share": loads / problem.capacity,
            "distance": by_tour["km"].sum(),
            "minutes": by_tour["minutes"].sum(),
            "cost": [tour.cost for tour in tours],
            "customers": ["|".join(problem.customer_ids[c] for c in t.customers) for t in tours],
        }
    )
    stops = visits_of(tours, names, "tour")
    stops = stops.assign(
        site=np.array(problem.site_ids, dtype=object)[stops["site"]],
        customer=np.array(problem.customer_ids, dtype=object)[stops.index],
        load=problem.loads[stops.index],
        arrival=(by_tour["minutes"].cumsum() - stays)[legs["end"] >= problem.sites].to_numpy(),
    )
    return table, stops


def _figures(
    instance: Instance, table: pd.DataFrame, proof: Proof, unit: str, fixed_costs: Floats | None
) -> tuple[Figure, ...]:
    problem, figures = instance.problem, []
    has_fixed_costs = fixed_costs is not None and fixed_costs.any()
    if problem.distance_cost != 1 or problem.vehicle_cost or has_fixed_costs:
        figures.append(Figure("Total cost", proof.objective or 0.0, better="lower"))
    if fixed_costs is not None and has_fixed_costs:
        figures.append(Figure("Sites' fixed cost", float(fixed_costs.sum()), better="lower"))
    figures.append(Figure("Distance", float(table["distance"].sum()), unit, better="lower"))
    if instance.travel.measure == "minutes":
        driving = float(table["minutes"].sum() - problem.stop_minutes.sum())
        figures.append(Figure("Driving time", driving, "min", better="lower"))
    return (
        *figures,
        Figure("Tours", len(table), better="lower"),
        Figure("Longest shift", float(table["minutes"].max()), "min", better="lower"),
        Figure("Capacity used", float(table["capacity_share"].mean()), "%", better="higher"),
    )


def _time_chart(instance: Instance, tours: Sequence[Tour], table: pd.DataFrame) -> BarChart:
    stays = np.array([instance.problem.stop_minutes[list(tour.customers)].sum() for tour in tours])
    series = [("Driving", tuple(table["minutes"] - stays)), ("At stops", tuple(stays.tolist()))]
    shown = tuple(series[: 1 + bool(stays.any())])
    return BarChart("Time of each tour", tuple(table["id"]), shown, "Minutes", stacked=True)
