"""What the window asks of `locate` besides a solve: prices, and more search."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pandas import DataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.search_options import start_search
from geoplan.analyses.travel_options import TRAVEL_OPTIONS, table_positions, travel_for
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.location.analysis import ANALYSIS, picked_plan, solve_request
from geoplan.location.baseline import baseline_plan
from geoplan.location.from_tables import picked_sites, read_instance
from geoplan.location.result import ResultBuilder
from geoplan.location.solving import score_sites
from geoplan.monitor import Monitor
from geoplan.results import Result
from geoplan.tables.specs import open_today
from geoplan.travel import Travel, positions

Tables = Mapping[str, DataFrame]
Options = Mapping[str, Any]


def keep_searching(
    tables: Tables, options: Options, earlier: Result, monitor: Monitor | None = None
) -> Result:
    """Goes on from the plans of `earlier`, which must answer these very tables and options."""
    analysis = replace(ANALYSIS, solve=partial(solve_request, earlier=earlier))
    return analysis.run(tables, options, monitor)


def score_picked(
    tables: Tables, options: Options, site_ids: Sequence[str], monitor: Monitor | None = None
) -> Result:
    """The result of exactly these sites, quickly: the optimum is not looked for."""

    def score(request: Request) -> Result:
        instance = read_instance(_without_unused_sites(request))
        builder = ResultBuilder(instance, baseline_plan(instance))
        return builder(picked_plan(builder, start_search(request)), picked=True)

    return replace(ANALYSIS, solve=score).run(tables, _picking(options, site_ids), monitor)


class Pricer:
    """The objective alone of hand-picked sites. It measures only those that have moved."""

    def __init__(self) -> None:
        self._travel: tuple[object, Travel] | None = None
        self._measured_for: tuple[Travel, bytes] | None = None
        self._columns: dict[bytes, Floats] = {}

    def __call__(
        self, tables: Tables, options: Options, site_ids: Sequence[str], monitor: Monitor
    ) -> float | None:
        request = ANALYSIS.request(tables, _picking(options, site_ids), monitor)
        travel, request = self._travel_for(request), _without_unused_sites(request)
        instance = read_instance(request, travel, self._matrix)
        opened = picked_sites(instance, request.options["pick"])
        return score_sites(instance.problem, opened, start_search(request)).objective

    def _travel_for(self, request: Request) -> Travel:
        """A road file is loaded once, until it changes or lacks the streets at a place."""
        roads = Path(request.options["roads"] or "")
        if not roads.is_file():
            return travel_for(request)
        asked = (
            [request.options[option.name] for option in TRAVEL_OPTIONS],
            roads.stat().st_mtime_ns,
        )
        network = self._travel[1].network if self._travel else None
        detail = network.detail if network else None
        lacking = detail is not None and detail.lacks(table_positions(request)).any()
        if self._travel is None or self._travel[0] != asked or lacking:
            self._travel = asked, travel_for(request)
        return self._travel[1]

    def _matrix(self, travel: Travel, customers: DataFrame, sites: DataFrame) -> Floats:
        plane = travel.mode == "plane"
        asked = travel, positions(customers, plane=plane).tobytes()
        known = self._columns if asked == self._measured_for else {}
        places = [place.tobytes() for place in positions(sites, plane=plane)]
        if new := [row for row, place in enumerate(places) if place not in known]:
            measured = travel.matrix(customers, sites.iloc[new], monitor=Monitor(quiet=True))
            known = known | {places[row]: each for row, each in zip(new, measured.T, strict=True)}
        self._measured_for, self._columns = asked, {place: known[place] for place in places}
        return np.column_stack([known[place] for place in places])


def _picking(options: Options, site_ids: Sequence[str]) -> Options:
    if not site_ids:
        raise InputError("No site is open.", "Open at least one.")
    return {**options, "pick": list(site_ids), "open": None, "vary": None}


def _without_unused_sites(request: Request) -> Request:
    """Measuring the way to sites that stay closed would be most of the work."""
    sites = request.tables.get("sites")
    if sites is None or "matrix" in request.tables:
        return request
    used = sites["id"].isin(request.options["pick"]) | open_today(sites)
    if "status" in sites:
        used |= sites["status"] == "required"
    if not used.any():
        return request
    return replace(request, tables={**request.tables, "sites": sites[used]})
