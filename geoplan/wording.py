"""Numbers and lists in words, the same in messages, the terminal, the report and the window."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, Context, Decimal
from difflib import get_close_matches

COORDINATES = ("lon", "lat", "x", "y")
_LARGE_UNITS = ((1e9, 1e9, "bn"), (1e6, 1e6, "M"), (1e4, 1e3, "k"), (0, 1, ""))


def format_number(value: float) -> str:
    """Four or more significant digits, with thousands separators."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == round(value) or abs(value) >= 10_000:
        return f"{value + 0.0:,.0f}"
    return f"{value:,.2f}" if abs(value) >= 10 else f"{value:.4g}"


def format_value(value: float | str, unit: str = "") -> str:
    if isinstance(value, str):
        return value
    if unit == "%":
        # Rounding must not turn "nearly everyone" into "everyone".
        return f"{min(value, 0.999) if value < 1 - 1e-9 else value:.1%}"
    return f"{format_number(value)} {unit}".strip()


def format_gap(gap: float) -> str:
    """Rounded up, so that a gap is never understated."""
    return f"{max(math.ceil(gap * 1e4 - 1e-6), int(gap > 0)) / 100:g}%"


def format_cell(column: str, value: object) -> str:
    """A table's cell on one line. The column's name tells a gap, a share and a coordinate."""
    value = value.item() if hasattr(value, "dtype") and hasattr(value, "item") else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return " ".join(str(value).split())
    if math.isfinite(value) and column in (*COORDINATES, "gap"):
        return format_gap(value) if column == "gap" else f"{value:.4f}"
    # A user's own column may be called a share and hold per cent.
    return format_value(value, "%" if column.endswith("share") and abs(value) <= 1.001 else "")


def large_unit(size: float) -> tuple[float, str]:
    """Such as (1e6, "M"), for numbers of this size where room is scarce."""
    return next((unit, suffix) for least, unit, suffix in _LARGE_UNITS if abs(size) >= least)


def format_short(value: float) -> str:
    unit, suffix = large_unit(value := float(f"{value:.3g}"))
    return f"{value / unit:,g}{suffix}"


def rounded_up(value: float, unit: str = "") -> str:
    """Something needed, to six digits or to a whole unit, such that the printed amount suffices."""
    if not math.isfinite(value):
        return f"{value} {unit}".strip()
    exact = Decimal(repr(float(value)))
    digits = Context(max(6, exact.adjusted() + 1), ROUND_CEILING)
    return f"{digits.normalize(exact):,f} {unit}".strip()


def as_given(value: float, unit: str = "") -> str:
    """A limit or a total as the user would have typed it."""
    return f"{Context(14).normalize(Decimal(float(value))):,f} {unit}".strip()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], most: int = 12) -> str:
    """Such as "A, B and C", or "A, B and 7 more"."""
    names = list(items)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(map(str, names[:-1])), *map(str, names[-1:])]))


def quoted(items: Iterable[object], most: int = 8) -> str:
    return listed((f'"{shortened(str(item), 80)}"' for item in items), most)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def suggestion(given: str, known: Iterable[str]) -> str:
    """The remedy for a name that is not known."""
    choices = list(dict.fromkeys(known))
    close = get_close_matches(given, choices, n=1, cutoff=0.65)
    return f'Did you mean "{close[0]}"?' if close else f"Use one of: {listed(choices, 20)}."
