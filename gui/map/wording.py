"""A result's cell as the user reads it, in a tooltip or a table."""

from __future__ import annotations

from typing import Any

import numpy as np

from geoplan.results.wording import format_gap, format_value

COORDINATES = ("lon", "lat")


def format_cell(column: str, value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, float | np.floating):
        return " ".join(str(value).split())
    if column in COORDINATES:
        return f"{value:.5f}"
    if column == "gap" and np.isfinite(value):
        return format_gap(float(value)) if value else "0%"
    # A user's own column may be called a share and hold per cent.
    return format_value(
        float(value), "%" if column.endswith("share") and 0 <= value <= 1.001 else ""
    )
