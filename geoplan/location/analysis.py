"""`locate`: its declaration, and the steps from a request to a result."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.search_options import start_search
from geoplan.errors import InputError
from geoplan.location import Plan, solve, write_mps
from geoplan.location.alternatives_result import with_curve, with_next_best
from geoplan.location.area_coverage import with_area_coverage
from geoplan.location.baseline import baseline_plan
from geoplan.location.check import recheck
from geoplan.location.from_tables import picked_sites, read_instance
from geoplan.location.infeasibility.relaxing_limits import explained
from geoplan.location.options import OPTIONS, reach_limits
from geoplan.location.plan import UncheckedPlan
from geoplan.location.result import ResultBuilder
from geoplan.location.robustness_result import with_robustness
from geoplan.location.solving import score_sites
from geoplan.location.time_sharing import find_plans
from geoplan.location.two_objectives import cost_and_longest
from geoplan.multiobjective.analysis import trade_off
from geoplan.multiobjective.options import GOALS, asks_for_trade_offs
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import Objective, Presenter
from geoplan.results import Figure, Result
from geoplan.results.background_roads import with_roads
from geoplan.solver.proof import Proof, Search, Status, relative_gap
from geoplan.tables.specs import CUSTOMERS, MATRIX, SITES
from geoplan.wording import format_gap

_ONE_PLAN_ONLY = ("pick", "next_best", "curve", "robustness")


def solve_request(request: Request, earlier: Result | None = None) -> Result:
    """The search goes on from the plans of `earlier`, a result of the same request."""
    options = request.options
    trades = asks_for_trade_offs(request)
    if trades and (clash := next((name for name in _ONE_PLAN_ONLY if options[name]), None)):
        flag = "--" + clash.replace("_", "-")
        raise InputError(f"{flag} does not go with --pareto or --goals.", "Run them in turn.")
    reach_limits(options)  # A slip should not cost a search.
    instance = read_instance(request)
    builder = ResultBuilder(instance, baseline_plan(instance))
    search = start_search(request)
    if trades:
        return with_roads(_trade_offs(builder, search), instance.travel)
    picked = picked_plan(builder, search) if options["pick"] else None
    plans = find_plans(instance, search, earlier)
    best = plans.best
    result = builder(best) if picked is None else _against(picked, best, builder, search)
    if plans.curve:
        result = with_curve(result, builder, plans.curve)
    if best.proof.has_plan and options["next_best"]:
        result = with_next_best(result, builder, [best, *plans.runners_up])
    shown = best if picked is None else replace(picked, problem=best.problem)
    if shown.proof.has_plan:
        result = with_area_coverage(result, instance, shown)
    if shown.proof.has_plan and options["robustness"]:
        result = with_robustness(result, builder, shown, search)
    return with_roads(result, instance.travel)


def picked_plan(builder: ResultBuilder, search: Search) -> Plan:
    instance = builder.instance
    problem, opened = instance.problem, picked_sites(instance, instance.request.options["pick"])
    if (problem.required & ~opened).any() or (opened & ~problem.allowed).any():
        search.monitor.warn(
            "The picked sites leave out a required site, or include a forbidden one."
        )
    plan = explained(score_sites(problem, opened, search), search)
    causes = (replace(c, message=f"With the picked sites alone: {c.message}") for c in plan.causes)
    return replace(plan, causes=tuple(causes))


def _against(picked: Plan, best: Plan, builder: ResultBuilder, search: Search) -> Result:
    """A hand-picked plan that keeps the model's rules is judged by the optimum's bound."""
    if picked.objective is None or best.objective is None:
        return builder(picked, picked=True)
    problem = best.problem
    lawful = (
        problem.p in (None, picked.opened.sum())
        and picked.opened[problem.required].all()
        and problem.allowed[picked.opened].all()
    )
    if problem.p not in (None, picked.opened.sum()):
        search.monitor.warn(
            f"{picked.opened.sum()} sites are picked, but the optimum has {problem.p}: the two "
            "are not like for like."
        )
    if lawful:
        proof = Proof.of(picked.objective, best.bound, search.gap, maximise=problem.maximises)
        picked = replace(picked, proof=proof)
    result = builder(picked, picked=True)
    rival = "optimum" if best.status == "optimal" else "best plan found"
    own = picked.objective or 0.0
    ahead = best.objective >= own if problem.maximises else best.objective <= own
    figures = (
        Figure(f"{problem.rules.objective_label} of the {rival}", best.objective),
        Figure(
            f"The {rival} is {'better' if ahead else 'worse'} by",
            format_gap(relative_gap(own, best.objective)),
        ),
    )
    whole = replace(builder(best), title=f"The {rival}")
    return replace(
        result,
        figures=(*result.figures, *figures),
        plans=(whole,),
        scope=builder.scope if lawful else "",
        data={**result.data, "optimum": builder.record(best)},
    )


def _trade_offs(builder: ResultBuilder, search: Search) -> Result:
    instance, today = builder.instance, builder.today
    problem = instance.problem

    def no_plan(status: Status) -> Result:
        if status == "infeasible":
            return builder(solve(problem, search))
        return builder(recheck(problem, UncheckedPlan(), search.gap))

    def describe(candidate: Candidate[Plan], proof: Proof) -> Result:
        result = builder(replace(candidate.plan, proof=proof))
        if "goals" in instance.request.tables:
            return replace(result, title="The sites closest to your goals")
        return replace(result, title="Cost against the longest distance")

    values = None
    if today is not None:
        values = {"cost": builder.objective(today), "longest": today.longest_distance}
    presenter = Presenter(
        cost_and_longest(problem, instance.request.options["solver"]),
        (Objective("cost", "Cost"), Objective("longest", "Longest distance", problem.unit)),
        describe=describe,
        sites=lambda candidate: [str(site) for site in candidate.plan.open_sites],
        no_plan=no_plan,
        today=values,
    )
    return trade_off(instance.request, presenter, search)


def _write_mps(request: Request, path: Path) -> None:
    write_mps(read_instance(request).problem, path)


ANALYSIS = Analysis(
    "locate",
    "Choose sites",
    "Choose which candidate sites to open (facility location). With neither sites nor a matrix, "
    "the customers' own places are the candidates.",
    (Input(CUSTOMERS, required=True, positional=True), Input(SITES), Input(MATRIX), GOALS),
    OPTIONS,
    solve_request,
    examples=(
        "customers.csv --sites sites.csv --open 4 -o out",
        "customers.csv --sites sites.csv --model fixed-cost --rate 0.35",
        "homes.csv --model set-cover --radius 0.5 --cover 0.9",
        "homes.csv --model max-cover --open 10 --radius 2 --roads city.osm.pbf",
    ),
    write_mps=_write_mps,
)
