"""The work that the solving process does for the window."""

from __future__ import annotations

import threading
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoplan.monitor import Monitor
from geoplan.results import Result
from geoplan.study import Scenario, Study, run_scenario, save_study
from geoplan.study.paths import real_path
from geoplan.study.running import credited, prepare

if TYPE_CHECKING:
    from geoplan.location.interactive import Pricer


@dataclass(frozen=True, eq=False)
class RoadLines:
    """All that the map needs of a road network."""

    lines: Any

    @classmethod
    def of_result(cls, roads: GeoDataFrame) -> RoadLines:
        """From `Result.roads`."""
        parts, row = shapely.get_parts(roads.geometry.to_numpy(), return_index=True)
        points, part = shapely.get_coordinates(parts, return_index=True)
        joined = part[1:] == part[:-1]
        tiers = roads["tier"].to_numpy()[row[part[1:][joined]]]
        classes = np.array(["primary", "secondary", "residential"])[tiers]
        return cls((np.stack([points[:-1], points[1:]], axis=1)[joined], classes))

    def segments(self) -> Any:
        return self.lines


def study_of(study: Study, scenario: Scenario) -> Study:
    """Only what the scenario needs, to keep the message small."""
    used = set(scenario.table_names().values())
    tables = {name: frame for name, frame in study.tables.items() if name in used}
    return replace(study, tables=tables, scenarios=(scenario,), results={})


def warm_up(monitor: Monitor) -> None:
    from geoplan.location.all_kernels import load_all_kernels

    from ..model.declarations import analyses

    analyses()
    threading.Thread(target=load_all_kernels, daemon=True).start()


def solve(monitor: Monitor, study: Study) -> Result:
    """The window has asked the user about anything that goes online."""
    return run_scenario(study, study.scenarios[0], monitor, trusted=True)


def keep_searching(monitor: Monitor, study: Study, earlier: Result, limit: float | None) -> Result:
    """The scenario again, from the plan that it has, with this time limit."""
    from geoplan.location import interactive

    tables, options = prepare(study, study.scenarios[0], trusted=True)
    options["time_limit"] = limit
    return credited(interactive.keep_searching(tables, options, earlier, monitor), study)


def score(monitor: Monitor, study: Study) -> Result:
    """A hand-picked plan alone, without waiting for the optimum to compare it with."""
    from geoplan.location.interactive import score_picked

    tables, options = prepare(study, study.scenarios[0], trusted=True)
    return credited(score_picked(tables, options, options["pick"], monitor), study)


def objective(monitor: Monitor, study: Study) -> float | None:
    """Only its objective, while one of its sites is being dragged."""
    tables, options = prepare(study, study.scenarios[0], trusted=True)
    return _pricer()(tables, options, options["pick"], monitor)


@cache
def _pricer() -> Pricer:
    from geoplan.location.interactive import Pricer

    return Pricer()


def road_lines(monitor: Monitor, path: str) -> RoadLines:
    from geoplan.roads import load_roads

    return RoadLines(load_roads(real_path(path), around=(), monitor=monitor).segments())


def save(monitor: Monitor, study: Study, path: Path) -> None:
    save_study(study, path)
