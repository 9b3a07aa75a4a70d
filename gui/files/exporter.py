"""Writes the plan on show in the form that the user asks for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from geoplan.errors import GeoplanError, OutputError
from geoplan.results import Layer, Result
from geoplan.study.reading import is_study

from .. import widgets
from ..map import MapView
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
            self._export("Report", f"{self._name()} report.html", "write_report", result)

    def everything(self) -> None:
        result = self._result()
        if result and (folder := dialogs.choose_folder(self._window, "Export into a folder")):
            self._write(folder, "write_outputs", result)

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

    def _export(self, kind: str, name: str, writer: str, content: Any) -> None:
        if path := dialogs.choose_target(self._window, f"Export: {kind}", kind, name):
            if path.exists() and is_study(path):
                raise OutputError(f"{path} holds a study. Choose another name for the export.")
            remarks = self._write(path, writer, content)
            if writer == "write_shapefile" and remarks:
                widgets.ask(self._window, "Exported", "\n".join(remarks))

    def _write(self, path: Path, writer: str, content: Any) -> Any:
        def work() -> Any:
            from geoplan import report

            write: Callable[..., Any] = getattr(report, writer)
            with DRAWING:
                return write(content, path)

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
