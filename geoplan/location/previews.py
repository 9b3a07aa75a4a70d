"""The best plan so far as a map, while the search goes on."""

from __future__ import annotations

from geoplan.errors import PlanCheckError
from geoplan.location.check import recheck
from geoplan.location.continuing import rank
from geoplan.location.from_tables import Instance
from geoplan.location.layers import plan_layers, site_figures
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.results import Result

# Lines and areas for more customers than this, or along roads, would hold up the search.
_CUSTOMERS_DRAWN = 20_000


class Previews:
    """For `Monitor.previews`. A preview has layers and an objective, and never a bound.

    A search may report the plans of an easier problem that it solves on the way, so only those
    are shown that pass the recheck and beat the last.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._shown: Plan | None = None

    def __call__(self, found: UncheckedPlan) -> Result | None:
        instance, problem = self._instance, self._instance.problem
        if found.opened is None or found.opened.shape != problem.allowed.shape:
            return None
        try:
            plan = recheck(problem, UncheckedPlan(found.opened, service=found.service), 0.0)
        except PlanCheckError:
            return None
        if self._shown is not None and rank(plan) >= rank(self._shown):
            return None
        self._shown = plan
        in_full = instance.travel.mode != "road" and len(problem.demand) <= _CUSTOMERS_DRAWN
        layers = plan_layers(instance, plan, site_figures(instance, plan), in_full=in_full)
        credits = () if instance.own_matrix else instance.travel.credits
        return Result("The best plan so far", proof=plan.proof, layers=layers, credits=credits)
