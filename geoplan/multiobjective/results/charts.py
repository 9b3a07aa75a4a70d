"""The tables and charts that fronts, goals and sweeps share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pandas import DataFrame

from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.payoff_table import Payoff
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import Presenter, plain
from geoplan.results import Chart, Result, Series, Table, XYChart
from geoplan.solver.proof import Proof

# Each whole result holds its own tables and map layers, so a long list keeps only this many.
MOST_WHOLE_PLANS = 60

Values = Mapping[str, float]


def extended(
    presenter: Presenter[Plan],
    candidate: Candidate[Plan],
    proof: Proof,
    *,
    before: str = "",
    after: str = "",
    tables: Sequence[Table] = (),
    charts: Sequence[Chart] = (),
    data: Mapping[str, Any] | None = None,
    plans: Sequence[Result] = (),
    warnings: Sequence[str] = (),
) -> Result:
    """A plan's own result, with a method's findings put first."""
    own = presenter.describe(candidate, proof)
    added = {table.name for table in tables}
    return replace(
        own,
        proof=proof,
        summary=" ".join(text for text in (before, own.summary, after) if text),
        tables=(*tables, *(table for table in own.tables if table.name not in added)),
        charts=(*charts, *own.charts),
        data={**own.data, "objectives": plain(candidate.values), **(data or {})},
        plans=tuple(plans) or own.plans,
        warnings=(*warnings, *own.warnings),
    )


def plan_name(index: int) -> str:
    return f"Plan {index + 1}"


def whole_plans(
    presenter: Presenter[Plan], found: Sequence[tuple[Candidate[Plan], Proof]], shown: int
) -> dict[int, Result]:
    """Whole results by position: all of them, or an even spread that includes the one shown."""
    spread = np.linspace(0, len(found) - 1, min(len(found), MOST_WHOLE_PLANS)).round()
    return {
        n: replace(extended(presenter, *found[n]), title=f"{plan_name(n)} of {len(found)}")
        for n in sorted({shown, *spread.astype(int).tolist()})
    }


def plans_frame(
    presenter: Presenter[Plan], candidates: Sequence[Candidate[Plan]], **columns: Sequence[Any]
) -> DataFrame:
    sites = [presenter.sites(candidate) for candidate in candidates]
    return DataFrame(
        {
            "id": [plan_name(n) for n in range(len(candidates))],
            **{name: [c.values[name] for c in candidates] for name in presenter.model.objectives},
            **columns,
            "open": [len(ids) for ids in sites],
            "sites": [", ".join(ids) for ids in sites],
        }
    )


def ranking_tables(presenter: Presenter[Plan], plans: DataFrame) -> tuple[Table, Table]:
    """The plans as `geoplan rank` takes them."""
    names = list(presenter.model.objectives)
    directions = ["max" if name in presenter.model.maximise else "min" for name in names]
    criteria = DataFrame({"criterion": names, "direction": directions, "weight": 1.0})
    return (
        Table("alternatives", "The plans, to rank", plans[["id", *names]]),
        Table("criteria", "Criteria for ranking the plans", criteria),
    )


def landmarks(presenter: Presenter[Plan], ideal: Values, nadir: Values) -> dict[str, Values]:
    return {
        "Ideal": ideal,
        "Nadir": nadir,
        **({"Today": presenter.today} if presenter.today else {}),
    }


def values_frame(heading: str, rows: Mapping[str, Values]) -> DataFrame:
    return DataFrame([{heading: label, **values} for label, values in rows.items()])


def payoff_table(presenter: Presenter[Plan], payoff: Payoff[Plan]) -> Table:
    rows = {f"Best {name}": row.values for name, row in payoff.rows.items()}
    frame = values_frame("plan", rows | landmarks(presenter, payoff.ideal, payoff.nadir))
    note = "" if payoff.proven else "Not every row is proven optimal."
    return Table("payoff", "Payoff table", frame, note, headline=True)


def payoff_data(payoff: Payoff[Plan]) -> dict[str, Any]:
    return {
        "payoff": {name: plain(row.values) for name, row in payoff.rows.items()},
        "ideal": plain(payoff.ideal),
        "nadir": plain(payoff.nadir),
    }


def plans_chart(
    presenter: Presenter[Plan],
    title: str,
    axes: tuple[str, str],
    values: Sequence[Values],
    whole: Sequence[int],
    marks: Mapping[str, Values],
    style: Literal["steps", "points"],
) -> XYChart:
    """`whole` lists the positions of the plans that `Result.plans` holds."""
    x, y = axes
    kept = {position: index for index, position in enumerate(whole)}
    plans = Series(
        "Plans",
        tuple(float(row[x]) for row in values),
        tuple(float(row[y]) for row in values),
        style,
        tuple(plan_name(n) for n in range(len(values))),
        tuple(kept.get(n) for n in range(len(values))),
    )
    others = (
        Series(
            label,
            (float(row[x]),),
            (float(row[y]),),
            "points" if label in ("Ideal", "Nadir") else "highlight",
            (label,),
        )
        for label, row in marks.items()
    )
    return XYChart(
        title, presenter.objective(x).axis, presenter.objective(y).axis, (plans, *others)
    )
