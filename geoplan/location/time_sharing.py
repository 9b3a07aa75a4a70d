"""The best plan, the curve over p and the next-best plans of one request, in one time limit."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import dataclass

from geoplan.analyses.options import whole_numbers
from geoplan.location.alternatives import curve_over_p, next_best, reusing_work
from geoplan.location.continuing import find_in_share, is_settled, plan_of_result, rank, search_on
from geoplan.location.from_tables import Instance
from geoplan.location.infeasibility.relaxing_limits import explained
from geoplan.location.plan import Plan
from geoplan.location.previews import Previews
from geoplan.location.problem import Problem
from geoplan.results import Result
from geoplan.solver.proof import Search

CURVE_TITLE = "{} open"
# The best plan is the one that is acted on, so however many others there are it gets this much.
_LEAST_SHARE = 1 / 3


@dataclass(frozen=True)
class Plans:
    best: Plan
    curve: dict[int, Plan]
    runners_up: list[Plan]


def find_plans(instance: Instance, search: Search, earlier: Result | None = None) -> Plans:
    """Time that one search does not need goes to the others. `earlier` has plans to go on from."""
    options, problem = instance.request.options, instance.problem
    method, ranked = options["solver"], options["next_best"]
    counts = whole_numbers(options["curve"], "--curve") if options["curve"] else []
    if counts and counts[0] <= (most := len(problem.site_ids)) < counts[-1]:
        search.monitor.note(f"The curve ends at {most:,}, since there are no more sites.")
        counts = [p for p in counts if p <= most]
    others = [p for p in counts if p != problem.p]
    problem = reusing_work(problem) if others or ranked else problem
    points = {plan.title: plan for plan in earlier.plans} if earlier else {}

    def in_hand(result: Result | None, of: Problem) -> Plan | None:
        # A road file may have changed since, and with it what was proven.
        keep_bound = not options["roads"]
        return plan_of_result(result, of, search.gap, keep_bound=keep_bound) if result else None

    def point_in_hand(of: Problem) -> Plan | None:
        return in_hand(points.get(CURVE_TITLE.format(of.p)), of)

    # Hand-picked sites stay on the map while the optimum is looked for.
    with nullcontext() if options["pick"] else search.monitor.previews(Previews(instance)):
        share = max(_LEAST_SHARE, 1 / (1 + len(others) + bool(ranked)))
        if held := in_hand(earlier, problem):
            best = search_on(held, search.with_share_of_time(share), method)
        else:
            best = find_in_share(problem, search, share, method)
        best, curve = explained(best, search), {}
        if others:
            terms = search.with_share_of_time(0.5) if ranked else search
            curve = curve_over_p(problem, others, terms, method, near=best, in_hand=point_in_hand)
            if not (ranked or search.time_limit is None or is_settled(best)):
                best = explained(search_on(best, search, method), search)
    runners_up: list[Plan] = []
    if ranked and best.proof.has_plan:
        runners_up = next_best(best, ranked, search, method)
        # A runner-up may beat a plan that is not proven. Its bound then holds for all plans.
        best, *runners_up = sorted([best, *runners_up], key=_rounded_rank)
    return Plans(best, {p: curve.get(p, best) for p in counts}, runners_up)


def _rounded_rank(plan: Plan) -> float:
    """Plans that differ only by rounding keep their order."""
    return float(f"{rank(plan)[0]:.9g}")
