import html
from dataclasses import replace

import geopandas
import matplotlib
import pandas as pd
import pypdf
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex

import geoplan
from geoplan.errors import InputError
from geoplan.results.palette import COLOURS

MARKUP = "<b>$x^$`</b>"


@pytest.fixture(scope="module")
def result():
    matplotlib.use("Agg")
    towns = {
        "id": [MARKUP, "b", "c"],
        "lon": [21, 20.9, 17],
        "lat": [52, 52, 51],
        "demand": [9, 1, 5],
    }
    yield geoplan.locate(pd.DataFrame(towns), open=2)
    pyplot.close("all")


def test_plot_draws_on_the_caller_s_axes_in_the_report_s_colours(result):
    own = pyplot.subplots()[1]
    assert result.plot(ax=own) is own and not own.get_title()
    fills = {
        tuple(line.get_xdata()): to_hex(line.get_markerfacecolor())
        for line in own.lines
        if line.get_markerfacecolor() != "none"
    }
    assert (fills[21,], fills[17,]) == COLOURS[:2]
    axes = result.plot()
    axes.figure.canvas.draw()
    assert {text.get_text() for text in axes.texts} > {MARKUP, "c", "Kalisz"}
    assert "Open sites" in [text.get_text() for text in axes.get_legend().get_texts()]


def test_explore_has_every_layer_and_keeps_text_as_text(result):
    page = result.explore(tiles=None).get_root().render()
    assert all(layer.title in page for layer in result.layers) and COLOURS[1] in page
    assert MARKUP not in page and r"\u003cb\u003e$x" not in page and "lt;b" in page


def test_the_notebook_view_is_the_report_in_a_frame(result):
    view = result._repr_html_()
    assert view.startswith("<iframe") and view.count("<") == 2
    page = html.unescape(view)
    assert "Proven optimal" in page and 'class="map"' in page and MARKUP not in page


def test_a_result_with_no_map_says_so():
    costs = pd.DataFrame({"A": [1.0]}, index=["a"])
    with pytest.raises(InputError, match="no map"):
        geoplan.locate(pd.DataFrame({"id": ["a"]}), matrix=costs, open=1).plot()


def test_plot_draws_and_credits_the_roads(result):
    street = geopandas.GeoSeries.from_wkt(["LINESTRING (10 40, 21 52)"], crs=4326)
    plain, axes = result.plot(), replace(result, roads=street.to_frame().assign(tier=0)).plot()
    assert len(axes.collections) == len(plain.collections) + 1
    assert "OpenStreetMap" in axes.get_xlabel() and axes.get_xlim() == plain.get_xlim()


def test_a_result_is_saved_as_a_pdf_with_its_text_as_text(result, tmp_path):
    result.save_pdf(tmp_path / "plan.pdf")
    pages = pypdf.PdfReader(tmp_path / "plan.pdf").pages
    assert MARKUP in "".join(page.extract_text() for page in pages)


def test_a_site_at_a_town_s_centre_keeps_its_own_name():
    places = pd.DataFrame({"id": ["Works", "Shop", "Kiosk"], "town": ["Łódź", "Poznań", "Kraków"]})
    axes = geoplan.locate(places, open=3, country="PL").plot()
    assert {text.get_text() for text in axes.texts} >= set(places["id"])
