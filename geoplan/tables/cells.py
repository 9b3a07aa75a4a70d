"""The columns of a table as numbers, texts and positions. Every refusal names its cell."""

from __future__ import annotations

import datetime
import unicodedata
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables.check_log import MOST_PROBLEMS, CheckLog, rows_named
from geoplan.tables.headers import key
from geoplan.tables.numerals import Numerals, is_empty, numerals_of
from geoplan.tables.parsing import ambiguity, not_a_number, parse_ratio, ratio_from_date
from geoplan.tables.schema import Column
from geoplan.wording import quoted

PLACE_REMEDY = "Add the columns lon and lat, or x and y, or a column postcode or place."
_INVISIBLE = str.maketrans("\xa0\u202f", "  ", "\u200b\u200e\u200f\ufeff")
_SYNONYMS = {
    word: choice
    for choice, words in {
        "min": "minimum minimise minimize cost",
        "max": "maximum maximise maximize benefit",
    }.items()
    for word in words.split()
}


class Code(float):
    """A number that a spreadsheet shows otherwise, as 2494 with the format 00000 is 02494."""

    shown: str


def cell_error(
    frame: pd.DataFrame, position: int, column: str | None, problem: str, remedy: str = ""
) -> InputError:
    """The error for the cell of a checked table at this row position, counted from 0."""
    value = text_of(frame[column].iloc[position]) if column in frame.columns else ""
    return InputError(
        problem,
        remedy,
        source=frame.attrs.get("source"),
        row=frame.index[position : position + 1].tolist()[0],
        column=frame.attrs.get("headers", {}).get(column, column),
        value=value or None,
    )


def numbers(
    frame: pd.DataFrame,
    column: str,
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    default: float | None = None,
    monitor: Monitor | None = None,
) -> Floats:
    """Any column as finite numbers. An empty cell is `default`, or is refused without one."""
    log = CheckLog(frame.attrs.get("source", "table"), monitor or Monitor(quiet=True))
    if column not in frame.columns:
        raise missing_column(frame, column, log)
    wanted = Column(
        column, "", required=default is None, default=default, minimum=minimum, maximum=maximum
    )
    return number_column(frame, wanted, log)


def positions_of(frame: pd.DataFrame) -> Floats:
    """A checked table's places as rows of (longitude, latitude), or of (x, y) on a plane."""
    if not isinstance(frame, GeoDataFrame) or frame.active_geometry_name is None:
        raise no_place(frame)
    points = frame.geometry.to_numpy()
    lacking = (shapely.get_type_id(points) != 0) | shapely.is_empty(points)
    if lacking.any():
        raise cell_error(
            frame, int(lacking.argmax()), None, "The row has no place.", "Give it one."
        )
    return shapely.get_coordinates(points)


def no_place(frame: pd.DataFrame) -> InputError:
    remedy, source = frame.attrs.get("unplaced", PLACE_REMEDY), frame.attrs.get("source")
    if remedy.startswith(f"{source}, row "):
        # One row was at fault, and its own message says it all.
        return InputError(remedy)
    return InputError("The rows have no place.", remedy, source=source)


def missing_column(frame: pd.DataFrame, name: str, log: CheckLog) -> InputError:
    return log.error(
        f'There is no column "{name}". The columns are {quoted(frame.columns, 20)}.',
        f'Add it, or choose one with --column "{name}=HEADER".',
    )


def text_of(cell: object) -> str:
    """A cell as the user sees it: the 7.0 of a spreadsheet is "7"."""
    if isinstance(cell, str):
        if not cell.isascii():
            cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE)
        return cell.strip()
    if isinstance(cell, Code):
        return cell.shown
    if is_empty(cell):
        return ""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)


def texts_of(cells: pd.Series) -> list[str]:
    listed = cells.tolist()
    return list(map(str.strip if are_plain_texts(listed) else text_of, listed))


def are_plain_texts(cells: list[Any]) -> bool:
    """Whether `text_of` would only strip them, which is many times quicker."""
    try:
        joined = " ".join(cells)
    except TypeError:
        return False
    if joined.isascii():
        return True
    return unicodedata.is_normalized("NFC", joined) and not any(
        chr(c) in joined for c in _INVISIBLE
    )


def _empty_cell(_position: int) -> InputError:
    return InputError("The cell is empty.", "Fill it in, or remove the row.")


def number_column(frame: pd.DataFrame, column: Column, log: CheckLog) -> Floats:
    cells = frame[column.name]
    found = numerals_of(cells)

    def refuse(bad: np.ndarray, why: Callable[[int], InputError]) -> None:
        log.refuse(frame, bad, column.name, why)

    def out_of_range(problem: str) -> Callable[[int], InputError]:
        return lambda at: InputError(problem, "Mend the value.", value=text_of(cells.iloc[at]))

    refuse(found.bad, lambda at: not_a_number(cells.iloc[at]))
    mark = decimal_mark(frame, found)
    if mark is None:
        refuse(
            found.ambiguous, lambda at: ambiguity(cells.iloc[at], found.point[at], found.comma[at])
        )
    values = found.values(mark)
    state_guesses(frame, column.name, found, log)
    if column.required:
        refuse(found.empty, _empty_cell)
    if column.unlimited:
        values[values == np.inf] = np.nan
    refuse(np.isinf(values), out_of_range("This is not a finite number."))
    if column.minimum is not None:
        refuse(values < column.minimum, out_of_range(f"It must be {column.minimum:g} or more."))
    if column.maximum is not None:
        refuse(values > column.maximum, out_of_range(f"It must be {column.maximum:g} or less."))
    if column.default is not None:
        values[found.empty] = column.default
        if found.empty.any() and np.isfinite(float(column.default)):
            rows = rows_named(frame.index[found.empty])
            log.note(f'"{column.name}" is empty in {rows}, and counts as {column.default:g}.')
    return values


