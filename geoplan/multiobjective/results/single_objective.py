"""The best plan for one objective, among those that meet the floors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.floors import meets, optimum_with_floors
from geoplan.multiobjective.payoff_table import optimum
from geoplan.multiobjective.results.charts import extended
from geoplan.multiobjective.results.presenter import Presenter
from geoplan.results import Result
from geoplan.solver.proof import Cause, Search
from geoplan.wording import format_number


def single_result(
    presenter: Presenter[Plan], name: str, floors: Mapping[str, float], search: Search
) -> Result:
    if floors:
        found = optimum_with_floors(presenter.model, name, floors, search)
    else:
        found = optimum(presenter.model, name, search)
    if found.candidate is None:
        if floors and found.proof.status == "infeasible":
            return _floors_out_of_reach(presenter, floors, search)
        return presenter.no_plan(found.proof.status)
    held = f"It meets the floors: {presenter.in_words(floors)}." if floors else ""
    return extended(presenter, found.candidate, found.proof, after=held)


def _floors_out_of_reach(
    presenter: Presenter[Plan], floors: Mapping[str, float], search: Search
) -> Result:
    result, causes = presenter.no_plan("infeasible"), []
    for name, floor in floors.items():
        best = optimum(presenter.model, name, search)
        if best.proof.status == "infeasible":
            return result
        if best.candidate and not meets(presenter.model, best.candidate.values, {name: floor}):
            value = best.candidate.values[name]
            kind = "possible" if best.proof.status == "optimal" else "found"
            message = (
                f"No plan meets the floor {presenter.in_words({name: floor})}. "
                f"The best {kind} is {presenter.in_words({name: value})}, "
                f"which misses it by {format_number(abs(value - floor))}."
            )
            causes.append(Cause(message, amount=abs(value - floor)))
    together = Cause(f"No plan meets all of the floors {presenter.in_words(floors)}. Ease one.")
    return replace(result, causes=tuple(causes or [together]))
