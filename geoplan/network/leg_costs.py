"""The distances, times and costs of one leg: the user's own where given, else measured."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.arrays import Flags, Floats, Indices
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.travel import Travel


@dataclass(eq=False)
class LegCosts:
    """Arrays are origins × destinations, and costs have a third axis of products.

    The `given_` arrays hold the table legs, with NaN where it says nothing.
    """

    leg: str
    origins: DataFrame
    destinations: DataFrame
    travel: Travel
    monitor: Monitor
    given_distance: Floats
    given_minutes: Floats
    given_costs: Floats
    _lines: dict[tuple[int, int], Any] = field(default_factory=dict)

    @property
    def placed(self) -> bool:
        return all(isinstance(end, GeoDataFrame) for end in (self.origins, self.destinations))

    @property
    def any_given(self) -> bool:
        given = (self.given_distance, self.given_minutes, self.given_costs)
        return not all(np.isnan(values).all() for values in given)

    @cached_property
    def distance(self) -> Floats:
        """Infinite where no way is known."""
        measured = self._measured if self.travel.measure == "km" else self._traced[0]
        return np.where(np.isnan(self.given_distance), measured, self.given_distance)

    def minutes(self, speed: float, *, by_road: bool) -> Floats:
        """At this speed in km/h, or at the roads' own speeds where they lead there."""
        computed = self.distance * 60 / speed
        if by_road and self.travel.mode == "road":
            driven = self._measured if self.travel.measure == "minutes" else self._traced[1]
            computed = np.where(np.isfinite(driven), driven, computed)
        minutes = np.where(np.isnan(self.given_minutes), computed, self.given_minutes)
        self.insist(np.isfinite(minutes), "minutes or distance")
        return minutes

    def unit_costs(self, rates: Floats | float) -> Floats:
        """A rate of NaN, like an infinite distance, leaves only the costs that are given."""
        with np.errstate(invalid="ignore"):
            computed = self.distance[:, :, None] * rates
        computed = np.where(np.isnan(computed), np.inf, computed)
        self.refuse_timed_only()
        return np.where(np.isnan(self.given_costs), computed, self.given_costs)

    def refuse_timed_only(self) -> None:
        """A pair with minutes of its own must not drop out for want of a cost."""
        timed_only = np.isinf(self.distance) & np.isnan(self.given_costs).all(axis=2)
        self._refuse(timed_only & ~np.isnan(self.given_minutes), "distance or unit_cost")

    def insist(self, known: Flags, what: str) -> None:
        """A pair with a cost of its own must not drop out for want of another figure."""
        self._refuse(~known & ~np.isnan(self.given_costs).all(axis=2), what)

    def lines(self, origins: Indices, destinations: Indices) -> list[Any]:
        pairs = list(zip(origins.tolist(), destinations.tolist(), strict=True))
        if new := sorted(set(pairs) - self._lines.keys()):
            starts, ends = np.transpose(new)
            tables = self.destinations, self.origins
            lines = self.travel.lines(*tables, ends, starts).to_numpy()
            if missing := [n for n, line in enumerate(lines) if line is None]:
                # The table legs gives a way that the roads do not have.
                lines[missing] = Travel().lines(*tables, ends[missing], starts[missing]).to_numpy()
            self._lines.update(zip(new, lines, strict=True))
        return [self._lines[pair] for pair in pairs]

    def _refuse(self, lacking: Flags, what: str) -> None:
        if lacking.any():
            origin, destination = np.argwhere(lacking)[0]
            start, end = self.origins["id"].iloc[origin], self.destinations["id"].iloc[destination]
            raise InputError(
                f"The way from {start} to {end} cannot be measured, and has no {what}.",
                "Add that to its row.",
                source="legs",
            )

    @cached_property
    def _measured(self) -> Floats:
        if not self.placed and self.any_given:
            self.monitor.note(
                f"Not all of {self.leg} has a place, so only the pairs in legs are used there."
            )
            return np.full(self.given_distance.shape, np.inf)
        return self.travel.matrix(self.destinations, self.origins, monitor=self.monitor).T

    @cached_property
    def _traced(self) -> Floats:
        """The km and the minutes of the same ways, so that a plan can be driven as it is costed."""
        origins, destinations = np.nonzero(np.isfinite(self._measured))
        both = np.full((2, *self._measured.shape), np.inf)
        if len(origins):
            both[:, origins, destinations] = self.travel.km_and_minutes(
                self.destinations, self.origins, destinations, origins, monitor=self.monitor
            )
        return both
