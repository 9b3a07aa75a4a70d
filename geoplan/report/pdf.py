"""The report as a PDF on A4 paper, to print or to hand on."""

from __future__ import annotations

import io
import logging
import warnings
from collections.abc import Sequence
from typing import Any

from fpdf import FPDF, FontFace
from matplotlib import font_manager
from matplotlib.figure import Figure as Drawing

from geoplan import __version__
from geoplan.geo import basemap, gazetteer
from geoplan.report.charts import chart_height, draw_chart
from geoplan.report.contents import Contents, PrintedTable, meaning, trend
from geoplan.report.plot import draw_map
from geoplan.results import Chart, Figure
from geoplan.results.palette import LIGHT
from geoplan.results.wording import describe_proof, format_change
from geoplan.wording import format_value, shortened

_WASH = "#f5f7f9"
_PROOF_COLOURS = {"optimal": "#e8f5ef", "feasible": "#fdf5e2"}
_TREND_COLOURS = {"better": "#00694e", "worse": "#b03f00", "level": LIGHT.faint_ink}
_MOST_ROWS, _MOST_COLUMNS, _MOST_SCENARIOS = 40, 9, 5
# Fonts of Windows, macOS and Linux with the Chinese, Japanese and Korean letters that ours lacks.
_FALLBACK_FONTS = ("Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "Noto Sans CJK SC")


def pdf_of(contents: Contents) -> bytes:
    result, pdf = contents.result, _Document(contents.title)
    pdf.paragraph(contents.title, 19, bold=True)
    pdf.paragraph(contents.byline, 9, LIGHT.faint_ink)
    pdf.paragraph(result.summary, 12)
    if proof := result.proof:
        colour = _PROOF_COLOURS.get(proof.status, "#fcebe4")
        verdict = f"{describe_proof(proof, result.scope)}. {meaning(proof, result.scope)}"
        pdf.paragraph(verdict, 9, fill=colour)
    pdf.bullets("Why there is no plan", [cause.message for cause in result.causes])
    pdf.figures(result.figures)
    if any(len(layer.frame) for layer in result.layers):
        drawing = Drawing((7.4, 5.2), layout="compressed")
        draw_map(result, drawing.add_subplot(), background=True)
        pdf.image(_picture(drawing), w=pdf.epw)
        if any(layer.frame.crs for layer in result.layers):
            pdf.paragraph(f"{basemap.CREDIT}. {gazetteer.CREDIT}", 7, LIGHT.faint_ink)
    pdf.bullets("Read this before you decide", result.warnings)
    pdf.charts(result.charts)
    for table in contents.tables(headline=True, rows=_MOST_ROWS, columns=_MOST_COLUMNS):
        pdf.printed_table(table)
    names, rows = list(contents.scenarios or ()), contents.side_by_side
    for first in range(0, len(names) if rows else 0, _MOST_SCENARIOS):
        some = slice(first, first + _MOST_SCENARIOS)
        headings = [("", False), *((name, True) for name in names[some])]
        pdf.grid("The scenarios side by side", headings, [(r.label, *r.cells[some]) for r in rows])
    pdf.bullets("What was assumed", result.notes)
    pdf.paragraph(" ".join(result.credits), 7, LIGHT.faint_ink)
    return bytes(pdf.output())


def _picture(drawing: Drawing) -> io.BytesIO:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Letters that the font lacks.
        drawing.savefig(picture := io.BytesIO(), format="png", dpi=200)
    return picture


class _Document(FPDF):
    def __init__(self, title: str) -> None:
        super().__init__(format="A4")
        logging.getLogger("fpdf").setLevel(logging.ERROR)
        self.set_title(title)
        self.set_margins(16, 16)
        for style, weight in (("", "normal"), ("B", "bold")):
            font = font_manager.FontProperties(family="DejaVu Sans", weight=weight)
            self.add_font("text", style, str(font_manager.findfont(font)))
        files = {font.name: font.fname for font in font_manager.fontManager.ttflist}
        for name in (fallbacks := [name for name in _FALLBACK_FONTS if name in files]):
            self.add_font(name, fname=files[name])
        self.set_fallback_fonts(fallbacks, exact_match=False)
        self.add_page()

    def footer(self) -> None:
        self.set_y(-12)
        self._pen(7, LIGHT.faint_ink)
        self.cell(0, text=f"Made with geoplan {__version__} · page {self.page_no()}", align="C")

    def _pen(self, size: float, colour: str = LIGHT.ink, *, bold: bool = False) -> None:
        self.set_font("text", "B" if bold else "", size)
        self.set_text_color(colour)

    def paragraph(
        self, text: str, size: float, colour: str = LIGHT.ink, *, bold: bool = False, fill: str = ""
    ) -> None:
        if text:
            self._pen(size, colour, bold=bold)
            self.set_fill_color(fill or LIGHT.paper)
            box: dict[str, Any] = {"fill": True, "padding": 2} if fill else {}
            self.multi_cell(0, size * 0.5, text, align="L", new_x="LMARGIN", new_y="NEXT", **box)
            self.ln(2)

    def heading(self, text: str, room: float = 25) -> None:
        """It moves to a new page unless this many mm are left."""
        if self.will_page_break(room):
            self.add_page()
        self.ln(3)
        self.paragraph(text, 11, bold=True)

    def bullets(self, title: str, texts: Sequence[str]) -> None:
        if texts:
            self.heading(title)
        for text in texts:
            self.paragraph(f"• {text}", 8.5)

    def figures(self, figures: Sequence[Figure]) -> None:
        width, height = (self.epw - 4) / 3, 17
        for first in range(0, len(figures), 3):
            if self.will_page_break(height):
                self.add_page()
            top = self.y
            for place, figure in enumerate(figures[first : first + 3]):
                left = self.l_margin + place * (width + 2)
                self.set_fill_color(_WASH)
                self.rect(left, top, width, height, "F")
                value = format_value(figure.value, figure.unit)
                for down, text, size, colour in (
                    (4.5, figure.label, 7.5, LIGHT.faint_ink),
                    (10.5, value, 13, LIGHT.ink),
                    (14.8, format_change(figure), 7.5, _TREND_COLOURS[trend(figure)]),
                ):
                    self._pen(size, colour, bold=text is value)
                    self.set_font_size(
                        size * min(1, (width - 5) / (self.get_string_width(text) or 1))
                    )
                    self.text(left + 2.5, top + down, text)
            self.set_y(top + height + 2)

    def charts(self, charts: Sequence[Chart]) -> None:
        width = (self.epw - 4) / 2
        for first in range(0, len(charts), 2):
            pair = charts[first : first + 2]
            pixels = min(max(chart_height(chart, 420) for chart in pair), 1100)
            if self.will_page_break(height := width * pixels / 420):
                self.add_page()
            for place, chart in enumerate(pair):
                draw_chart(chart, drawing := Drawing((4.2, pixels / 100)))
                self.image(_picture(drawing), self.l_margin + place * (width + 4), self.y, width)
            self.ln(height + 3)

    def printed_table(self, shown: PrintedTable) -> None:
        self.grid(shown.table.title, shown.columns, shown.rows)
        cut = "This is the start of the table. The exported workbook has all of it." * shown.is_cut
        self.paragraph(f"{shown.table.note} {cut}".strip(), 7.5, LIGHT.faint_ink)

    def grid(
        self, title: str, columns: Sequence[tuple[str, bool]], rows: Sequence[Sequence[str]]
    ) -> None:
        """`columns` holds (heading, whether it stands to the right)."""
        headings, to_right = zip(*columns, strict=True)
        self.heading(title, min(20 + 6 * len(rows), 70))
        self._pen(7.5)
        self.set_draw_color(LIGHT.grid)
        self.set_fill_color(LIGHT.paper)
        rows = [[shortened(cell, 200) for cell in row] for row in rows]
        widths = [
            min(max(map(self.get_string_width, [*heading.split(), *cells, "m"])) + 6, 60)
            for heading, *cells in zip(headings, *rows, strict=True)
        ]
        with self.table(
            [headings, *rows],
            col_widths=widths,
            text_align=["RIGHT" if right else "LEFT" for right in to_right],
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(emphasis="B", fill_color=_WASH),
            line_height=3.6,
            padding=(1, 1.5),
            v_align="TOP",
        ):
            pass
        self.ln(2)