def decimal_mark(frame: pd.DataFrame, found: Numerals) -> str | None:
    """The mark that settles this column's 1,250: its own, else the table's; None if unknown."""
    mark = frame.attrs.get("decimal", "")
    if mark == "":
        # Nothing is known of the table: 1.250 is what it is in Python, and 1,250 is in doubt.
        mark = None if (np.abs(found.point) > np.abs(found.comma)).any() else "."
    return found.mark(None if mark == "?" else mark)


def state_guesses(frame: pd.DataFrame, name: str, found: Numerals, log: CheckLog) -> None:
    header = frame.attrs.get("headers", {}).get(name, name)
    if len(found.marks) > 1:
        log.warn(f'"{header}" mixes decimal points and decimal commas; both are read.')
    if found.ambiguous.any() and (mark := decimal_mark(frame, found)):
        at = int(found.ambiguous.argmax())
        text, value = text_of(frame[name].iloc[at]), found.values(mark)[at]
        if mark == "," or "," in text:
            log.note(f'In "{header}", {text} is read as {value:.12g}; --decimal sets the mark.')
    if len(found.signs) > 1:
        log.warn(f'"{header}" mixes {quoted(sorted(found.signs))}; nothing is converted.')
    if "%" in found.signs:
        log.note(f'In "{header}", per cent are read as shares: 50% is 0.5.')
    if found.words:
        log.warn(f'In "{header}", {quoted(sorted(found.words))} is read as an empty cell.')


def text_column(frame: pd.DataFrame, column: Column, log: CheckLog) -> list[str | None]:
    texts = texts_of(frame[column.name])
    if column.required:
        log.refuse(frame, np.array([not t for t in texts]), column.name, _empty_cell)
    if column.kind == "keyword":
        texts = _keywords(frame, texts, column, log)
    default = None if column.default is None else str(column.default)
    return [text or default for text in texts]


def _keywords(frame: pd.DataFrame, texts: list[str], column: Column, log: CheckLog) -> list[str]:
    choices = {key(choice): choice for choice in column.choices}
    meant = {t: choices.get(key(t)) or choices.get(_SYNONYMS.get(key(t), "?")) for t in set(texts)}

    def unknown(at: int) -> InputError:
        close = get_close_matches(texts[at].casefold(), column.choices, n=1)
        remedy = f'Did you mean "{close[0]}"? ' if close else ""
        remedy += f"Use one of: {', '.join(column.choices)}."
        return InputError(f"This is no {column.name}.", remedy, value=texts[at])

    log.refuse(frame, np.array([bool(t) and not meant[t] for t in texts]), column.name, unknown)
    return [meant[text] or "" for text in texts]


def parsed_column(
    frame: pd.DataFrame, name: str, parse: Callable[[object], float], log: CheckLog
) -> Floats:
    """Each cell through a parser; NaN where it is empty."""
    values = np.full(len(frame), np.nan)
    errors: dict[int, InputError] = {}
    bad = np.zeros(len(frame), dtype=bool)
    for at, cell in enumerate(frame[name].tolist()):
        try:
            values[at] = np.nan if is_empty(cell) else parse(cell)
        except InputError as error:
            bad[at] = True
            if len(errors) < MOST_PROBLEMS:
                errors[at] = error
    log.refuse(frame, bad, name, errors.__getitem__)
    return values


def ratio_column(frame: pd.DataFrame, column: Column, log: CheckLog) -> Floats:
    cells = frame[column.name].tolist()
    values = parsed_column(frame, column.name, parse_ratio, log)
    if column.required:
        log.refuse(frame, np.array([is_empty(c) for c in cells]), column.name, _empty_cell)
    serials = (values % 1 == 0) & (values > 36_000) & (values < 60_000)
    problem = "This looks like a ratio that a spreadsheet turned into a date, then into a number."
    remedy = "Format the column as text and type the ratio again."
    log.refuse(frame, serials, column.name, lambda i: InputError(problem, remedy, value=cells[i]))
    if dates := [at for at, cell in enumerate(cells) if ratio_from_date(cell) is not None]:
        log.warn(
            f"A spreadsheet turned ratios into dates in {rows_named(frame.index[dates])}. They are "
            f"read back: {text_of(cells[dates[0]])} as 1/{1 / values[dates[0]]:.0f}. Check them."
        )
    return values


def column_or(table: pd.DataFrame, name: str, default: Any) -> Any:
    """An optional column's values; `default` where it is absent or empty."""
    if name not in table:
        return np.full(len(table), default)
    return np.where(table[name].isna(), default, table[name].to_numpy()).astype(type(default))
