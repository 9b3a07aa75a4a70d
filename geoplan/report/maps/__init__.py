"""Draws a result's layers as SVG maps that need no network."""

from geoplan.report.maps.map_set import MapSet, draw_maps

__all__ = ["MapSet", "draw_maps"]
