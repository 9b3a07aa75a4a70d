"""Positions as a table gives them, in shapes or in columns, before any CRS is applied."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.geo.crs import is_on_earth
from geoplan.tables.cells import missing_column, number_column, parsed_column, text_of, texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.headers import key
from geoplan.tables.numerals import NO_VALUE, numerals_of
from geoplan.tables.parsing import Axis, parse_coordinate
from geoplan.tables.schema import Column

_AXES: tuple[Axis, Axis] = ("lon", "lat")
_WGS84 = "SRID=4326;"
WKT = re.compile(rf"({_WGS84})?(MULTI)?(POINT|LINESTRING|POLYGON) ?Z?M? ?\(", re.IGNORECASE)
_SHAPE = re.compile(r"(MULTI)?(POINT|LINESTRING|POLYGON)(Z?M?)\b", re.IGNORECASE)
_PAIR = re.compile(
    r";|,\s+|(?<=.[NS])[\s,]+|\s+(?=[EW] ?\d)|^([^,]*\.[^,]*),|^(\S*[^\s,;])\s+(?=\S+$)"
)


@dataclass(frozen=True)
class Located:
    """NaN where a row has no position. `columns` are those that the positions came from."""

    positions: Floats
    crs: CRS | None = None
    columns: tuple[str, ...] = ()
    named_degrees: bool = False


def from_shapes(
    frame: pd.DataFrame, name: str | None, log: CheckLog, *, quietly: bool = False
) -> Located | None:
    crs = None
    columns: tuple[str, ...] = ()
    if name:
        shapes, crs = frame[name].to_numpy(), frame[name].crs
    elif (header := log.columns.get("wkt")) and not {"lon", "x"} & set(log.columns):
        shapes, columns = shapes_in(frame, header, log), (header,)
    else:
        return None
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    if not present.any():
        return None
    crs = crs if crs and is_on_earth(crs) else None
    points = _only(shapes, present)
    if (extended := present & (shapely.get_type_id(shapes) != 0)).any():
        if not quietly:
            log.note("Each polygon or line stands at a point on it.")
        points[extended] = _inner_points(shapes[extended], bool(crs and crs.is_geographic))
    return Located(np.column_stack([shapely.get_x(points), shapely.get_y(points)]), crs, columns)


def _only(items: np.ndarray, kept: np.ndarray) -> np.ndarray:
    return np.where(kept, items, np.array(None))


def shapes_in(frame: pd.DataFrame, header: str, log: CheckLog) -> np.ndarray:
    cells = frame[header].to_numpy(dtype=object)
    if shapely.is_geometry(cells).any():
        return _only(cells, shapely.is_geometry(cells))
    plain = (text.removeprefix(_WGS84) or None for text in texts_of(frame[header]))
    texts = np.array(list(plain), dtype=object)
    known = np.array([bool(text and _SHAPE.match(text)) for text in texts], dtype=bool)
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkt(_only(texts, known), on_invalid="ignore")
    if known.any():
        log.refuse(
            frame,
            texts.astype(bool) & shapely.is_missing(shapes),
            header,
            lambda at: InputError("This is no shape.", "Type POINT (21 52.2).", value=texts[at]),
        )
    return shapes


def _inner_points(shapes: np.ndarray, in_degrees: bool) -> np.ndarray:
    """The centroid where the shape holds it, else another point on the shape."""
    shapes = shapes.copy()
    with np.errstate(invalid="ignore"):
        bounds = shapely.bounds(shapes)
        shapes[~np.isfinite(bounds).all(axis=1)] = None
        if in_degrees:
            for at in np.flatnonzero(bounds[:, 2] - bounds[:, 0] > 180):
                shapes[at] = _across_antimeridian(shapes[at])
        invalid = ~shapely.is_valid(shapes)
        shapes[invalid] = shapely.make_valid(shapes[invalid])
        centres = shapely.centroid(shapes)
        outside = ~shapely.intersects(shapes, centres)
        centres[outside] = shapely.point_on_surface(shapes[outside])
        if in_degrees:
            centres = shapely.transform(centres, lambda xy: xy - (xy > 180) * [360, 0])
    return _only(centres, ~shapely.is_empty(centres))


def _across_antimeridian(shape: shapely.Geometry) -> shapely.Geometry:
    shifted = shapely.transform(shape, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))
    west, _, east, _ = shapely.bounds(shifted)
    return shifted if east - west < 180 else shape


def from_columns(frame: pd.DataFrame, log: CheckLog) -> Located | None:
    found = log.columns
    if "lon" in found and "lat" in found:
        headers = (found["lon"], found["lat"])
        sides = [_angles(frame, found[axis], axis, log) for axis in _AXES]
    elif "x" in found and "y" in found:
        headers = (found["x"], found["y"])
        sides = [_lengths(frame, h, axis, log) for h, axis in zip(headers, _AXES, strict=True)]
    elif "coordinates" in found:
        return _from_pairs(frame, found["coordinates"], log)
    else:
        _refuse_half_a_pair(frame, log)
        return None
    if tuple(map(key, headers)) not in (("lon", "lat"), ("x", "y"), ("longitude", "latitude")):
        log.note(f'The places are "{headers[0]}" (east) and "{headers[1]}" (north).')
    for header, own, other in zip(headers, sides, sides[::-1], strict=True):
        log.refuse(
            frame,
            np.isnan(own) & ~np.isnan(other),
            header,
            lambda _: InputError("The row has only one coordinate.", "Fill in the other."),
        )
    return Located(np.column_stack(sides), None, headers, headers[0] == found.get("lon"))


def _refuse_half_a_pair(frame: pd.DataFrame, log: CheckLog) -> None:
    for given, lacking in (("lon", "lat"), ("lat", "lon")):
        # "Długość" and "long" on their own are lengths.
        if key(log.columns.get(given, "")) in ("lon", "lng", "longitude", "lat", "latitude"):
            raise missing_column(frame, lacking, log)


def _angles(frame: pd.DataFrame, header: str, axis: Axis, log: CheckLog) -> Floats:
    found = numerals_of(frame[header])
    if found.bad.any() or found.signs:

        def parse(cell: object) -> float:
            text = text_of(cell)
            return np.nan if text.casefold() in NO_VALUE else parse_coordinate(text, axis)

        return parsed_column(frame, header, parse, log)
    # An angle has no thousands, so 52,125 is the smaller of its two readings.
    return np.where(np.abs(found.comma) < np.abs(found.point), found.comma, found.values("."))


def _lengths(frame: pd.DataFrame, header: str, axis: Axis, log: CheckLog) -> Floats:
    if any("°" in text for text in texts_of(frame[header].iloc[:20])):
        return _angles(frame, header, axis, log)
    return number_column(frame, Column(header, "", default=np.nan), log)


def _from_pairs(frame: pd.DataFrame, header: str, log: CheckLog) -> Located:
    """One column of "52.23, 21.01", as web maps copy it."""

    def part(cell: object, at: int, axis: Axis) -> float:
        text = text_of(cell).strip("()[] ")
        halves = _PAIR.sub(r"\1\2|", text[:200], count=1).split("|")
        if len(halves) != 2:
            raise InputError("This is no position.", "Type it like 52.23, 21.01.", value=cell)
        return parse_coordinate(halves[at], axis)

    lon_first = bool(re.search("(lon|lng).*lat|xy$", key(header)))
    lat = parsed_column(frame, header, lambda cell: part(cell, int(lon_first), "lat"), log)
    lon = parsed_column(frame, header, lambda cell: part(cell, 1 - lon_first, "lon"), log)
    order = "longitude, then latitude" if lon_first else "latitude, then longitude"
    log.note(f'"{header}" is read as {order}.')
    return Located(np.column_stack([lon, lat]), None, (header,), named_degrees=True)
