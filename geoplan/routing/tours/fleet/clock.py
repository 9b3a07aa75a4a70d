"""Times of day, as users write them and as minutes after midnight."""

from __future__ import annotations

import math
import re

import numpy as np
import pandas as pd

from geoplan.arrays import Floats
from geoplan.monitor import Monitor
from geoplan.tables import cell_error, numbers
from geoplan.tables.cells import texts_of

DAY = 24 * 60
# A spreadsheet's time may come with the day from which it counts, and a duration with its days.
_CLOCK = re.compile(
    r"(?:(?:1899-12-3[01]|1970-01-01)[ t]|(?P<days>\d+) days?,? )?"
    r"(?P<hours>\d{1,3})(?:[:h](?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?"
    r"|(?= ?[ap]))(?: ?(?P<half>[ap])\.?m\.?| ?uhr| ?h)?"
)
_FORMS = "Write a time such as 8:30, or the minutes after midnight."


def clock(minutes: float) -> str:
    """To the nearest minute. The hours count on after midnight, as in 25:30."""
    return "{:02}:{:02}".format(*divmod(round(minutes), 60))


def time_windows(table: pd.DataFrame, monitor: Monitor) -> tuple[Floats, Floats]:
    """The columns `earliest` and `latest`. An empty cell sets no limit."""
    earliest = _minutes(table, "earliest", 0.0, monitor)
    latest = _minutes(table, "latest", math.inf, monitor)
    for row in np.flatnonzero(latest < earliest).tolist():
        fault = f"This is before the earliest time, {clock(earliest[row])}."
        remedy = f"For the next day, write {clock(latest[row] + DAY)}."
        raise cell_error(table, row, "latest", fault, remedy)
    return earliest, latest


def _minutes(table: pd.DataFrame, column: str, default: float, monitor: Monitor) -> Floats:
    if column not in table:
        return np.full(len(table), default)
    texts = texts_of(table[column])
    minutes = np.array([_clock_minutes(text) for text in texts])
    others = [text if math.isnan(value) else "" for text, value in zip(texts, minutes, strict=True)]
    for row, text in enumerate(others):
        if not re.fullmatch(r"[\d., ]*", text):
            remedy = f'{_FORMS} To ignore the column, give --column "{column}=".'
            raise cell_error(table, row, column, "This is no time of day.", remedy)
    counted = numbers(table.assign(**{column: others}), column, default=-1)
    if 0 < counted.max() <= 24:
        row = int(counted.argmax())
        monitor.warn(
            f'{table.attrs.get("source", "table")}: In "{column}", {texts[row]} is read as minutes '
            "after midnight. If it is a time of day, write it with a colon, such as 8:30."
        )
    return np.select([counted >= 0, np.isnan(minutes)], [counted, default], minutes)


def _clock_minutes(text: str) -> float:
    """NaN for what is no clock time."""
    if not (found := _CLOCK.fullmatch(text.lower())):
        return math.nan
    days, hours, minutes, seconds = (
        float(found[part] or 0) for part in ("days", "hours", "minutes", "seconds")
    )
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"] == "p") if hours <= 12 else math.nan
    return days * DAY + hours * 60 + minutes + seconds / 60
