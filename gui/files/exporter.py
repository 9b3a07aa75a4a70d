"""Writes the plan on show in the form that the user asks for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from geoplan.errors import GeoplanError, OutputError
from geoplan.results import Layer, Result
from geoplan.study.reading import is_study

from .. import widgets
from ..map import MapView
from ..model.context_layers import context_around
from ..model.form_words import result_in_form_words
from ..model.questions import question_of
from ..session import Session
from ..widgets import dialogs
from ..widgets.chart import DRAWING


class Exporter:
    def __init__(
        self,
        session: Session,
        view: MapView,
        colours: Callable[[], dict[str, str]],
        window: QWidget,
    ) -> None:
        self._colours = colours
        self._session, self._view, self._window = session, view, window

    def geojson(self) -> None:
        if result := self._result():
            layer = main_layer(result)
            self._export("GeoJSON", f"{layer.name}.geojson", "write_geojson", layer.frame)

    def shapefile(self) -> None:
        if result := self._result():
            layer = main_layer(result)
            self._export("Shapefile", f"{layer.name}.shp", "write_shapefile", layer.frame)

    def geopackage(self) -> None:
        if result := self._result():
            self._export("GeoPackage", f"{self._name()} plan.gpkg", "write_geopackage", result)

    def workbook(self) -> None:
        if result := self._result():
            self._export("Excel workbook", f"{self._name()} plan.xlsx", "write_workbook", result)

    def report(self) -> None:
        if result := self._result():
            self._export(
                "Report", f"{self._name()} report.html", "write_report", *self._told(result)
            )

    def pdf(self) -> None:
        if result := self._result():
            self._export("PDF", f"{self._name()} report.pdf", "write_pdf", *self._told(result))

    def everything(self) -> None:
        result = self._result()
        if result and (folder := dialogs.choose_folder(self._window, "Export into a folder")):
            self._write(folder, "write_outputs", self._with_notes(result), self._heading())

    def picture(self) -> None:
        name = f"{self._name()} map.png"
        if path := dialogs.choose_target(self._window, "Export the map", "PNG picture", name):
            self._view.export_png(path)
            self._session.message.emit(f"Exported {path}")

    def _name(self) -> str:
        return self._session.document.name

    def _result(self) -> Result | None:
        result = self._session.shown
        if result is None or not result.has_answer:
            raise GeoplanError("There is no plan to export yet. Press Solve first.")
        if self._session.document.outdated:
            text = "The tables or settings have changed since this plan was solved."
            answers = ("Export the earlier plan", "Cancel")
            if widgets.ask(self._window, "Export?", text, answers, 1) == "Cancel":
                return None
        return replace(result, colours=self._colours())

    def _told(self, result: Result) -> tuple[Result, dict[str, Any]]:
        """For a reader: in the window's words, and with the context that the map shows."""
        context = context_around(self._session.study, result)
        worded = self._with_notes(result_in_form_words(result, self._session.scenario))
        return replace(worded, layers=(*context, *result.layers)), self._heading()

    def _with_notes(self, result: Result) -> Result:
        return replace(result, notes=(*self._session.notes_on_data(), *result.notes))

    def _heading(self) -> dict[str, Any]:
        """The title, and the current results of the scenarios that ask the same kind of thing."""
        document, current = self._session.document, self._session.scenario
        study, question = document.study, question_of(current)
        solved = {
            each.name: self._session.shown if each is current else study.results[each.name]
            for each in study.scenarios
            if current and each.analysis == current.analysis
            if each.name in study.results and each.name not in study.outdated
        }
        title = study.title or (
            document.path.stem if document.path else question and question.title
        )
        return {"title": title or None, "scenarios": solved}

    def _export(
        self,
        kind: str,
        name: str,
        writer: str,
        content: Any,
        extras: Mapping[str, Any] | None = None,
    ) -> None:
        if path := dialogs.choose_target(self._window, f"Export: {kind}", kind, name):
            if path.exists() and is_study(path):
                raise OutputError(f"{path} holds a study. Choose another name for the export.")
            remarks = self._write(path, writer, content, extras or {})
            if writer == "write_shapefile" and remarks:
                widgets.ask(self._window, "Exported", "\n".join(remarks))

    def _write(self, path: Path, writer: str, content: Any, extras: Mapping[str, Any]) -> Any:
        def work() -> Any:
            from geoplan import report

            write: Callable[..., Any] = getattr(report, writer)
            with DRAWING:
                return write(content, path, **extras)

        answer = dialogs.wait_for(self._window, f"Writing {path.name}…", work)
        self._session.message.emit(f"Exported {path}")
        return answer


def main_layer(result: Result) -> Layer:
    """The chosen sites, or the routes where those are the answer."""
    by_role = {layer.role: layer for layer in reversed(result.layers)}
    named = next((layer for layer in result.layers if layer.name == "sites"), None)
    layer = named or by_role.get("routes") or by_role.get("sites")
    if layer is None:
        raise GeoplanError("This result has no places on the map. Export it as a workbook.")
    return layer
