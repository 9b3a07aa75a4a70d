"""A Pareto front as a result, with today's network set against it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from geoplan.multiobjective.epsilon_constraint import Plan, describe_front
from geoplan.multiobjective.floors import meets
from geoplan.multiobjective.pareto_front import front_of
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results import charts
from geoplan.multiobjective.results.presenter import Presenter, plain
from geoplan.results import Result, Table
from geoplan.solver.proof import SOLVER_NOISE, Proof, Search


def front_result(
    presenter: Presenter[Plan], first: str, second: str, floors: Mapping[str, float], search: Search
) -> Result:
    """The plan shown is the best for `first` among those of the front that meet the floors."""
    model = presenter.model
    axes = (first, second) if model.front is None else (model.objectives[0], model.objectives[1])
    front = front_of(model, *axes, search)
    if not front.points:
        return presenter.no_plan(front.status)
    candidates = [point.plan for point in front.points]
    proofs = [_signed(point.proof, axes[0] in model.maximise) for point in front.points]
    values = [candidate.values for candidate in candidates]
    order = range(len(values)) if axes[0] == first else range(len(values) - 1, -1, -1)
    allowed = [n for n in order if meets(model, values[n], floors)]
    shown = (allowed or order)[0]

    losses = np.array([model.losses(row) for row in values])
    ideal, nadir = model.named(losses.min(axis=0)), model.named(losses.max(axis=0))
    ideal, nadir = ({name: corner[name] for name in axes} for corner in (ideal, nadir))
    marks = charts.landmarks(presenter, ideal, nadir)
    whole = charts.whole_plans(presenter, list(zip(candidates, proofs, strict=True)), shown)
    frame = charts.plans_frame(presenter, candidates, gap=[proof.gap for proof in proofs])
    chart = charts.plans_chart(
        presenter, "Pareto front", (axes[1], axes[0]), values, list(whole), marks, "steps"
    )
    warnings = [] if front.reached_end else [describe_front(front)]
    if not allowed:
        warnings.append(f"No plan of the front meets the floors: {presenter.in_words(floors)}.")
    among = " that meets the floors" if floors and allowed else ""
    return charts.extended(
        presenter,
        candidates[shown],
        replace(proofs[shown], status=front.status),
        before=f"{describe_front(front)}{_against_today(presenter, candidates, axes)} "
        f"Shown: {charts.plan_name(shown).lower()}, the one with the best {first}{among}.",
        tables=(
            Table("front", "Pareto front", frame, headline=True),
            Table("corners", "Ideal and nadir", charts.values_frame("point", marks), "", True),
            *charts.ranking_tables(presenter, frame),
        ),
        charts=[chart],
        data={
            "front": [
                {**presenter.record(candidate), "status": proof.status, "gap": proof.gap}
                for candidate, proof in zip(candidates, proofs, strict=True)
            ],
            "complete": front.complete,
            "ideal": plain(ideal),
            "nadir": plain(nadir),
        },
        plans=list(whole.values()),
        warnings=warnings,
    )


def _signed(proof: Proof, maximised: bool) -> Proof:
    if not maximised or proof.objective is None:
        return proof
    bound = None if proof.bound is None else 0.0 - proof.bound
    return replace(proof, objective=0.0 - proof.objective, bound=bound)


def _against_today(
    presenter: Presenter[Plan], candidates: Sequence[Candidate[Plan]], axes: tuple[str, str]
) -> str:
    if presenter.today is None:
        return ""
    model = presenter.model
    columns = [model.objectives.index(name) for name in axes]
    today = model.losses(presenter.today)[columns]
    gains = today - np.array([model.losses(c.values)[columns] for c in candidates])
    noise = SOLVER_NOISE * abs(today)
    better = int(((gains >= -noise).all(axis=1) & (gains > noise).any(axis=1)).sum())
    if not better:
        return " None improves on today's network without a loss."
    verb = "improves" if better == 1 else "improve"
    return f" {better} of them {verb} on today's network at no loss in {' or '.join(axes)}."
