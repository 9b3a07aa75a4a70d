"""Solves what the options of `locate` ask for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pandas import DataFrame

from geoplan.analyses.backdrop import with_roads
from geoplan.analyses.catalogue import get_analysis
from geoplan.analyses.declaration import Analysis, Request
from geoplan.analyses.locate.other_plans import OBJECTIVE_LABELS, with_curve, with_next_best
from geoplan.analyses.locate.portrait import Portrayer
from geoplan.analyses.locate.random_demand import with_robustness
from geoplan.analyses.locate.setting import build_setting, picked_sites
from geoplan.analyses.locate.today import todays_plan
from geoplan.analyses.search_options import start_search
from geoplan.analyses.trade_offs import Objective, Subject, asks_for_trade_offs, trade_off
from geoplan.errors import InputError
from geoplan.location import Plan, solve
from geoplan.location.diagnosis import explained
from geoplan.location.plan import Draft
from geoplan.location.recheck import objective_of, recheck
from geoplan.location.solving import score_sites
from geoplan.location.two_objectives import cost_and_longest
from geoplan.monitor import Monitor
from geoplan.results import Figure, Result
from geoplan.results.wording import format_gap
from geoplan.solver.objectives import Candidate
from geoplan.solver.proof import Proof, Search, Status, relative_gap
from geoplan.tables.specs import open_today

_ONE_PLAN_ONLY = ("pick", "next_best", "curve", "robustness")


def answer(request: Request) -> Result:
    options = request.options
    trades = asks_for_trade_offs(request)
    if trades and (clash := next((name for name in _ONE_PLAN_ONLY if options[name]), None)):
        flag = "--" + clash.replace("_", "-")
        raise InputError(f"{flag} does not go with --pareto or --goals.", "Run them in turn.")
    setting = build_setting(request)
    portray = Portrayer(setting, todays_plan(setting))
    search = start_search(request)
    if trades:
        return with_roads(_trade_offs(portray, search), setting.travel)
    picked = _picked(portray, search) if options["pick"] else None
    best = solve(setting.problem, search, options["solver"])
    result = portray(best) if picked is None else _against(picked, best, portray, search)
    if options["curve"]:
        result = with_curve(result, portray, best, search)
    if best.proof.has_plan and options["next_best"]:
        result = with_next_best(result, portray, best, search)
    shown = best if picked is None else replace(picked, problem=best.problem)
    if shown.proof.has_plan and options["robustness"]:
        result = with_robustness(result, portray, shown, search)
    return with_roads(result, setting.travel)


def score_picked(
    tables: Mapping[str, DataFrame],
    options: Mapping[str, Any],
    site_ids: Sequence[str],
    monitor: Monitor | None = None,
) -> Result:
    """The result of exactly these sites, quickly: the optimum is not looked for."""

    def score(request: Request) -> Result:
        setting = build_setting(_without_unused_sites(request))
        portray = Portrayer(setting, todays_plan(setting))
        return portray(_picked(portray, start_search(request)), picked=True)

    if not site_ids:
        raise InputError("No site is open.", "Open at least one.")
    analysis: Analysis = replace(get_analysis("locate"), solve=score)
    chosen = {**options, "pick": list(site_ids), "open": None, "vary": None}
    return analysis.run(tables, chosen, monitor)


def _without_unused_sites(request: Request) -> Request:
    """Measuring the way to sites that stay closed would be most of the work."""
    sites = request.tables.get("sites")
    if sites is None or "matrix" in request.tables:
        return request
    used = sites["id"].isin(request.options["pick"]) | open_today(sites)
    if "status" in sites:
        used |= sites["status"] == "required"
    if not used.any():
        return request
    return replace(request, tables={**request.tables, "sites": sites[used]})


def _picked(portray: Portrayer, search: Search) -> Plan:
    setting = portray.setting
    problem, opened = setting.problem, picked_sites(setting, setting.request.options["pick"])
    if (problem.required & ~opened).any() or (opened & ~problem.allowed).any():
        search.monitor.warn(
            "The picked sites leave out a required site, or include a forbidden one."
        )
    plan = explained(score_sites(problem, opened, search), search)
    causes = (replace(c, message=f"With the picked sites alone: {c.message}") for c in plan.causes)
    return replace(plan, causes=tuple(causes))


def _against(picked: Plan, best: Plan, portray: Portrayer, search: Search) -> Result:
    """A hand-picked plan that keeps the model's rules is judged by the optimum's bound."""
    if picked.objective is None or best.objective is None:
        return portray(picked, picked=True)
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
    result = portray(picked, picked=True)
    rival = "optimum" if best.status == "optimal" else "best plan found"
    own = picked.objective or 0.0
    ahead = best.objective >= own if problem.maximises else best.objective <= own
    figures = (
        Figure(f"{OBJECTIVE_LABELS[problem.model]} of the {rival}", best.objective),
        Figure(
            f"The {rival} is {'better' if ahead else 'worse'} by",
            format_gap(relative_gap(own, best.objective)),
        ),
    )
    whole = replace(portray(best), title=f"The {rival}")
    return replace(
        result,
        figures=(*result.figures, *figures),
        plans=(whole,),
        data={**result.data, "optimum": portray.record(best)},
    )


def _trade_offs(portray: Portrayer, search: Search) -> Result:
    setting, today = portray.setting, portray.today
    problem = setting.problem

    def no_plan(status: Status) -> Result:
        if status == "infeasible":
            return portray(solve(problem, search))
        return portray(recheck(problem, Draft(), search.gap))

    def describe(candidate: Candidate[Plan], proof: Proof) -> Result:
        result = portray(replace(candidate.plan, proof=proof))
        if "goals" in setting.request.tables:
            return replace(result, title="The sites closest to your goals")
        return replace(result, title="Cost against the longest distance")

    values = None
    if today is not None:
        cost = objective_of(replace(today, problem=problem))
        values = {"cost": cost, "longest": today.longest_distance}
    subject = Subject(
        cost_and_longest(problem, setting.request.options["solver"]),
        (Objective("cost", "Cost"), Objective("longest", "Longest distance", problem.unit)),
        describe=describe,
        sites=lambda candidate: [str(site) for site in candidate.plan.open_sites],
        no_plan=no_plan,
        today=values,
    )
    return trade_off(setting.request, subject, search)
