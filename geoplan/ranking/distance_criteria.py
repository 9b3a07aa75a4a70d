"""The link to the map: what it would take for each site alone to serve all the customers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from pandas import DataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.demand_options import demand_of, rate_of
from geoplan.analyses.travel_options import travel_for
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.ranking.cells import loose, texts
from geoplan.results.frames import names_of, with_columns
from geoplan.tables import join_matrix, positions_of
from geoplan.travel import Travel
from geoplan.wording import listed

MEASURES = {"transport_cost": "min", "mean_distance": "min", "longest_distance": "min"}
RADIUS_MEASURES = {"demand_within_radius": "max", "covered_share": "max"}
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Candidates:
    """The alternatives with their `measured` columns, and why some of them take no part."""

    frame: DataFrame
    excluded: Mapping[str, str] = field(default_factory=dict)
    measured: tuple[str, ...] = ()
    demand: Floats | None = None
    travel: Travel | None = None

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each id's name, with the id too where names repeat; the id where there are no names."""
        ids, names = texts(self.frame, "id"), names_of(self.frame).tolist()
        counts = Counter(names)
        return {i: n if counts[n] == 1 else f"{n} ({i})" for i, n in zip(ids, names, strict=True)}


def measure_candidates(request: Request) -> Candidates:
    sites, customers = request.tables["alternatives"], request.tables.get("customers")
    ids = texts(sites, "id")
    statuses = zip(ids, texts(sites, "status"), strict=True)
    excluded = {name: "its status is forbidden" for name, s in statuses if loose(s) == "forbidden"}
    if customers is None:
        for given in ("matrix", "radius", "roads"):
            if given in request.tables or request.options.get(given) is not None:
                request.monitor.warn(f"--{given} is not used, because there are no --customers.")
        return Candidates(sites, excluded)

    demand, rate = demand_of(request, customers), rate_of(request, customers)
    if not demand.sum() > 0:
        source = customers.attrs.get("source")
        raise InputError("The customers have no demand.", "Give some a demand.", source=source)
    travel = None
    if "matrix" not in request.tables:
        # Names a site with no place before the roads are loaded.
        positions_of(sites)
        travel = travel_for(request)
    elif request.options["roads"]:
        request.monitor.warn("--roads is not used, because the distances are those of --matrix.")
    radius, names = request.options["radius"], texts(customers, "id")
    parts = []
    for start, block in _distances(request, travel):
        cut_off = ~np.isfinite(block)
        for column in np.flatnonzero(cut_off.any(axis=0)):
            missed = [names[row] for row in np.flatnonzero(cut_off[:, column])]
            excluded.setdefault(ids[start + column], f"it cannot reach {listed(missed, 4)}")
        parts.append(_measures(np.where(cut_off, np.nan, block), demand, rate, radius))
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    unit = f" Distances are in {travel.unit}." if travel else ""
    request.monitor.note(f"Each site is measured as if it alone served every customer.{unit}")
    frame = _joined(sites, columns, request.monitor)
    return Candidates(frame, excluded, tuple(columns), demand, travel)


def _joined(sites: DataFrame, columns: Mapping[str, Floats], monitor: Monitor) -> DataFrame:
    """A criterion such as "Transport cost" must find what was measured, not an old column."""
    own = {loose(str(name)): name for name in sites.columns}
    respelt = sites.rename(columns={own[name]: name for name in columns if name in own})
    frame = with_columns(respelt, columns).set_axis(sites.index)
    frame.attrs = dict(sites.attrs)
    if kept := frame.columns.difference([*respelt.columns, *columns]).tolist():
        monitor.warn(
            "What is measured from the customers replaces the alternatives' own columns of the "
            f"same name. Those are kept as {listed(kept)}."
        )
    return frame


def _distances(request: Request, travel: Travel | None) -> Iterator[tuple[int, Floats]]:
    """Blocks of customers × sites, each with its first site's position."""
    sites, customers = request.tables["alternatives"], request.tables["customers"]
    if travel is None:
        yield 0, join_matrix(request.tables["matrix"], customers, sites, monitor=request.monitor)[0]
        return
    source = travel.distances(customers, sites, monitor=request.monitor)
    everyone, step = np.arange(len(customers)), max(1, _CELLS_AT_ONCE // len(customers))
    for start in range(0, len(sites), step):
        request.monitor.raise_if_stopped()
        request.monitor.progress("Measuring the sites", start / len(sites))
        yield start, source.block(everyone, np.arange(start, min(start + step, len(sites))))


def _measures(
    distances: Floats, demand: Floats, rate: Floats, radius: float | None
) -> dict[str, Floats]:
    found = [(demand * rate) @ distances, demand @ distances / demand.sum(), distances.max(axis=0)]
    measures = dict(zip(MEASURES, found, strict=True))
    if radius is not None:
        within = demand @ (distances <= radius * (1 + 1e-12))
        shares = np.minimum(within / demand.sum(), 1)
        measures.update(zip(RADIUS_MEASURES, (within, shares), strict=True))
    return measures
