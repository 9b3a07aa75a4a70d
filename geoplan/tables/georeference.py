"""Settles which CRS a table's positions are in, and turns them into degrees."""

from __future__ import annotations

import numpy as np
import pandas as pd
from pyproj import CRS

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.geo.crs import DEGREES, crs_label, in_degree_range, outside_area, parse_crs, to_degrees
from geoplan.tables.check_log import CheckLog, rows_named
from geoplan.tables.coordinates import Located
from geoplan.tables.plausibility import warn_if_swapped
from geoplan.tables.schema import ReadOptions

_ASK = (
    "Give their CRS with --crs, such as --crs EPSG:2180, "
    "or use --distance plane if they are not places on the Earth."
)


def in_degrees(
    frame: pd.DataFrame, located: Located, options: ReadOptions, log: CheckLog
) -> Floats:
    """Longitude and latitude on WGS84; NaN where a row has no position."""
    present = ~np.isnan(located.positions).any(axis=1)
    degrees = np.full((len(frame), 2), np.nan)
    if not present.any():
        return degrees
    given = located.positions[present]
    crs = crs_of(given, located, options, log)
    log.crs = crs_label(crs)
    try:
        degrees[present] = to_degrees(given, crs)
    except InputError as error:
        raise log.error(error.problem, error.remedy) from None

    def impossible(at: int) -> InputError:
        x, y = located.positions[at]
        swapped = crs.is_geographic and abs(x) <= 90 < abs(y) <= 180
        return InputError(
            f"There is no such place in {log.crs}.",
            "Longitude and latitude look swapped: exchange them."
            if swapped
            else "Mend the coordinates; a decimal mark may be missing.",
            value=_pair(located.positions[at]),
        )

    beyond = np.isinf(degrees).any(axis=1)
    log.refuse(frame, beyond, None, impossible)
    degrees[beyond] = np.nan
    if crs.is_projected and (strays := outside_area(degrees, crs)).any():
        log.warn(
            f"{log.crs} is not made for the area of {rows_named(frame.index[strays])}. "
            "Check the CRS, and that x is east and y is north."
        )
    elif crs.is_projected and located.columns[1:] and crs.axis_info[0].direction == "north":
        log.warn(
            f'"{located.columns[0]}" is read as east, as GIS programs write it. Surveyors write '
            f"{log.crs} with x as north; if this file does, exchange the two headers."
        )
    if crs.is_geographic and (past := located.positions[:, 0] > 180.000001).any():
        log.warn(f"Longitudes past 180 are read as western, in {rows_named(frame.index[past])}.")
    if crs.is_geographic and not located.crs:
        warn_if_swapped(degrees, log)
    return degrees


def _pair(position: Floats) -> str:
    return f"{position[0]:.10g}, {position[1]:.10g}"


def crs_of(given: Floats, located: Located, options: ReadOptions, log: CheckLog) -> CRS:
    """What the file states, unless its numbers belie it; else the user's CRS; else degrees."""
    fits = in_degree_range(given)
    # A few impossible rows are typing errors, and swapped axes are still degrees.
    like_degrees = (fits | in_degree_range(given[:, ::-1])).mean() > 0.5
    asked, stated = parse_crs(options.crs) if options.crs else None, located.crs
    if stated and (stated.is_projected or like_degrees):
        if asked and not asked.equals(stated, ignore_axis_order=True):
            log.note(f"The file states {crs_label(stated)}, so --crs does not apply to it.")
        elif stated.is_projected:
            log.note(f"The CRS is {crs_label(stated)}, as the file states.")
        if stated.is_projected and fits.all() and np.ptp(given, axis=0).any():
            log.warn(f"The file states {crs_label(stated)}, but its numbers look like degrees.")
        return stated
    if located.named_degrees and like_degrees:
        return asked if asked and asked.is_geographic else DEGREES
    if asked:
        if asked.is_projected and fits.all():
            log.warn(f"The numbers look like degrees, but are read in {crs_label(asked)}.")
        log.note(f"The CRS is {crs_label(asked)}, as given.")
        return asked
    fits &= given[:, 0] <= 180.000001
    if not fits.all():
        claim = "claims degrees" if stated or located.named_degrees else "states no CRS"
        problem = (
            f"The table {claim}, and coordinates such as {_pair(given[~fits][0])} are not degrees."
        )
        swapped = in_degree_range(given[:, ::-1]).all()
        raise log.error(problem, _ASK + (" Or x and y are swapped." if swapped else ""))
    log.warn(
        "No CRS is stated. The coordinates fit degrees, so they are read as longitude and "
        "latitude (WGS84). If they are not, give --crs or --distance plane."
    )
    return DEGREES
