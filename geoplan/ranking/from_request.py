"""From a request's tables to a ranking."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from geoplan.analyses.declaration import Request
from geoplan.errors import InputError
from geoplan.ranking import Problem, Ranking, rank
from geoplan.ranking.cells import loose
from geoplan.ranking.distance_criteria import MEASURES, RADIUS_MEASURES, Candidates
from geoplan.ranking.from_tables import build_problem
from geoplan.ranking.methods.by_name import METHODS
from geoplan.ranking.weights.pairwise import Priorities
from geoplan.ranking.weights.weighting import Weighting, weigh


@dataclass(frozen=True, eq=False)
class Instance:
    """`ranking` is None if no alternative is left. `judged` has the pairwise priorities."""

    request: Request
    candidates: Candidates
    weighting: Weighting
    judged: Mapping[str, Priorities]
    problem: Problem
    ranking: Ranking | None

    @property
    def method(self) -> str:
        return self.request.options["method"]

    def labels(self, ids: Iterable[str]) -> list[str]:
        """What the user calls these alternatives."""
        return [self.candidates.labels[name] for name in ids]

    @property
    def method_title(self) -> str:
        return METHODS[self.method]


def method_settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `geoplan.ranking.rank`."""
    return {
        "unweighted": options["unweighted"],
        "defuzzifier": options["defuzzify"],
        "rcom_lambda": options["rcom_lambda"],
    }


def read_instance(request: Request, candidates: Candidates) -> Instance:
    options, monitor, rule = request.options, request.monitor, request.options["priority"]
    criteria, comparisons = request.tables["criteria"], request.tables.get("comparisons")
    by_column = options["weights_from"] == "column"
    weighting = weigh(criteria, comparisons, rule, monitor, by_column=by_column)
    try:
        problem, judged = build_problem(
            candidates.frame, criteria, comparisons, weighting, rule, monitor, candidates.excluded
        )
    except InputError as error:
        _offer_measuring(error, candidates)
        raise
    ranking = rank(problem, options["method"], **method_settings(options)) if problem.ids else None
    instance = Instance(request, candidates, weighting, judged, problem, ranking)
    _tell_what_is_unused(instance)
    return instance


def _offer_measuring(error: InputError, candidates: Candidates) -> None:
    name = loose(str(error.value))
    absent = name not in {loose(str(column)) for column in candidates.frame.columns}
    if absent and name in MEASURES | RADIUS_MEASURES and "no such column" in error.problem:
        needs = [] if candidates.measured else ["--customers"]
        needs += ["--radius"] if name in RADIUS_MEASURES else []
        error.remedy = f"Give {' and '.join(needs)} to have it measured."


def _tell_what_is_unused(instance: Instance) -> None:
    monitor, problem, measured = (
        instance.request.monitor,
        instance.problem,
        instance.candidates.measured,
    )
    if measured and not set(measured) & {loose(name) for name in problem.names}:
        monitor.warn(
            "The customers play no part in the ranking. To let them, add one of these to the "
            f"criteria: {', '.join(measured)}."
        )
    if instance.method != "ahp":
        columns = {loose(str(column)) for column in instance.candidates.frame.columns}
        for name in instance.judged:
            if loose(name) in columns:
                monitor.warn(
                    f'"{name}" is ranked by its column. Only the method ahp prefers the '
                    "comparisons of the alternatives under it."
                )
    if instance.method in ("electre3", "promethee2"):
        bare = [c.name for c in problem.criteria if c.indifference is None and c.preference is None]
        if bare:
            monitor.note(f"With no thresholds, any difference counts in full: {', '.join(bare)}.")
    if instance.method == "fuzzy-saw" and not any(c.spreads[1] for c in problem.criteria):
        monitor.note("No criterion has a core or a support, so this is plain SAW.")
