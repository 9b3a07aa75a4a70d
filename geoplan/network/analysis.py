"""Declares a network analysis, and runs it from the study that has been read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.options import Option
from geoplan.analyses.search_options import SEARCH_OPTIONS, start_search
from geoplan.analyses.travel_options import SPEED, TOWARDS_SITE, TRAVEL_OPTIONS
from geoplan.analyses.unit_options import UNIT_OPTIONS
from geoplan.multiobjective.analysis import trade_off
from geoplan.multiobjective.options import FLOOR, GOALS, PARETO, SWEEP
from geoplan.multiobjective.payoff_table import optimum
from geoplan.multiobjective.problem import Candidate, MultiModel
from geoplan.multiobjective.results.presenter import Objective, Presenter
from geoplan.network.general.problem import NetworkProblem
from geoplan.network.legs import LEGS
from geoplan.network.plan import Network
from geoplan.network.result import ResultBuilder
from geoplan.network.settings import set_option, settings_spec
from geoplan.network.solving import Problem, model_of, shortfalls
from geoplan.results import Figure, Result
from geoplan.results.background_roads import with_roads
from geoplan.solver.proof import Cause, Proof, Search, Status
from geoplan.tables import TableSpec

CUSTOMERS = TableSpec("customers", "The places to serve.", located="optional", identified=True)


def declare(
    name: str,
    title: str,
    help: str,
    *,
    required: Sequence[TableSpec],
    optional: Sequence[TableSpec] = (),
    settings: Sequence[Option],
    objectives: tuple[str, ...],
    solve: Callable[[Request], Result],
    options: Sequence[Option] = (),
) -> Analysis:
    inputs = [Input(spec, required=True, in_study=True) for spec in required]
    inputs += [Input(spec, in_study=True) for spec in (*optional, settings_spec(settings), LEGS)]
    aim = "What to optimise, or a front's first objective. Default: cost."
    own = options
    options = [Option("objective", "Objective", aim, "choice", choices=objectives)]
    options.append(set_option(settings))
    if len(objectives) > 1:
        inputs.append(GOALS)
        options += [PARETO, SWEEP, FLOOR]
    if len(objectives) > 2:
        against = "A front's second objective. Default: the first of the others."
        options.append(
            Option(
                "against",
                "Against",
                against,
                "choice",
                choices=objectives,
                group=PARETO.group,
                only_when=(PARETO.name, (True,)),
            )
        )
    options += own
    # Each leg has its own direction, and the speed is one of the study's settings.
    options += [option for option in TRAVEL_OPTIONS if option not in (SPEED, TOWARDS_SITE)]
    options += [*UNIT_OPTIONS, *SEARCH_OPTIONS]
    examples = ("study.xlsx -o out", "study.xlsx --pareto")[: len(objectives)]
    return Analysis(name, title, help, tuple(inputs), tuple(options), solve, examples)


def design_special(read: Callable[[Request], Network], request: Request) -> Result:
    needed = ("demand", GOALS.name)
    tables = {name: t for name, t in request.tables.items() if len(t) or name in needed}
    request = replace(request, tables=tables)
    network = read(request)
    builder = ResultBuilder(network, tables)
    result = design(
        request,
        network.title,
        network.problem,
        network.objectives,
        model_of=model_of,
        causes_of=shortfalls,
        result_of=builder.result,
        site_ids=builder.site_ids,
    )
    return with_roads(result, network.travel)


def design(
    request: Request,
    title: str,
    problem: Problem | NetworkProblem,
    objectives: tuple[Objective, ...],
    *,
    model_of: Callable[[Any], MultiModel[Any]],
    causes_of: Callable[..., tuple[Cause, ...]],
    result_of: Callable[[Candidate[Any], Candidate[Any] | None, Proof, tuple[Figure, ...]], Result],
    site_ids: Callable[[Candidate[Any]], Sequence[str]],
    counts: Callable[[Candidate[Any]], Mapping[str, int]] | None = None,
) -> Result:
    """Solve today's network, and then the problem by the method that the request asks for.

    `result_of` takes a plan, today's plan, the proof and the figures that come first. `counts`
    gives the open sites by label, in place of one count of them all.
    """
    search, today = start_search(request), None
    explain = partial(causes_of, monitor=request.monitor)
    if (kept := problem.as_today()) is not None:
        today = _solve_today(model_of(kept), partial(explain, kept), search)

    def describe(candidate: Candidate[Any], proof: Proof) -> Result:
        count = counts or (lambda each: {"Sites open": len(site_ids(each))})
        before = count(today) if today else {}
        opened = (Figure(k, n, baseline=before.get(k)) for k, n in count(candidate).items())
        return result_of(candidate, today, proof, (*presenter.figures(candidate.values), *opened))

    def no_plan(status: Status) -> Result:
        causes: tuple[Cause, ...] = ()
        if status == "infeasible":
            conflict = Cause("The capacities and the ways allow no plan together.")
            causes = explain(problem) or (conflict,)
        data: dict[str, Any] = {"objectives": {}, "sites": []}
        return Result(title, proof=Proof(status), causes=causes, data=data)

    presenter: Presenter[Any] = Presenter(
        model_of(problem), objectives, describe, site_ids, no_plan, today.values if today else None
    )
    return trade_off(request, presenter, search)


def _solve_today(
    model: MultiModel[Any], explain: Callable[[], tuple[Cause, ...]], search: Search
) -> Candidate[Any] | None:
    found = optimum(model, "cost", search.with_share_of_time(0.2))
    if found.proof.status == "infeasible":
        reasons = " ".join(c.message for c in explain()[:1])
        text = f"The existing sites alone allow no plan, so none is compared with today. {reasons}"
        search.monitor.warn(text.strip())
    elif found.candidate is None:
        search.monitor.warn("No plan for today's network was found in time, so none is compared.")
    else:
        search.monitor.note("Today is the existing and required sites, used at the least cost.")
        if found.proof.status != "optimal":
            search.monitor.warn("Today's cost is not proven least, so savings may be overstated.")
    return found.candidate
