"""The answer to a set of goals as a result."""

from __future__ import annotations

from collections.abc import Sequence

from pandas import DataFrame

from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.goal_programming import Goal, goal_plan
from geoplan.multiobjective.results import charts
from geoplan.multiobjective.results.presenter import Presenter
from geoplan.results import RangeChart, Result, Table
from geoplan.solver.proof import Search
from geoplan.wording import format_number

_NOTE = (
    "closest is the plan nearest to the levels, and deviation its distance from them. "
    "value is that plan once improved at no loss to any objective."
)


def goal_result(presenter: Presenter[Plan], goals: Sequence[Goal], search: Search) -> Result:
    found = goal_plan(presenter.model, goals, search)
    if found.candidate is None or found.payoff is None:
        return presenter.no_plan(found.proof.status)
    names, payoff, values = presenter.model.objectives, found.payoff, found.candidate.values
    rows = [
        {
            "objective": name,
            "weight": found.weights[name],
            "level": found.levels[name],
            "closest": float(found.closest[name]),
            "deviation": float(found.closest[name] - found.levels[name]),
            "value": float(values[name]),
            "range": payoff.ranges[name],
        }
        for name in names
    ]
    for name in names:
        if not found.weights[name]:
            search.monitor.note(f"{name.capitalize()} has no weight, so it only breaks ties.")
        elif not payoff.ranges[name]:
            search.monitor.note(
                f"{name.capitalize()} is the same in every row of the payoff table, "
                "so its goal is dropped."
            )
    places = tuple(payoff.distance({**payoff.ideal, name: values[name]}) for name in names)
    chart = RangeChart(
        "The plan between the ideal and the nadir",
        tuple(objective.label for objective in presenter.objectives),
        (0.0,) * len(names),
        places,
        tuple(max(1.0, place) for place in places),
        "0 is the ideal, 1 the nadir",
    )
    unproven = "It is not proven that no plan is better in every objective."
    return charts.extended(
        presenter,
        found.candidate,
        found.proof,
        before="The weighted deviation from the goals is "
        f"{format_number(round(found.proof.objective or 0.0, 6))}.",
        tables=(
            Table("goals", "Goals", DataFrame(rows), _NOTE, headline=True),
            charts.payoff_table(presenter, payoff),
        ),
        charts=[chart],
        data={"goals": rows, "undominated": found.undominated, **charts.payoff_data(payoff)},
        warnings=[] if found.undominated else [unproven],
    )
