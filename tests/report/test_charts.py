import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from geoplan.report.charts import draw_chart
from geoplan.report.charts.style import plain
from geoplan.results import BarChart, FlowChart, GraphChart, HeatChart, RangeChart, Series, XYChart
from tests.report.sample_charts import CHARTS

NAN = float("nan")
EMPTY = (
    BarChart("Empty", (), ()),
    BarChart("Unknown", ("A",), (("Load", (NAN,)),)),
    XYChart("Empty", "", "", (Series("None", (), ()),)),
    RangeChart("Empty", (), (), (), ()),
    GraphChart("Empty", (), (), ()),
    HeatChart("Empty", (), (), ()),
    FlowChart("Empty", ("A", "B"), (0, 1), ((0, 1, 0.0, ""),)),
)


def drawn(chart, **options):
    figure = Figure((4.5, 3))
    draw_chart(chart, figure, **options)
    FigureCanvasAgg(figure).draw()
    return figure


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("chart", [*CHARTS[1::2], *EMPTY])
def test_awkward_and_empty_charts_are_drawn_under_their_title(chart):
    assert drawn(chart, dark=True).get_suptitle().startswith(chart.title)


def test_a_chart_says_when_rows_are_left_out():
    figure = drawn(CHARTS[-1])
    assert figure.get_suptitle() == f"Many (first {len(figure.axes[0].patches)} of 300)"


def test_a_flow_chart_has_one_scale_and_leads_bands_past_the_nodes_between():
    links = ((0, 1, 30.0, "pipe"), (1, 2, 30.0, "pipe"), (0, 2, 10.0, "tank"))
    axes = drawn(FlowChart("Flows", ("$a^$", "Depot", "Shops"), (0, 1, 2), links)).axes[0]
    works, depot, shops = (node.get_bbox() for node in axes.patches)
    assert (depot.height / works.height, shops.height / works.height) == pytest.approx((0.75, 1))
    corners = [corner for band in axes.collections for corner in band.get_paths()[0].vertices]
    passing = [y for x, y in corners if depot.x0 + 1 < x < depot.x1 - 1]
    assert max(passing) - min(passing) == pytest.approx(works.height / 4)
    assert min(passing) > depot.y1 or max(passing) < depot.y0


def test_a_shortened_name_keeps_what_tells_it_apart():
    assert plain("San Francisco (1.3 km NNE)", 20) == "San Fr… (1.3 km NNE)"
    assert plain("San Francisco (1.3 km NNE)", 10) == "San Franc…"
