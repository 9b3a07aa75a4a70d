"""A chart of a result, drawn as the report draws it. A point that stands for a plan is a link."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from geoplan.results import BarChart, Chart, FlowChart, GraphChart, HeatChart, RangeChart, XYChart
from geoplan.wording import format_number

from ..error_text import describe_error
from ..worker import Worker
from . import theme
from .labels import tip

DPI = 88
REACH = 12
OVERLAP = 4
# Drawing competes for Python's lock, so the rest of the window gets a head start.
DELAY_MS = 150
# matplotlib shares its fonts between figures, so only one thread may draw at a time.
DRAWING = threading.Lock()


@dataclass(frozen=True)
class ChartPoint:
    """A point of an XY chart, in shares of the picture's width and height."""

    x: float
    y: float
    text: str
    plan: int | None


class ChartView(QWidget):
    """Draws off the window's thread, and only while it is visible."""

    plan_clicked = Signal(int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._chart: Chart | None = None
        self._dark = theme.is_dark()
        self._image: QImage | None = None
        self._spots: list[ChartPoint] = []
        self._marked: int | None = None
        self._clicked: ChartPoint | None = None
        self._fault = ""
        self._asked: tuple[object, ...] | None = None
        self._worker = Worker(self)
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self._draw)
        self.setMouseTracking(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def chart(self) -> Chart | None:
        return self._chart

    def set_chart(self, chart: Chart | None) -> None:
        self._chart = chart
        self.setAccessibleName(chart.title if chart else "")
        if chart is None:
            self._worker.cancel()
            self._image, self._spots, self._asked = None, [], None
        self.updateGeometry()
        self.update()

    def set_dark(self, dark: bool) -> None:
        self._dark = dark
        self.update()

    def mark_plan(self, plan: int | None) -> None:
        """Ring the point of the plan that is being shown."""
        self._marked = plan
        self.update()

    def position_of_plan(self, plan: int) -> QPointF | None:
        return next((self._place(spot) for spot in self._spots if spot.plan == plan), None)

    def is_idle(self) -> bool:
        waiting = self._chart is not None and self._asked != self._wanted()
        return not self._worker.busy and not (waiting and not self.visibleRegion().isEmpty())

    def sizeHint(self) -> QSize:
        return QSize(360, fitting_height(self._chart))

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 160)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._asked != self._wanted() and not self._delay.isActive():
            self._delay.start()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._image is None:
                painter.drawText(self.rect(), Qt.TextFlag.TextWordWrap, self._fault)
                return
            own = QRectF(QPointF(), self._image.size().toSizeF() / self.devicePixelRatioF())
            # At 150% a widget may begin on half a pixel, and smoothing would blur the chart.
            fits = max(abs(own.width() - self.width()), abs(own.height() - self.height())) < 1
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, not fits)
            painter.drawImage(own if fits else QRectF(self.rect()), self._image)
            if self._marked is not None and (centre := self.position_of_plan(self._marked)):
                painter.setPen(QPen(QColor(theme.colours(self._dark).text), 2))
                painter.drawEllipse(centre, 9, 9)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position())
        linked = spot is not None and spot.plan is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if linked else Qt.CursorShape.ArrowCursor)
        text = spot.text if spot else ""
        if spot and linked and len(self._plans_under(spot)) > 1:
            text += "\nClick again for the next plan at this point."
        QToolTip.showText(event.globalPosition().toPoint(), tip(text))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and spot and spot.plan is not None:
            # Another click reaches a plan that lies underneath.
            plans = self._plans_under(spot)
            again = self._marked in plans and spot == self._clicked
            self._clicked = spot
            below = plans[(plans.index(self._marked) + 1) % len(plans)] if again else spot.plan
            self.plan_clicked.emit(below)

    def _plans_under(self, spot: ChartPoint) -> list[int | None]:
        near = (
            s for s in self._spots if QLineF(self._place(s), self._place(spot)).length() <= OVERLAP
        )
        return list(dict.fromkeys(s.plan for s in near if s.plan is not None))

    def _draw(self) -> None:
        if self._chart is not None and self._asked != self._wanted() and not self._worker.busy:
            self._asked = self._wanted()
            job = (self._chart, self.width(), self.height(), self.devicePixelRatioF(), self._dark)
            self._worker.submit(lambda _: _render(*job), self._show, self._show_fault)

    def _wanted(self) -> tuple[object, ...]:
        return (self._chart, self.size(), self.devicePixelRatioF(), self._dark)

    def _show(self, drawn: tuple[QImage, list[ChartPoint]]) -> None:
        self._image, self._spots = drawn
        self.update()

    def _show_fault(self, error: Exception) -> None:
        self._image, self._spots, self._fault = None, [], describe_error(error)
        self.update()

    def _place(self, spot: ChartPoint) -> QPointF:
        return QPointF(spot.x * self.width(), spot.y * self.height())

    def _spot_at(self, position: QPointF) -> ChartPoint | None:
        def distance(spot: ChartPoint) -> float:
            return math.dist(self._place(spot).toTuple(), position.toTuple())  # type: ignore[arg-type]

        near = [spot for spot in self._spots if distance(spot) <= REACH]
        return min(near, key=lambda spot: (spot.plan is None, distance(spot)), default=None)


def fitting_height(chart: Chart | None) -> int:
    """Pixels enough for every row's label."""
    if isinstance(chart, BarChart):
        bars = 1 if chart.stacked else len(chart.series)
        legend = 18 * math.ceil(len(chart.series) / 2) if len(chart.series) > 1 else 0
        return min(900, 100 + legend + len(chart.categories) * (14 + 8 * bars))
    if isinstance(chart, RangeChart):
        return min(900, 110 + 22 * len(chart.categories))
    if isinstance(chart, HeatChart):
        return min(900, 130 + 22 * len(chart.rows))
    if isinstance(chart, GraphChart):
        return min(900, 100 + 46 * max(chart.levels, default=0))
    if isinstance(chart, FlowChart):
        most = max(map(chart.stages.count, chart.stages), default=0)
        return min(900, 80 + 80 * most, 240 + 34 * most)
    return 270


def load_drawing() -> None:
    """Import matplotlib and read its fonts ahead of the first chart."""
    _render(BarChart("Title", ("a",), (("b", (1.0,)),)), 300, 200, 1.0, False)


def _render(
    chart: Chart, width: int, height: int, ratio: float, dark: bool
) -> tuple[QImage, list[ChartPoint]]:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from geoplan.report.charts import draw_chart

    with DRAWING:
        figure = Figure((width / DPI, height / DPI), dpi=DPI * ratio, layout="constrained")
        canvas = FigureCanvasAgg(figure)
        draw_chart(chart, figure, dark=dark)
        figure.patch.set_alpha(0)
        for axes in figure.axes:
            axes.patch.set_alpha(0)
        pixels, (across, down) = canvas.print_to_buffer()
    spots = []
    for series in chart.series if isinstance(chart, XYChart) else ():
        assert isinstance(chart, XYChart)
        for i, point in enumerate(zip(series.x, series.y, strict=True)):
            x, y = figure.axes[0].transData.transform(point)
            plan = series.plans[i] if series.plans else None
            lines = [series.labels[i] if series.labels else "", f"{chart.x_label}: "]
            lines[1] += f"{format_number(point[0])}\n{chart.y_label}: {format_number(point[1])}"
            lines.append("" if plan is None else "Click to show this plan.")
            spots.append(ChartPoint(x / across, 1 - y / down, "\n".join(filter(None, lines)), plan))
    return QImage(pixels, across, down, QImage.Format.Format_RGBA8888).copy(), spots
