"""Finds a row of units under the header."""

from __future__ import annotations

import re

import pandas as pd

from geoplan.tables.cells import texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.numerals import NO_VALUE, numerals_of
from geoplan.tables.parsing import CURRENCY
from geoplan.tables.schema import TableSpec
from geoplan.wording import quoted

_UNIT = (
    rf"(?:{CURRENCY}|euros?|%|°[nsewc]?|deg|degrees?|dd|stopnie|grad|wgs ?84|k?m[23²³]?|mi|miles?"
    r"|(?:kilo)?met(?:er|re)s?|ha|s|sec|seconds?|mins?|minut(?:es?|y|en)?|h|hrs?|hours?|godz|std"
    r"|d|days?|dni|tage?|weeks?|months?|mies|monat|a|yr?|years?|rok|lata?|jahre?|kg|t|mg|lbs?|l"
    r"|ton(?:s|y|nes?|nen)?|pal|pallets?|palety?|paletten|pcs|pieces|units?|szt|stk|stück|people"
    r"|persons|osoby|points|pts|pkt|share|jednostk[ai]|einheit(?:en)?|text|tys|mln|k|1000)\.?"
)
_UNITS = re.compile(rf"\[.*\]|\(\D.*\)|(?:in |w )?{_UNIT}(?:(?: ?/ ?| per | |-){_UNIT})*", re.I)


def without_units_row(frame: pd.DataFrame, spec: TableSpec, log: CheckLog) -> pd.DataFrame:
    """Such a row holds nothing but units, one of them over numbers, or only dashes."""
    if len(frame) < 2:
        return frame
    first = frame.iloc[0]
    found = numerals_of(first)
    if (~found.bad & ~found.empty).any():
        return frame
    texts = zip(frame.columns, texts_of(first), strict=True)
    units = {header: text for header, text in texts if text.casefold() not in ("", *NO_VALUE)}
    if not all(_UNITS.fullmatch(text[:60]) for text in units.values()):
        return frame
    measured = [header for header in units if _holds_numbers(frame[header].iloc[1:20])]
    if not units:
        return frame.iloc[1:].copy() if found.words else frame
    # The row of a site called A or T has a lone letter among names, or in the first column.
    named = any(len(text) == 1 for header, text in units.items() if header not in measured)
    if named or not set(measured) - {frame.columns[0]}:
        return frame
    distinct = dict.fromkeys(units.values())
    log.note(f"Row {frame.index[0]} gives units ({quoted(distinct)}), and is not read.")
    if spec.grid and len({units[header] for header in frame.columns[1:] if header in units}) > 1:
        log.warn(f"The columns are in {quoted(distinct)}; nothing is converted.")
    return frame.iloc[1:].copy()


def _holds_numbers(cells: pd.Series) -> bool:
    found = numerals_of(cells)
    return not found.bad.any() and not found.empty.all()
