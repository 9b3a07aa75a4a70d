"""When each tour is where, and what it carries."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geoplan.routing.tours.fleet.clock import clock
from geoplan.routing.tours.fleet.problem import USUAL_START, FleetProblem, VehicleType
from geoplan.routing.tours.problem import Tour, TourProblem

NOTE = (
    f"A vehicle with no earliest time leaves as near to {clock(USUAL_START)} as its tour allows. "
    "The waiting is in minutes, and the load on board is that on leaving."
)


def visits_in_time(
    problem: TourProblem, tours: Sequence[Tour], driving: pd.Series, routes: pd.Series
) -> pd.DataFrame:
    """A row for each visit, under its tour's position. `driving` has the minutes of each leg."""
    if not isinstance(problem, FleetProblem):
        problem, tours = _with_clock(problem), [replace(tour, start=USUAL_START) for tour in tours]
    visits = [
        # Where times limit the tours, show the very minutes that were checked.
        pd.DataFrame(problem.timetable(tour, None if problem.has_windows else legs.tolist()))
        for tour, (_, legs) in zip(tours, driving.groupby(routes), strict=True)
    ]
    frame = pd.concat(visits, keys=range(len(tours)), names=["route", "step"]).reset_index()
    nothing, places = np.zeros(problem.sites), frame["place"]
    is_last = frame["step"].shift(-1, fill_value=0) == 0
    cases = [places >= problem.sites, frame["step"] == 0, is_last]
    return frame.assign(
        activity=np.select(cases, ["visit", "leave", "return"], "unload"),
        waiting=frame["start"] - frame["arrival"],
        earliest=problem.opens[places],
        latest=problem.closes[places],
        load=np.r_[nothing, problem.loads][places],
        pickup=np.r_[nothing, problem.pickups][places],
    )


def timetable(problem: TourProblem, visits: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """For the driver: clock times, and only the columns that this study uses."""
    table = pd.DataFrame(
        {
            "tour": np.array(names, dtype=object)[visits["route"]],
            "activity": visits["activity"],
            "at": np.array([*problem.site_ids, *problem.customer_ids], object)[visits["place"]],
            "arrival": visits["arrival"].map(clock).mask(visits["activity"] == "leave", ""),
            "waiting": visits["waiting"].round(9),
            "departure": visits["departure"].map(clock).mask(visits["activity"] == "return", ""),
            "earliest": [clock(time) if time else "" for time in visits["earliest"]],
            "latest": [clock(time) if time < math.inf else "" for time in visits["latest"]],
        }
    ).join(visits[["load", "pickup", "on_board"]])
    optional = ("waiting", "earliest", "latest", "load", "pickup")
    return table.drop(columns=[name for name in optional if not any(table[name])])


def _with_clock(problem: TourProblem) -> FleetProblem:
    nothing = np.zeros(problem.customers)
    return FleetProblem(
        **vars(problem),
        types=(VehicleType("", 0, problem.capacity),),
        pickups=nothing,
        earliest=nothing,
        latest=nothing + math.inf,
        unload_minutes=np.zeros(problem.sites),
    )
