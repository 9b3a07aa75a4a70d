"""Who is driving: the choices that decide which roads are open and how fast they are."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from geoplan.errors import InputError


class Build(NamedTuple):
    tonnes: float
    metres: float
    top_speed: float


USUAL_BUILDS = {"car": Build(2.0, 1.8, 140.0), "truck": Build(40.0, 4.0, 80.0)}


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A car (2 t, 1.8 m) or a truck (40 t, 4 m). `weight` is in tonnes, `height` in metres."""

    kind: Literal["car", "truck"] = "car"
    weight: float | None = None
    height: float | None = None
    avoid_tolls: bool = False
    avoid_ferries: bool = False

    def __post_init__(self) -> None:
        if self.kind not in USUAL_BUILDS:
            raise InputError("This is not a known vehicle.", "Use car or truck.", value=self.kind)
        for name, size in (("weight", self.weight), ("height", self.height)):
            if size is not None and not 0 < size < math.inf:
                raise InputError(f"A vehicle's {name} must be above 0.", value=size)

    @property
    def build(self) -> Build:
        usual = USUAL_BUILDS[self.kind]
        return Build(self.weight or usual.tonnes, self.height or usual.metres, usual.top_speed)

    def __str__(self) -> str:
        choices = (("tolls", self.avoid_tolls), ("ferries", self.avoid_ferries))
        avoided = " and ".join(name for name, chosen in choices if chosen)
        text = f"a {self.kind} of {self.build.tonnes:g} t and {self.build.metres:g} m"
        return f"{text} that avoids {avoided}" if avoided else text
