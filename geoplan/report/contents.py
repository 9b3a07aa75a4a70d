"""What a report says, whether it is a page or a PDF."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from geoplan.report.frames import attributes
from geoplan.report.printing import heading_of, is_numeric, printed
from geoplan.results import Figure, Result, Table
from geoplan.results.comparison import ComparisonRow, compared
from geoplan.results.wording import BEYOND_SCOPE, describe_proof
from geoplan.solver.proof import Proof
from geoplan.wording import format_number


class PrintedTable(NamedTuple):
    """`columns` holds (heading, whether it is numeric)."""

    table: Table
    columns: list[tuple[str, bool]]
    rows: list[tuple[str, ...]]
    is_cut: bool


@dataclass(frozen=True)
class Contents:
    """`study` is the study's title. `scenarios` are set side by side if there are several."""

    result: Result
    study: str | None = None
    scenarios: Mapping[str, Result] | None = None

    @property
    def title(self) -> str:
        return self.study or self.result.title

    @property
    def byline(self) -> str:
        """The question, the date and the units."""
        data, today = self.result.data, datetime.date.today()
        units = {"Costs": "currency", "Demand": "demand_unit", "Distances": "unit"}
        if data.get("load_unit") != data.get("demand_unit"):
            units["Loads"] = "load_unit"
        parts = [self.result.title] * bool(self.study) + [f"{today.day} {today:%B %Y}"]
        parts += [f"{what} in {data[key]}" for what, key in units.items() if data.get(key)]
        return " · ".join(parts)

    @property
    def side_by_side(self) -> list[ComparisonRow]:
        results = list((self.scenarios or {}).values())
        if len(results) < 2:
            return []
        statuses = tuple(describe_proof(r.proof, r.scope) if r.proof else "Solved" for r in results)
        return [ComparisonRow("Status", statuses), *compared(results)]

    def tables(self, *, headline: bool, rows: int = 200, columns: int = 30) -> list[PrintedTable]:
        tables = (t for t in self.result.tables if t.frame.size and t.headline == headline)
        return [_printed(table, rows, columns) for table in tables]


def _printed(table: Table, rows: int, columns: int) -> PrintedTable:
    whole = attributes(table.frame)
    shown: pd.DataFrame = whole.iloc[:rows, :columns]
    headings = [
        (table.headings.get(str(name)) or heading_of(name), is_numeric(cells))
        for name, cells in shown.items()
    ]
    return PrintedTable(table, headings, printed(shown), shown.shape != whole.shape)


def meaning(proof: Proof, scope: str = "") -> str:
    """The proof for a reader who has never met a bound."""
    among, beyond = (f" {scope}", f" {BEYOND_SCOPE}") if scope else ("", "")
    if proof.status == "infeasible":
        return f"At least one limit must be relaxed{', or more sites allowed' if scope else ''}."
    if proof.objective is None:
        return "A plan may still exist. Allow more time."
    if proof.bound is None:
        return "The plan meets every limit, but a better one may exist."
    objective, bound = map(format_number, (proof.objective, proof.bound))
    if not proof.gap or objective == bound:
        margin = " by more than that" if proof.gap else ""
        rival = "choice among them" if scope else "plan"
        return f"With these data and limits, no other {rival} is better{margin}.{beyond}"
    return (
        f"The plan meets every limit and scores {objective}. "
        f"With these data and limits, no plan{among} can do better than {bound}.{beyond}"
    )


def trend(figure: Figure) -> str:
    if figure.better is None or not figure.change or abs(figure.change) < 1e-9:
        return "level"
    return "better" if (figure.change < 0) == (figure.better == "lower") else "worse"
