"""Draws a result's layers as SVG maps that need no network."""

from geoplan.report.maps.atlas import Atlas, draw_maps

__all__ = ["Atlas", "draw_maps"]
