import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

from geoplan.geo import basemap
from geoplan.report import write_report
from geoplan.report.maps import features
from geoplan.report.maps.view import View
from geoplan.report.printing import printed
from geoplan.results import Layer, Result
from geoplan.solver.proof import Cause, Proof
from tests.report.sample_charts import CHARTS, MATHS
from tests.report.sample_results import FIJI, MARKUP, network, points


class Page(HTMLParser):
    """The tags of a report, and its texts by the class of the tag that holds them."""

    def __init__(self, result, folder):
        super().__init__()
        write_report(result, folder / "report.html")
        self.source = (folder / "report.html").read_text(encoding="utf-8")
        self.tags, self.texts = [], []
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        if text.strip():
            self.texts.append((self.tags[-1][1].get("class"), text.strip()))

    def said(self, kind=None):
        return [text for own, text in self.texts if kind in (None, own)]

    def paths(self, kind):
        return [given["d"] for _, given in self.tags if given.get("class") == kind]


def test_the_report_stands_alone_and_keeps_text_as_text(tmp_path):
    page = Page(network(charts=CHARTS[::2]), tmp_path)
    assert not {"b", "script", "link", "iframe"} & {tag for tag, _ in page.tags}
    assert not re.search(r"https?:|url\((?!#)", page.source)
    assert {"Łódź", "=1+1", MARKUP} == set(page.said("site"))
    assert {MATHS, "Feasible, not proven optimal: the gap is at most 1%."} < set(page.said())
    assert {"Berlin", "100 km"} < set(page.said("town")) and "Łódź" not in page.said("town")
    assert any(page.paths("border"))


def test_each_period_has_a_map_of_its_own_flows(tmp_path):
    page = Page(network(crs=None, count=12, periods=("10", "2", "1")), tmp_path)
    assert [text for text in page.said() if text.startswith("Period:") and "\n" not in text] == [
        f"Period: {number}" for number in (1, 2, 10)
    ]
    maps = page.source.split('class="map"')[1:]
    assert [each.split("</svg>")[0].count('class="flow"') for each in maps] == [4, 4, 4]


def test_a_map_across_the_antimeridian_keeps_its_places_together(tmp_path):
    page = Page(network(FIJI), tmp_path)
    assert len(page.said("site")) == 3 and "Lautoka" in page.said("town")
    assert any(re.fullmatch(r"[12]00 km", text) for text in page.said("town"))


@pytest.mark.parametrize("latitude", [0, 52, 78])
def test_the_scale_is_true_in_the_middle_of_the_map(latitude):
    places = np.array([(15.0, latitude), (16.0, latitude)])
    view = View.fitting([points(places)], 1000)
    km = Geod(ellps="WGS84").inv(*places.ravel())[2] / 1000
    assert np.ptp(view.pixels(places)[:, 0]) * view.km_per_pixel == pytest.approx(km, rel=0.005)


@pytest.mark.parametrize("places", [[(21, 52)], [(-150, 61), (151, -34), (0, 90), (-70, -90)], []])
def test_one_place_the_whole_world_or_none(places, tmp_path):
    frame = points(np.reshape(places, (-1, 2)), id=list("ABCD")[: len(places)], score=np.nan)
    layer = Layer("sites", "Sites", "sites", frame, "id", "score", shade="score")
    page = Page(Result("Edge", layers=(layer,)), tmp_path)
    assert len(page.said("site")) == len(places)
    assert "nan" not in page.source


def test_a_thinned_layer_and_a_cut_table_say_so(tmp_path, monkeypatch):
    monkeypatch.setitem(features.MOST_DRAWN, "line", 50)
    page = Page(network(crs=None, count=250), tmp_path)
    assert "Assignments (a random 50 are drawn)" in page.said()
    assert "This is the start of the table" in page.source


def test_no_plan_shows_its_causes(tmp_path):
    result = replace(Result("Sites"), proof=Proof("infeasible"), causes=(Cause("5 short."),))
    assert {"No plan meets these limits.", "5 short."} < set(Page(result, tmp_path).said())


def test_rounding_never_flatters():
    table = pd.DataFrame(
        {"gap": [0.00004, 0], "covered_share": [0.99999, 1], "km": [900.26, 0.004], "year": 2024}
    )
    assert printed(table) == [
        ("0.01%", "99.9%", "900.3", "2024"),
        ("0%", "100.0%", "0.004", "2024"),
    ]


@pytest.mark.parametrize("detail", basemap.FILES)
def test_the_base_map_has_land_where_there_is_land(detail):
    tree = shapely.STRtree(basemap.countries(detail))
    warsaw, chukotka, pole, atlantic = shapely.points([(21, 52), (-178, 67), (0, -89), (-30, 30)])
    found = [len(tree.query(place, "within")) for place in (warsaw, chukotka, pole, atlantic)]
    assert found == [1, 1, 1, 0]
