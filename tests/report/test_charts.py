import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from geoplan.report.charts import draw_chart
from geoplan.results import BarChart, GraphChart, HeatChart, RangeChart, Series, XYChart
from tests.report.sample_charts import CHARTS

NAN = float("nan")
EMPTY = (
    BarChart("Empty", (), ()),
    BarChart("Unknown", ("A",), (("Load", (NAN,)),)),
    XYChart("Empty", "", "", (Series("None", (), ()),)),
    RangeChart("Empty", (), (), (), ()),
    GraphChart("Empty", (), (), ()),
    HeatChart("Empty", (), (), ()),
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
