"""The user's own names for money and demand. They label the figures, and change no number."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geoplan.analyses.options import Option
from geoplan.results import Figure, Result
from geoplan.wording import format_value

CURRENCY = Option(
    "currency",
    "Currency",
    "What the costs are in, such as EUR or zł. It only labels them.",
    "text",
    group="Units",
    advanced=True,
    placeholder="NAME",
)
DEMAND_UNIT = replace(
    CURRENCY,
    name="demand_unit",
    label="Unit of demand",
    help="What the demand is in, such as kg or people. It only labels it.",
)
UNIT_OPTIONS = (CURRENCY, DEMAND_UNIT)


def with_units(result: Result, options: Mapping[str, Any]) -> Result:
    """Costs get their currency, and the summary says what the plan saves against today."""
    named = {o.name: options[o.name] for o in UNIT_OPTIONS if options.get(o.name)}
    currency = named.get(CURRENCY.name, "")
    figures = tuple(replace(f, unit=currency) if _is_money(f) else f for f in result.figures)
    total = next((figure for figure in result.figures if _is_money(figure)), None)
    saving = "" if total is None else _saving(total, currency)
    return replace(
        result,
        # The plans of a sweep have been here before.
        summary=f"{result.summary.removesuffix(saving).strip()} {saving}".strip(),
        figures=figures,
        data={**result.data, **named},
        plans=tuple(with_units(plan, options) for plan in result.plans),
    )


def _is_money(figure: Figure) -> bool:
    return not figure.unit and figure.label.lower().endswith("cost")


def _saving(total: Figure, currency: str) -> str:
    if not total.baseline or total.change is None or abs(total.change) < 1e-9:
        return ""
    amount = format_value(abs(float(total.value) - total.baseline), currency)
    size = f"{amount} ({abs(total.change):.1%})"
    if total.change < 0:
        return f"This plan saves {size} against today."
    return f"This plan costs {size} more than today."
