"""Tables as CSV in which a spreadsheet finds no formula."""

from __future__ import annotations

import csv
import re
from pathlib import Path

from pandas import DataFrame

from geoplan.report.atomic import StrPath, replacing
from geoplan.report.frames import flattened, plain_rows
from geoplan.results.plain_values import Cell

_FORMULA = re.compile(r"\s*[=+\-@](?!([\d.,]+([eE][+-]?\d+)?)?$)|\s*[=@]")


def write_csv(frame: DataFrame, path: StrPath) -> None:
    """Write UTF-8, without the index. Text that starts like a formula gets an apostrophe."""
    with replacing(path) as temporary:
        put_csv(frame, temporary)


def put_csv(frame: DataFrame, path: Path) -> None:
    table = flattened(frame)
    header = [str(name) for name in table.columns]
    texts = [
        header,
        *(cells.tolist() for _, cells in table.select_dtypes(exclude="number").items()),
    ]
    # Excel needs a byte-order mark to read accents; a script is happier without one.
    is_ascii = all(str(text).isascii() for column in texts for text in column)
    encoding = "ascii" if is_ascii else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_defused, header))
        writer.writerows(map(_defused, row) for row in plain_rows(table))


def _defused(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
