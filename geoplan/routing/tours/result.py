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
from geoplan.routing.tours.fleet.clock import clock
from geoplan.routing.tours.fleet.problem import FleetProblem
from geoplan.routing.tours.from_tables import Instance
from geoplan.routing.tours.problem import Tour
from geoplan.routing.tours.timetable import NOTE, timetable, visits_in_time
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
    legs = _legs(instance, tours)
    visits = visits_in_time(problem, tours, legs["driving"], legs["route"])
    table, stops = _tables(instance, tours, legs, visits)
    times = _times(legs, visits)
    schedule = timetable(problem, visits, tour_ids(len(tours)))
    homes = sorted({*required, *(tour.site for tour in tours)})
    opened = sorted({*homes, *(site for tour in tours for _, site in tour.unloads)})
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
    names = listed(names_of(tables["sites"])[homes])
    result = Result(
        title,
        f"{counted(len(tours), 'tour')} from {names} {'serves' if len(tours) == 1 else 'serve'} "
        f"{counted(problem.customers, 'customer')} in "
        f"{format_value(table['distance'].sum(), unit)}.",
        proof,
        figures=_figures(
            instance,
            table,
            times,
            proof,
            unit,
            None if fixed_costs is None else fixed_costs[opened],
        ),
        tables=(
            Table("tours", "Tours", table.rename(columns=shown), headline=True),
            Table("sites", "Sites", totals.rename(columns=shown), headline=len(totals) > 1),
            Table("timetable", "Timetable", schedule, NOTE),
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
                "Load of each tour", tuple(table["id"]), _series(table, ["load", "pickup"]), "Load"
            ),
            BarChart(
                "Time of each tour",
                tuple(table["id"]),
                _series(times, list(times)),
                "Minutes",
                stacked=True,
            ),
        ),
        data={
            "tours": [
                row | {"customers": [problem.customer_ids[stop] for stop in tour.customers]}
                for row, tour in zip(records(table), tours, strict=True)
            ],
            "sites": records(totals),
            "timetable": records(schedule),
        },
        credits=travel.credits,
    )
    return with_roads(result, travel)


def _legs(instance: Instance, tours: Sequence[Tour]) -> pd.DataFrame:
    legs, places = legs_of(map(instance.problem.path, tours)), instance.places
    monitor = instance.request.monitor.muted(obeying=False)
    km, driving = instance.travel.km_and_minutes(
        places, places, legs["end"], legs["start"], monitor=monitor
    )
    return legs.assign(km=km, driving=driving)


def _times(legs: pd.DataFrame, visits: pd.DataFrame) -> pd.DataFrame:
    """How each tour spends its minutes."""
    spent = visits.assign(at_stops=visits["departure"] - visits["start"]).groupby("route")
    driving = legs.groupby("route")[["driving"]].sum()
    return driving.join(spent[["at_stops", "waiting"]].sum().round(9))


def _tables(
    instance: Instance, tours: Sequence[Tour], legs: pd.DataFrame, visits: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    problem, by_tour = instance.problem, visits.groupby("route")
    # Rounded, so that counting from midnight and back leaves no noise in the last digits.
    elapsed = (visits["arrival"] - by_tour["arrival"].transform("first")).round(10)
    loads, names = np.array([tour.load for tour in tours]), tour_ids(len(tours))
    table = pd.DataFrame(
        {
            "id": names,
            "site": [problem.site_ids[tour.site] for tour in tours],
            "stops": [len(tour.customers) for tour in tours],
            "load": loads,
            "capacity_share": loads / problem.capacity,
            "distance": legs.groupby("route")["km"].sum(),
            "minutes": elapsed.groupby(visits["route"]).last(),
            "cost": [tour.cost for tour in tours],
            "customers": ["|".join(problem.customer_ids[c] for c in t.customers) for t in tours],
        }
    )
    if isinstance(problem, FleetProblem):
        table = _with_fleet(table, problem, tours, visits)
    stops = visits_of(tours, names, "tour")
    stops = stops.assign(
        site=np.array(problem.site_ids, dtype=object)[stops["site"]],
        customer=np.array(problem.customer_ids, dtype=object)[stops.index],
        load=problem.loads[stops.index],
        arrival=elapsed[visits["activity"] == "visit"].to_numpy(),
    )
    return table, stops


def _with_fleet(
    table: pd.DataFrame, problem: FleetProblem, tours: Sequence[Tour], visits: pd.DataFrame
) -> pd.DataFrame:
    """Adds the columns that this study uses. The share of the capacity is that at the fullest."""
    kinds, by_tour = [problem.types[tour.vehicle_type] for tour in tours], visits.groupby("route")
    table["capacity_share"] = by_tour["on_board"].max() / [kind.capacity for kind in kinds]
    for before, name, values, is_used in (
        ("stops", "vehicle_type", [kind.id for kind in kinds], kinds[0].id),
        ("stops", "start", by_tour["arrival"].first().map(clock), problem.has_windows),
        ("stops", "end", by_tour["arrival"].last().map(clock), problem.has_windows),
        ("load", "unloads", [len(t.unloads) for t in tours], any(k.unload_at for k in kinds)),
        ("capacity_share", "pickup", by_tour["pickup"].sum(), problem.pickups.any()),
    ):
        if is_used:
            table.insert(list(table).index(before), name, values)
    return table


def _figures(
    instance: Instance,
    table: pd.DataFrame,
    times: pd.DataFrame,
    proof: Proof,
    unit: str,
    fixed_costs: Floats | None,
) -> tuple[Figure, ...]:
    problem, figures = instance.problem, []
    has_fixed_costs = fixed_costs is not None and fixed_costs.any()
    prices = {(problem.distance_cost, problem.vehicle_cost)}
    if isinstance(problem, FleetProblem):
        prices = {(kind.distance_cost, kind.fixed_cost) for kind in problem.types}
    if prices != {(1, 0)} or has_fixed_costs:
        figures.append(Figure("Total cost", proof.objective or 0.0, better="lower"))
    if fixed_costs is not None and has_fixed_costs:
        figures.append(Figure("Sites' fixed cost", float(fixed_costs.sum()), better="lower"))
    figures.append(Figure("Distance", float(table["distance"].sum()), unit, better="lower"))
    if instance.travel.measure == "minutes":
        driving = float(times["driving"].sum())
        figures.append(Figure("Driving time", driving, "min", better="lower"))
    return (
        *figures,
        Figure("Tours", len(table), better="lower"),
        Figure("Longest shift", float(table["minutes"].max()), "min", better="lower"),
        Figure("Capacity used", float(table["capacity_share"].mean()), "%", better="higher"),
    )


def _series(table: pd.DataFrame, columns: list[str]) -> tuple[tuple[str, tuple[float, ...]], ...]:
    """The columns that are not all 0, or else the first."""
    used = [name for name in columns if name in table and table[name].any()] or columns[:1]
    return tuple((name.replace("_", " ").capitalize(), tuple(table[name])) for name in used)
