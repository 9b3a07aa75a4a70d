"""Draws a result's charts on matplotlib figures, for the report and the window alike."""

from geoplan.report.charts.draw import chart_height, draw_chart

__all__ = ["chart_height", "draw_chart"]
