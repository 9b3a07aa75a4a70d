"""Columns of a checked table as plain lists, in which an empty or absent cell is "" or None."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

import pandas as pd


def texts(frame: pd.DataFrame, column: str) -> list[str]:
    if column not in frame:
        return [""] * len(frame)
    return ["" if pd.isna(cell) else str(cell).strip() for cell in frame[column].tolist()]


def optional_numbers(frame: pd.DataFrame, column: str) -> list[float | None]:
    if column not in frame:
        return [None] * len(frame)
    return [None if pd.isna(cell) else float(cell) for cell in frame[column].tolist()]


def loose(name: str) -> str:
    """A name as it is matched: "Land cost" is land_cost."""
    return "_".join(name.casefold().replace("_", " ").split())


def name_remedy(name: str, known: Iterable[str]) -> str:
    choices = list(dict.fromkeys(known))
    for close in get_close_matches(name, choices, n=1, cutoff=0.7):
        return f'Did you mean "{close}"?'
    return f"Use one of: {', '.join(choices[:20])}{', …' if len(choices) > 20 else '.'}"
