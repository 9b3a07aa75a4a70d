"""Tables with names down the first column and along the header."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from geoplan.errors import InputError
from geoplan.tables.cells import missing_column, number_column, text_column, texts_of
from geoplan.tables.findings import Findings, quoted
from geoplan.tables.headers import key
from geoplan.tables.numerals import NO_VALUE, numerals_of
from geoplan.tables.schema import TableSpec


def is_grid(frame: pd.DataFrame, spec: TableSpec, findings: Findings) -> bool:
    """A grid's spec begins with the three columns of its long form: row, column and value."""
    if not spec.grid:
        return False
    first, second, value = (column.name in findings.columns for column in spec.columns[:3])
    if first and second and not value:
        raise missing_column(frame, spec.columns[2].name, findings)
    return not (first and second)


def _row_names(frame: pd.DataFrame, spec: TableSpec, findings: Findings) -> list[str | None]:
    if frame.shape[1] < 2:
        raise findings.error("The table has only one column.", _forms(spec))
    label = replace(spec.columns[0], name=frame.columns[0])
    return text_column(frame, label, findings)


def _forms(spec: TableSpec) -> str:
    first, second, value = (column.name for column in spec.columns[:3])
    return (
        f"Give the columns {first}, {second} and {value} (--column {first}=HEADER chooses one), "
        "or a matrix with names in its first column and its header."
    )


def _refuse_repeated_headers(frame: pd.DataFrame, findings: Findings) -> None:
    for header in frame.columns[1:]:
        if f"{header} (2)" in frame.attrs.get("repeated", ()):
            raise findings.error(f'Two columns are headed "{header}".', "Remove or rename one.")


def checked_grid(frame: pd.DataFrame, spec: TableSpec, findings: Findings) -> pd.DataFrame:
    """The rows' names under the first column of the long form, then numbers under any header."""
    names = _row_names(frame, spec, findings)
    _refuse_repeated_headers(frame, findings)
    label, headers = spec.columns[0].name, list(frame.columns[1:])
    if (
        label in headers
        or numerals_of(frame[headers[0]].iloc[:20]).bad.sum() > min(len(frame), 20) / 2
    ):
        raise findings.error(f"The columns are {quoted(frame.columns)}.", _forms(spec))
    repeated = pd.Index(names).duplicated()
    findings.refuse(
        frame,
        repeated,
        frame.columns[0],
        lambda at: InputError("An earlier row has this id.", _forms(spec), value=names[at]),
    )
    values = np.empty((len(headers), len(frame)))
    for at, header in enumerate(headers):
        findings.monitor.raise_if_stopped()
        values[at] = number_column(frame, replace(spec.columns[2], name=header), findings)
    grid = pd.DataFrame(values.T, index=frame.index, columns=headers, copy=False)
    grid.insert(0, label, names)
    grid.attrs = {"source": findings.source}
    return grid


def pairs_of_grid(frame: pd.DataFrame, spec: TableSpec, findings: Findings) -> pd.DataFrame:
    """A square matrix in the long form. Each pair keeps the number of its row."""
    names = [name or "" for name in _row_names(frame, spec, findings)]
    _refuse_repeated_headers(frame, findings)
    spelt = {key(name) or name: name for name in names}
    headers = list(frame.columns[1:])
    others = [h if h in names else spelt.get(key(h) or h) for h in headers]
    if strays := [header for header, other in zip(headers, others, strict=True) if not other]:
        raise findings.error(f"No row is named like the column {quoted(strays)}.", _forms(spec))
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
    pairs.attrs = {"source": findings.source}
    return pairs
