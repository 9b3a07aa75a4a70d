"""Costs that no set of tours can beat, so that a heuristic plan carries its gap."""

from geoplan.routing.tours.bounds.strongest import Bounds, simple_bound

__all__ = ["Bounds", "simple_bound"]
