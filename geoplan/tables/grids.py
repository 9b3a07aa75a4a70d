"""Tables with names down the first column and along the header."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from geoplan.errors import InputError
from geoplan.tables.cells import missing_column, number_column, text_column, texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.headers import key
from geoplan.tables.numerals import NO_VALUE, numerals_of
from geoplan.tables.parsing import ratio_from_date
from geoplan.tables.schema import TableSpec
from geoplan.wording import quoted

_NO_NAMES = ("lon", "lat", "longitude", "latitude")


def is_grid(frame: pd.DataFrame, spec: TableSpec, log: CheckLog) -> bool:
    """A grid's spec begins with the three columns of its long form: row, column and value."""
    if not spec.grid:
        return False
    first, second, value = (column.name in log.columns for column in spec.columns[:3])
    if first and second and not value:
        raise missing_column(frame, spec.columns[2].name, log)
    return not (first and second)


def _sides(frame: pd.DataFrame, spec: TableSpec, log: CheckLog) -> tuple[str, list[str], list[str]]:
    """The column of the rows' names, those names, and the headers of the values."""
    headers = list(frame.columns)
    for header in headers:
        if f"{header} (2)" in frame.attrs.get("repeated", ()):
            raise log.error(f'Two columns are headed "{header}".', "Remove or rename one.")
    worded = [header for header in headers if _holds_words(frame[header])]
    named = [h for h in headers if key(h) in ("id", key(spec.columns[0].name))]
    mirrored = [h for h in worded if set(texts_of(frame[h])) <= set(headers)]
    label = (mirrored or named or headers)[0]
    aside = [
        h for h in headers if h != label and (h in worded or (spec.key and key(h) in _NO_NAMES))
    ]
    values = [header for header in headers if header != label and header not in aside]
    long_form = {key(column.name) for column in spec.columns[:3]} & set(map(key, values))
    # A criterion may be called "ratio", but then a row is too.
    if not values or (long_form and (spec.key or long_form - set(map(key, frame[label])))):
        raise log.error(f"The columns are {quoted(headers)}.", _forms(spec))
    if aside:
        log.warn(f"The column {quoted(aside)} is not read as a part of the matrix.")
    names = text_column(frame, replace(spec.columns[0], name=label), log)
    return label, [name or "" for name in names], values


def _holds_words(cells: pd.Series) -> bool:
    """No number or ratio at all, and no spreadsheet's error either."""
    texts = [text for text in texts_of(cells.iloc[:50]) if text.casefold() not in ("", *NO_VALUE)]
    return bool(texts) and all(
        text[0].isalpha() and numerals_of(pd.Series([text])).bad[0] and not ratio_from_date(text)
        for text in texts
    )


def _forms(spec: TableSpec) -> str:
    first, second, value = (column.name for column in spec.columns[:3])
    return (
        f"Give the columns {first}, {second} and {value} (--column {first}=HEADER chooses one), "
        "or a matrix with names in its first column and its header."
    )


def checked_grid(frame: pd.DataFrame, spec: TableSpec, log: CheckLog) -> pd.DataFrame:
    """The rows' names under the first column of the long form, then numbers under any header."""
    label, names, headers = _sides(frame, spec, log)
    first, second = (column.name for column in spec.columns[:2])
    if key(label).startswith(second) and set(names) == set(headers):
        log.warn(
            f'The first column is headed "{label}", but each row is read as a {first} and each '
            f"column as a {second}. If the rows are the {second}s, transpose the matrix."
        )
    repeated = pd.Index(names).duplicated()
    log.refuse(
        frame,
        repeated,
        label,
        lambda at: InputError("An earlier row has this id.", _forms(spec), value=names[at]),
    )
    values = np.empty((len(headers), len(frame)))
    for at, header in enumerate(headers):
        log.monitor.raise_if_stopped()
        values[at] = number_column(frame, replace(spec.columns[2], name=header), log)
    grid = pd.DataFrame(values.T, index=frame.index, columns=headers, copy=False)
    grid.insert(0, spec.columns[0].name, names)
    grid.attrs = {k: v for k, v in frame.attrs.items() if k in ("source", "padded")}
    return grid


def pairs_of_grid(frame: pd.DataFrame, spec: TableSpec, log: CheckLog) -> pd.DataFrame:
    """A square matrix in the long form. Each pair keeps the number of its row."""
    _, names, headers = _sides(frame, spec, log)
    spelt = {key(name) or name: name for name in names}
    others = [h if h in names else spelt.get(key(h) or h) for h in headers]
    if strays := [header for header, other in zip(headers, others, strict=True) if not other]:
        raise log.error(f"No row is named like the column {quoted(strays)}.", _forms(spec))
    # In the order of the rows, so that the order of the columns changes nothing.
    order = sorted(range(len(headers)), key=lambda at: names.index(others[at] or ""))
    headers, others = [headers[at] for at in order], [others[at] for at in order]
    given = frame[headers].to_numpy(dtype=object)
    texts = np.array([texts_of(frame[header]) for header in headers], dtype=object).T
    rows, columns = np.nonzero(~np.isin(texts, ["", *NO_VALUE]))
    first, second, value = (column.name for column in spec.columns[:3])
    pairs = pd.DataFrame(
        {
            first: [names[row] for row in rows],
            second: [others[column] for column in columns],
            value: pd.array(given[rows, columns], dtype=object),
        },
        index=frame.index[rows],
    )
    pairs.attrs = {"source": log.source}
    return pairs
