"""A weight sweep and its recommended compromise as a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pandas import DataFrame

from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.goal_programming import Goal
from geoplan.multiobjective.payoff_table import Payoff
from geoplan.multiobjective.results import charts
from geoplan.multiobjective.results.presenter import Presenter, plain
from geoplan.multiobjective.weight_sweep import Sweep, weight_sweep
from geoplan.results import Result, Table
from geoplan.solver.proof import Proof, Search
from geoplan.wording import counted


def sweep_result(
    presenter: Presenter[Plan], goals: Sequence[Goal], floors: Mapping[str, float], search: Search
) -> Result:
    sweep = weight_sweep(presenter.model, search, goals=goals, floors=floors)
    if sweep.payoff is None:
        return presenter.no_plan(sweep.status)
    plans, payoff, names = sweep.plans, sweep.payoff, presenter.model.objectives
    shown = sweep.recommended
    if shown is None:
        shown = min(range(len(plans)), key=lambda n: plans[n].distance)
    candidates = [plan.candidate for plan in plans]
    values = [candidate.values for candidate in candidates]
    whole = charts.whole_plans(presenter, [(p.candidate, p.runs[0].proof) for p in plans], shown)
    columns: dict[str, Sequence[object]] = {
        "weightings": [len(plan.runs) for plan in plans],
        "from_ideal": [plan.distance for plan in plans],
    }
    if floors:
        columns["meets_floors"] = [plan.meets_floors for plan in plans]
    frame = charts.plans_frame(presenter, candidates, **columns)
    marks = charts.landmarks(presenter, payoff.ideal, payoff.nadir)
    if sweep.recommended is not None:
        marks["Recommended"] = values[shown]
    comparison = _against_single_objectives(values[shown], payoff)
    return charts.extended(
        presenter,
        candidates[shown],
        _proof(sweep, plans[shown].runs[0].proof),
        before=_summary(sweep, shown, bool(floors)),
        tables=(
            Table("front", "The sweep's distinct plans", frame, headline=True),
            charts.payoff_table(presenter, payoff),
            Table(
                "compromise",
                f"{charts.plan_name(shown)} against each single-objective plan",
                DataFrame(comparison),
                "The change in each objective, in per cent.",
                headline=True,
            ),
            Table("weightings", "Every weighting", _weightings(sweep)),
            *charts.ranking_tables(presenter, frame),
        ),
        charts=[
            charts.plans_chart(
                presenter,
                f"{names[0].capitalize()} against {other}",
                (other, names[0]),
                values,
                list(whole),
                marks,
                "points",
            )
            for other in names[1:]
        ],
        data={
            "front": [
                {
                    **presenter.record(plan.candidate),
                    "weights": [plain(run.weights) for run in plan.runs],
                    "from_ideal": float(plan.distance),
                    "meets_floors": plan.meets_floors,
                }
                for plan in plans
            ],
            "recommended": sweep.recommended,
            "compromise": comparison,
            **charts.payoff_data(payoff),
        },
        plans=list(whole.values()),
        warnings=_warnings(presenter, sweep, floors),
    )


def _proof(sweep: Sweep[Plan], own: Proof) -> Proof:
    """The shown plan's deviation under one of its weightings, with the largest gap of any."""
    if sweep.gap is None or own.objective is None:
        return Proof(sweep.status, own.objective)
    return replace(own, status=sweep.status, bound=own.objective - sweep.gap)


def _summary(sweep: Sweep[Plan], shown: int, has_floors: bool) -> str:
    count, name = len(sweep.plans), charts.plan_name(shown).lower()
    found = f"{sweep.solved} weightings give {counted(count, 'distinct plan')}."
    if sweep.recommended is None:
        return f"{found} None meets the floors. Shown: {name}, the nearest to the ideal."
    among = " of those that meet the floors" if has_floors else ""
    return f"{found} Recommended: {name}, the nearest to the ideal{among}."


def _warnings(
    presenter: Presenter[Plan], sweep: Sweep[Plan], floors: Mapping[str, float]
) -> list[str]:
    texts = []
    if sweep.solved < sweep.weightings:
        texts.append(f"The sweep ended after {sweep.solved} of {sweep.weightings} weightings.")
    if sweep.recommended is None:
        texts.append(
            f"No plan of the sweep meets the floors: {presenter.in_words(floors)}. "
            "Without --sweep, the floors are held against every possible plan."
        )
    return texts


def _against_single_objectives(
    values: Mapping[str, float], payoff: Payoff[Plan]
) -> list[dict[str, object]]:
    def percent(new: float, old: float) -> float | None:
        return round(float(100 * (new - old) / abs(old)), 9) + 0.0 if old else None

    return [
        {"against": f"Best {best}", **{n: percent(values[n], v) for n, v in row.values.items()}}
        for best, row in payoff.rows.items()
    ]


def _weightings(sweep: Sweep[Plan]) -> DataFrame:
    frame = DataFrame(
        {
            **{f"{name}_share": weight for name, weight in run.weights.items()},
            "plan": charts.plan_name(n),
            "deviation": run.proof.objective,
            "gap": run.proof.gap,
        }
        for n, plan in enumerate(sweep.plans)
        for run in plan.runs
    )
    return frame.sort_values(list(frame.columns[:-3]), ignore_index=True)
