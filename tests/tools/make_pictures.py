"""Redraws the manual's maps and charts from the bundled examples. Name some to draw only those."""

import sys
import warnings
from functools import partial

from matplotlib import pyplot
from PIL import Image

import geoplan
from geoplan.errors import GeoplanWarning
from geoplan.report.charts import chart_height, draw_chart
from tests.shared_data import ROOT

FOLDER = ROOT / "docs" / "images"
CHART_WIDTH = 640


def draw_map(example, scenario=None):
    result = geoplan.demo(example, scenario=scenario)
    axes = result.plot()
    axes.figure.set_size_inches(8.5, 5.5)
    return axes.figure


def draw_first_chart(example, word, scenario=None):
    """The first of the result's charts with this word in its title."""
    charts = geoplan.demo(example, scenario=scenario).charts
    chart = next(chart for chart in charts if word in chart.title)
    figure = pyplot.figure(figsize=(CHART_WIDTH / 100, chart_height(chart, CHART_WIDTH) / 100))
    draw_chart(chart, figure)
    return figure


PICTURES = {
    "locate": partial(draw_map, "poland"),
    "curve": partial(draw_first_chart, "poland", "number of sites"),
    "greenfield": partial(draw_map, "central-warehouse"),
    "distribution": partial(draw_map, "distribution", "Least cost"),
    "network": partial(draw_map, "network"),
    "front": partial(draw_first_chart, "distribution", "front"),
    "roads": partial(draw_map, "collection-points"),
    "walk": partial(draw_map, "collection-points", "90% within a 5 minute walk"),
    "routes": partial(draw_map, "routes"),
    "tours": partial(draw_map, "tours"),
    "ranking": partial(draw_first_chart, "central-warehouse", "score", "Four cities, on the map"),
    "stability": partial(draw_first_chart, "central-warehouse", "first", "Four cities, on the map"),
}


def save(figure, path):
    figure.savefig(path, dpi=100, bbox_inches="tight")
    pyplot.close(figure)
    # A palette makes the file a third of the size.
    Image.open(path).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(path)


if __name__ == "__main__":
    warnings.simplefilter("ignore", GeoplanWarning)
    for name in sys.argv[1:] or PICTURES:
        save(PICTURES[name](), FOLDER / f"{name}.png")
