"""Gives each row its place: from its shape, its coordinates, its postcode or its town."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.geo.crs import DEGREES
from geoplan.tables.cells import PLACE_REMEDY, texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.coordinates import Located, from_columns, from_shapes
from geoplan.tables.georeference import in_degrees
from geoplan.tables.plausibility import warn_of_odd_places
from geoplan.tables.schema import ReadOptions, TableSpec
from geoplan.tables.shapes import outlines_of, with_shapes
from geoplan.tables.specs import OUTLINE
from geoplan.wording import listed, quoted


def geometry_name(frame: pd.DataFrame) -> str | None:
    if isinstance(frame, GeoDataFrame) and frame.active_geometry_name in frame.columns:
        return frame.active_geometry_name
    return None


def with_places(
    frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog
) -> pd.DataFrame:
    """A GeoDataFrame of points, or a plain table where no row has a place and none needs one."""
    if (
        spec.shapes
        and (whole := with_shapes(frame, geometry_name(frame), options, log)) is not None
    ):
        return whole
    found = log.columns
    only_towns = not geometry_name(frame) and not {"lon", "lat", "x", "y", "wkt"} & set(found)
    # A column such as "city" may be a mere label beside the user's own matrix.
    by_the_way = only_towns and bool({"place", "postcode"} & set(found))
    by_the_way &= found.get("place", "").casefold() != "place"
    by_the_way |= log.places_guessed
    if spec.located == "incidental" or (
        spec.located == "optional"
        and by_the_way
        and not any(map(options.columns.get, ("place", "postcode")))
    ):
        trial = replace(log, problems=None)
        try:
            placed = _placed(frame, spec, options, trial)
        except InputError as error:
            log.note(f"The rows are read without places. {error}")
            placed = _without_geometry(frame)
            placed.attrs = {**frame.attrs, "unplaced": str(error)}
        log.crs = trial.crs
        return placed
    return _placed(frame, spec, options, log)


def _without_geometry(frame: pd.DataFrame) -> pd.DataFrame:
    name = geometry_name(frame)
    return pd.DataFrame(frame.drop(columns=name) if name else frame)


def _placed(
    frame: pd.DataFrame, spec: TableSpec, options: ReadOptions, log: CheckLog
) -> pd.DataFrame:
    located = from_shapes(frame, geometry_name(frame), log) or from_columns(frame, log)
    positions = np.full((len(frame), 2), np.nan)
    if located:
        positions = _positions(frame, located, options, log)
    lacking = np.isnan(positions).any(axis=1)
    record, unknown = None, np.zeros(len(frame), dtype=bool)
    if lacking.any() and {"place", "postcode"} & set(log.columns) and not options.plane:
        # Imported here, as rows with coordinates need none of the gazetteer's search.
        from geoplan.tables.addresses import from_addresses, warn_of_skipped

        found = from_addresses(frame[lacking], options, log)
        positions[lacking], unknown[lacking] = found.positions, found.unknown
        record = found.record.set_axis(np.flatnonzero(lacking)).reindex(range(len(frame)))
        record.loc[~lacking, "placed_by"] = "coordinates"
        filled = lacking & ~np.isnan(positions).any(axis=1)
        if filled.any() and not lacking.all():
            log.warn(f"A town's centre stands in for {_described(frame[filled])}.")
        lacking &= ~filled
        if unknown.any() and options.skip_unplaced:
            warn_of_skipped(frame, unknown, log)
    if lacking.all() and not log.refused:
        if spec.located == "required" and len(frame):
            problem = f"The rows have no place. The columns are {quoted(frame.columns, 20)}."
            raise log.error(problem, frame.attrs.get("unplaced", PLACE_REMEDY))
        return _without_geometry(frame)
    table = _without_geometry(frame)
    if located and spec.located != "incidental":
        table = table.drop(columns=list(located.columns))
    if spec.located != "incidental" and (
        (outlines := outlines_of(frame, geometry_name(frame), options, log)) is not None
    ):
        table[OUTLINE] = outlines
    if record is not None and not record["placed_at"].isna().all():
        for name in record.dropna(axis="columns", how="all"):
            table[name] = record[name].to_numpy()
    if "geometry" in table.columns:
        table = table.rename(columns={"geometry": "geometry in file"})
    if not options.plane:
        warn_of_odd_places(frame, positions, log)
    points = np.where(lacking, np.array(None), shapely.points(positions))
    placed = GeoDataFrame(table, geometry=points, crs=None if options.plane else DEGREES)
    if not lacking.any() or spec.located == "incidental":
        return placed
    if unplaced := [
        r for r in np.flatnonzero(lacking & ~unknown) if frame.index[r] not in log.refused
    ]:
        count = (
            "1 row has no place and is"
            if len(unplaced) == 1
            else f"{len(unplaced):,} rows have no place and are"
        )
        log.warn(f"{count} left out: {_described(frame.iloc[unplaced])}.")
    if "id" not in placed.columns and "name" not in placed.columns and spec.identified:
        # The rows keep the numbers that they have with the others among them.
        placed.insert(0, "id", np.arange(1, len(placed) + 1))
    return placed[~lacking].copy()


def _positions(
    frame: pd.DataFrame, located: Located, options: ReadOptions, log: CheckLog
) -> Floats:
    if not options.plane:
        return in_degrees(frame, located, options, log)
    if located.named_degrees or (located.crs and located.crs.is_geographic):
        log.warn(
            "Longitude and latitude are taken as a plane, so distances are in degrees and "
            "distorted. Leave out --distance plane to get km."
        )
    return located.positions


def _described(rows: pd.DataFrame) -> str:
    label = next((name for name in ("id", "name") if name in rows.columns), None)
    names = texts_of(rows[label]) if label else [""] * len(rows)
    pairs = zip(rows.index, names, strict=True)
    return listed(f'row {row} ("{name}")' if name else f"row {row}" for row, name in pairs)
