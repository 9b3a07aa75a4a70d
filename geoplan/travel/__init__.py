"""Distances, travel times, lines and service areas in every distance mode."""

from geoplan.travel.places import positions
from geoplan.travel.travel import Travel

__all__ = ["Travel", "positions"]
