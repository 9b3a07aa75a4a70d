"""A table's headers and cells as a reader wants to see them."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from geoplan.results.plain_values import plain_cell
from geoplan.tables.numerals import is_numeric
from geoplan.wording import COORDINATES, format_cell, format_number


def heading_of(column: object) -> str:
    """ "fixed_cost" becomes "Fixed cost". A user's own header is left as it is."""
    name = str(column)
    if name == "gap":
        return "Possible gain"
    if name in ("km", "x", "y") or name != name.lower():
        return name
    return name.replace("_", " ").capitalize()


def printed(table: pd.DataFrame) -> list[tuple[str, ...]]:
    """The rows as text. A column's numbers get the same decimals, so that they line up."""
    columns = []
    for name, cells in table.items():
        write = _number_writer(str(name), cells)
        texts = [_text(cell, write) for cell in cells.tolist()]
        columns.append(
            [text.replace("|", " | ") for text in texts] if name == "customers" else texts
        )
    return list(zip(*columns, strict=True)) if columns else [()] * len(table)


def _text(value: object, write: Callable[[float], str]) -> str:
    cell = value if isinstance(value, float) and math.isinf(value) else plain_cell(value)
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, bool) or math.isinf(cell):
        return format_cell("", cell)
    return write(cell).replace("-", "−")


def _number_writer(name: str, cells: pd.Series) -> Callable[[float], str]:
    if not is_numeric(cells):
        return format_number
    sizes = np.abs(cells.to_numpy(float, na_value=np.nan))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if name in (*COORDINATES, "gap") or (name.endswith("share") and not (sizes > 1.001).any()):
        return lambda value: format_cell(name, float(value))
    if (sizes == sizes.round()).all():
        # A year or a postcode takes no separator.
        return ("{:,.0f}" if sizes.max(initial=0) >= 10_000 else "{:.0f}").format
    typical = float(np.median(sizes))
    if typical < 1e-3:
        return format_number
    most = 0 if typical >= 10_000 else 1 if typical >= 100 else 2 if typical >= 1 else 4
    decimals = next((d for d in range(most) if np.allclose(sizes, sizes.round(d), 0, 1e-9)), most)
    # Rounding must not turn a small amount into nothing.
    return lambda v: f"{v + 0:,.{decimals}f}" if round(v, decimals) or abs(v) < 1e-9 else f"{v:.2g}"
