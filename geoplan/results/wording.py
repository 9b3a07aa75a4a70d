"""Numbers and proofs in words, the same in the terminal, the report and the window."""

from __future__ import annotations

import math

from geoplan.results.result import Figure
from geoplan.solver.proof import Proof


def format_number(value: float) -> str:
    """Four or more significant digits, with thousands separators."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == round(value) or abs(value) >= 10_000:
        return f"{value + 0.0:,.0f}"
    if abs(value) >= 10:
        return f"{value:,.2f}"
    return f"{value:.4g}"


def format_value(value: float | str, unit: str = "") -> str:
    if isinstance(value, str):
        return value
    if unit == "%":
        # Rounding must not turn "nearly everyone" into "everyone".
        return f"{min(value, 0.999) if value < 1 - 1e-9 else value:.1%}"
    return f"{format_number(value)} {unit}".strip()


def format_change(figure: Figure) -> str:
    """Such as "−12.3% against 410 km today"; empty with no baseline."""
    if figure.baseline is None:
        return ""
    today = format_value(figure.baseline, figure.unit)
    if figure.change is None:
        return f"{today} today"
    if abs(figure.change) < 1e-9:
        return "the same as today"
    change = f"{figure.change:+.1%}"
    if figure.unit == "%":
        change = f"{100 * figure.change * abs(figure.baseline):+.1f} points"
    return f"{change} against {today} today".replace("-", "−")


def format_gap(gap: float) -> str:
    """Rounded up, so that a gap is never understated."""
    return f"{max(math.ceil(gap * 1e4 - 1e-6), int(gap > 0)) / 100:g}%"


def describe_proof(proof: Proof) -> str:
    if proof.status == "infeasible":
        return "No plan meets these limits"
    if proof.status == "no-solution":
        return "No plan was found in time"
    if proof.gap is None:
        return "Feasible, not proven optimal: no bound is known"
    if proof.status == "optimal":
        return f"Proven optimal within {format_gap(proof.gap)}" if proof.gap else "Proven optimal"
    return f"Feasible, not proven optimal: the gap is at most {format_gap(proof.gap)}"


def format_short(value: float) -> str:
    """Three digits, such as 1.25M, where room is scarce."""
    value = float(f"{value:.3g}")
    for least, unit, suffix in ((1e9, 1e9, "bn"), (1e6, 1e6, "M"), (1e4, 1e3, "k")):
        if abs(value) >= least:
            return f"{value / unit:g}{suffix}"
    return f"{value:,g}"
