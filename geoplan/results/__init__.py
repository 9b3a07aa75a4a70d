"""One shape for every answer: figures, tables, map layers, charts and warnings."""

from geoplan.results.charts import (
    BarChart,
    Chart,
    FlowChart,
    GraphChart,
    HeatChart,
    RangeChart,
    Series,
    XYChart,
)
from geoplan.results.result import Figure, Layer, Result, Table

__all__ = [
    "BarChart",
    "Chart",
    "Figure",
    "FlowChart",
    "GraphChart",
    "HeatChart",
    "Layer",
    "RangeChart",
    "Result",
    "Series",
    "Table",
    "XYChart",
]
