"""Cells and records as the simple values that JSON and spreadsheets can hold."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

Cell = str | float | bool | None


def plain_cell(value: Any) -> Cell:
    """Text, a finite number, a truth value or None."""
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        return "|".join(map(str, value))
    return None if pd.isna(value) else str(value)


def plain_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): plain_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain_json(item) for item in value]
    return plain_cell(value)
