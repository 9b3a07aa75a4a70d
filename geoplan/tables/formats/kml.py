"""KML, read with a parser that expands no entities. Links to other files are not followed."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import pandas as pd
import shapely
from defusedxml import DefusedXmlException, ElementTree
from geopandas import GeoDataFrame

from geoplan.errors import InputError
from geoplan.geo.crs import DEGREES
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.formats.base import Source, check_shape, damaged, table_of_features
from geoplan.tables.headers import numbered_repeats
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec


class Kml(Source):
    """Each folder that holds placemarks is a layer."""

    @cached_property
    def _folders(self) -> dict[str, list[dict[str, Any]]]:
        check_limit("rows", self.path.read_bytes().count(b"Placemark>") // 2)
        folders: dict[Element, list[dict[str, Any]]] = {}
        parents: list[Element] = []
        try:
            with self.path.open("rb") as file:
                for event, element in ElementTree.iterparse(file, ("start", "end")):
                    if event == "start":
                        parents.append(element)
                        if len(parents) > 200:
                            raise damaged("KML", "it is nested too deeply")
                    elif parents.pop().tag.rpartition("}")[2] == "Placemark" and parents:
                        folders.setdefault(parents[-1], []).append(_row(element))
                        element.clear()
        except DefusedXmlException:
            raise damaged("KML", "it defines XML entities, which are not expanded") from None
        except InputError:
            raise
        except (ParseError, LookupError, ValueError) as error:
            raise damaged("KML", error) from None
        drawn = {f: rows for f, rows in folders.items() if any(row["geometry"] for row in rows)}
        folders = drawn or folders
        if not folders:
            raise InputError(
                "The KML holds no placemarks, and links to other files are not followed.",
                "Export the places themselves, not a network link.",
            )
        names = [(folder.findtext("{*}name") or "").strip() or "places" for folder in folders]
        return dict(zip(numbered_repeats(names), folders.values(), strict=True))

    def layers(self) -> list[str]:
        return list(self._folders)

    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        rows = self._folders[layer or ""]
        check_shape(len(rows), len({name for row in rows for name in row}))
        frame = GeoDataFrame(pd.DataFrame(rows, dtype=object), geometry="geometry", crs=DEGREES)
        return table_of_features(frame)


def _row(placemark: Element) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for tag in ("name", "description", "address"):
        if text := placemark.findtext("{*}" + tag):
            row[tag] = text
    for data in placemark.iterfind(".//{*}Data"):
        row[data.get("name", "")] = data.findtext("{*}value")
    for data in placemark.iterfind(".//{*}SimpleData"):
        row[data.get("name", "")] = data.text
    try:
        row["geometry"] = _shape(placemark)
    except (ValueError, shapely.errors.ShapelyError):
        row["geometry"] = None
    return row


def _shape(placemark: Element) -> shapely.Geometry | None:
    """A placemark's own pin, else its areas, else its lines."""
    parts = [shapely.Point(_positions(e)[:1]) for e in placemark.iterfind(".//{*}Point")]
    for polygon in [] if parts else placemark.iterfind(".//{*}Polygon"):
        holes = polygon.iterfind("{*}innerBoundaryIs/{*}LinearRing")
        shell = _positions(polygon.find("{*}outerBoundaryIs"))
        parts.append(shapely.Polygon(shell, [_positions(hole) for hole in holes]))
    parts = parts or [
        shapely.LineString(_positions(e)) for e in placemark.iterfind(".//{*}LineString")
    ]
    return shapely.GeometryCollection(parts) if len(parts) > 1 else next(iter(parts), None)


def _positions(element: Element | None) -> list[tuple[float, float]]:
    text = "" if element is None else element.findtext(".//{*}coordinates") or ""
    tuples = (item.split(",") for item in re.sub(" ?, ?", ",", " ".join(text.split())).split())
    return [(float(lon), float(lat)) for lon, lat, *_ in tuples]
