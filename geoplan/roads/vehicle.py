"""Who is travelling: the choices that decide which roads are open and how fast they are."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from geoplan.errors import InputError


class Build(NamedTuple):
    tonnes: float
    metres: float
    top_speed: float


USUAL_BUILDS = {
    "car": Build(2.0, 1.8, 140.0),
    "truck": Build(40.0, 4.0, 80.0),
    "bike": Build(0.1, 0.1, 15.0),
    "foot": Build(0.1, 0.1, 5.0),
}
# Up to so many tonnes, a motor vehicle is usually so wide and so long.
_USUAL_SIZES = ((2.5, 1.8, 4.5), (3.5, 2.0, 6.0), (7.5, 2.3, 8.0), (26, 2.5, 10.0))
_LARGEST_SIZE = (2.55, 16.5)
# OpenStreetMap's `goods` ends here, and `hgv` begins.
_VAN_TONNES = 3.5


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A car (2 t, 1.8 m high), a truck (40 t, 4 m), a bike, or a person on foot.

    `weight` is in tonnes, and the sizes are in metres.
    """

    kind: Literal["car", "truck", "bike", "foot"] = "car"
    weight: float | None = None
    height: float | None = None
    width: float | None = None
    length: float | None = None
    avoid_tolls: bool = False
    avoid_ferries: bool = False

    def __post_init__(self) -> None:
        if self.kind not in USUAL_BUILDS:
            remedy = "Use car, truck, bike or foot."
            raise InputError("This is not a known vehicle.", remedy, value=self.kind)
        for name in ("weight", "height", "width", "length"):
            if (size := getattr(self, name)) is not None and not 0 < size < math.inf:
                raise InputError(f"A vehicle's {name} must be above 0.", value=size)

    @property
    def has_motor(self) -> bool:
        return self.kind in ("car", "truck")

    @property
    def build(self) -> Build:
        usual = USUAL_BUILDS[self.kind]
        return Build(self.weight or usual.tonnes, self.height or usual.metres, usual.top_speed)

    @property
    def sizes(self) -> dict[str, float]:
        """What a road's limits are held against; nothing for a bike or on foot."""
        if not self.has_motor:
            return {}
        tonnes, height, _ = self.build
        width, length = next((s[1:] for s in _USUAL_SIZES if tonnes <= s[0]), _LARGEST_SIZE)
        width, length = self.width or width, self.length or length
        return {"weight": tonnes, "height": height, "width": width, "length": length}

    @property
    def modes(self) -> tuple[str, ...]:
        """OpenStreetMap's names for it, the most specific first."""
        if self.kind == "foot":
            return ("foot",)
        if self.kind == "bike":
            return ("bicycle", "vehicle")
        own = "goods" if self.build.tonnes <= _VAN_TONNES else "hgv"
        return (own,) * (self.kind == "truck") + ("motorcar", "motor_vehicle", "vehicle")

    def __str__(self) -> str:
        choices = (("tolls", self.avoid_tolls), ("ferries", self.avoid_ferries))
        avoided = " and ".join(name for name, chosen in choices if chosen)
        text = {"foot": "a walk", "bike": "a bike"}.get(
            self.kind, f"a {self.kind} of {self.build.tonnes:g} t and {self.build.metres:g} m"
        )
        return f"{text} that avoids {avoided}" if avoided else text
