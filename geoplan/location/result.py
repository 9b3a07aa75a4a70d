"""A location plan as a result: its words, figures, tables and charts."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from geoplan.analyses.demand_options import transport_label
from geoplan.location import Plan
from geoplan.location.from_tables import Instance
from geoplan.location.layers import plan_layers, site_figures
from geoplan.location.moves import describe_move, short_moves
from geoplan.results import Chart, Figure, Result, Series, Table, XYChart
from geoplan.results.charts import busiest_sites
from geoplan.results.frames import names_of, records
from geoplan.results.wording import among_candidates
from geoplan.tables.specs import suggested
from geoplan.wording import as_given, counted, format_value, listed

# Past this many customers in all, further plans of one result go without lines and areas.
_CUSTOMERS_DRAWN = 100_000
# The reader does not know these names yet, so a long list of them only hides the figures.
_MOST_SUGGESTED_NAMED = 8


@dataclass(eq=False)
class ResultBuilder:
    """Call it with a plan of its instance."""

    instance: Instance
    today: Plan | None
    _drawn: int = field(default=0, init=False)

    def __call__(self, plan: Plan, *, picked: bool = False) -> Result:
        instance, problem = self.instance, self.instance.problem
        title = "Hand-picked sites" if picked else self._title(plan)
        credits = () if instance.own_matrix else instance.travel.credits
        scope = "" if picked else self.scope
        if not plan.proof.has_plan:
            empty: dict[str, Any] = {"model": problem.model, "sites": [], "assignments": []}
            return Result(
                title,
                proof=plan.proof,
                causes=plan.causes,
                data=empty,
                credits=credits,
                scope=scope,
            )
        sites, assignments = site_figures(instance, plan), plan.assignments
        figures = self.figures(plan)
        in_full = not self._drawn or self._drawn + len(instance.customers) <= _CUSTOMERS_DRAWN
        self._drawn += len(instance.customers)
        data = {
            "model": problem.model,
            "unit": problem.unit,
            **({} if problem.cover is None else {"cover": problem.cover}),
            "sites": records(sites),
            "assignments": records(assignments),
            **self.measures(plan),
        }
        # With no fixed costs, and perhaps no rate, a site's cost is only its transport.
        label = transport_label(instance.request, problem.unit)
        headings = {"transport_cost" if problem.fixed_costs.any() else "cost": label}
        tables = [
            Table("sites", "Open sites", _trimmed(sites, plan), headline=True, headings=headings),
            Table("assignments", "Who serves whom", assignments),
        ]
        if self.today is not None:
            data["today"] = {"sites": _ids(self.today), **self.measures(self.today)}
            tables.append(Table("comparison", "Against today's network", _comparison(figures)))
        return Result(
            title,
            self._summary(plan, scope),
            plan.proof,
            figures,
            tuple(tables),
            plan_layers(instance, plan, sites, in_full=in_full),
            self._charts(plan),
            data=data,
            credits=credits,
            scope=scope,
        )

    @property
    def scope(self) -> str:
        allowed = self.instance.problem.allowed
        is_sample = suggested(self.instance.sites)[allowed].any()
        return among_candidates(int(allowed.sum())) if is_sample else ""

    def measures(self, plan: Plan) -> dict[str, float]:
        problem = self.instance.problem
        values = {
            "site_count": int(plan.opened.sum()),
            "cost": plan.transport_cost + plan.fixed_cost,
            "transport_cost": plan.transport_cost,
            "fixed_cost": plan.fixed_cost,
            "mean_distance": plan.mean_distance,
            "longest_distance": plan.longest_distance,
        }
        if problem.radius is not None and problem.demand.any():
            within = plan.demand_within(problem.radius) / problem.demand.sum()
            values["covered_share"] = min(1.0, float(within))
        return values

    def objective(self, plan: Plan) -> float:
        """By this instance's model, though the plan may have been found under other rules."""
        problem = self.instance.problem
        return problem.rules.objective(replace(plan, problem=problem))

    def record(self, plan: Plan) -> dict[str, Any]:
        """A plan as a JSON list of several holds it."""
        head = {key: getattr(plan, key) for key in ("status", "objective", "bound", "gap")}
        return {**head, "sites": _ids(plan), **(self.measures(plan) if plan.proof.has_plan else {})}

    def site_names(self, plan: Plan) -> list[str]:
        return list(names_of(self.instance.sites)[plan.opened])

    def figures(self, plan: Plan) -> tuple[Figure, ...]:
        problem, unit = self.instance.problem, self.instance.problem.unit
        now = self.measures(plan)
        before = self.measures(self.today) if self.today is not None else {}
        unserved = len(problem.customer_ids) - len(np.unique(plan.service.customers))
        if unserved:
            # Leaving customers out lowers cost and distance, which is no saving.
            before = {key: before[key] for key in before.keys() & {"site_count", "covered_share"}}

        def figure(key: str, label: str, unit: str = "") -> Figure:
            better: Any = {"site_count": None, "covered_share": "higher"}.get(key, "lower")
            return Figure(label, now[key], unit, before.get(key), better)

        figures = [figure("site_count", "Sites open")]
        if problem.fixed_costs.any():
            figures += [figure("cost", "Total cost"), figure("fixed_cost", "Fixed cost")]
        figures += [
            figure("transport_cost", transport_label(self.instance.request, unit)),
            figure("mean_distance", "Mean distance", unit),
            figure("longest_distance", "Longest distance", unit),
        ]
        if "covered_share" in now:
            figures.append(figure("covered_share", f"Demand within {self.radius}", "%"))
        if unserved:
            figures.append(Figure("Customers not served", unserved))
        return tuple(figures)

    @property
    def radius(self) -> str:
        return format_value(self.instance.problem.cover_radius, self.instance.problem.unit)

    def _title(self, plan: Plan) -> str:
        count = int(plan.opened.sum()) or plan.problem.p
        sites = "Sites" if count is None else "1 site" if count == 1 else f"{count:,} sites"
        model = self.instance.problem.rules
        aim, cover = model.aim, self.instance.problem.cover
        if cover is not None:
            level = f"{as_given(100 * cover)}% of the demand within {{radius}}"
            aim = f"{aim} with {level}" if model.minimises_cost else level
        return f"{sites} for {aim.format(radius=self.radius)} ({model.name})"

    def _summary(self, plan: Plan, scope: str) -> str:
        names = names_of(self.instance.sites)
        existing, moves = self.instance.problem.existing, short_moves(self.instance, plan)
        others = ~np.isin(np.arange(len(names)), [(move.old, move.new) for move in moves])
        steps = {
            "Open": plan.opened & ~existing & others,
            "Keep": plan.opened & existing,
            "Close": ~plan.opened & existing & others,
            "Idle, with no customer:": plan.idle,
        }
        named = {verb: listed(names[f]) for verb, f in steps.items() if f.any()}
        if scope and (new := int(steps["Open"].sum())) > _MOST_SUGGESTED_NAMED:
            named["Open"] = f"{new:,} new sites"
        sentences = [f"{verb} {text}." for verb, text in named.items()]
        sentences += [describe_move(self.instance, plan, move) for move in moves]
        if plan.problem.p is None and plan.problem.rules.minimises_cost:
            found = "" if plan.status == "optimal" else " found"
            count = counted(int(plan.opened.sum()), "site")
            start = f"{scope.capitalize()}, the" if scope else "The"
            sentences.insert(0, f"{start} cheapest network{found} has {count}.")
        elif scope:
            sentences.insert(0, f"The choice is {scope}.")
        return " ".join(sentences)

    def _charts(self, plan: Plan) -> tuple[Chart, ...]:
        problem = self.instance.problem
        if not problem.demand.any():
            return ()
        served = plan.per_site(plan.served(problem.demand))[plan.opened].tolist()
        sites = list(zip(self.site_names(plan), served, strict=True))
        unit = self.instance.request.options["demand_unit"] or "Demand"
        bars = busiest_sites("Demand served by each site", sites, "Demand", unit)
        plans = {"This plan": plan} | ({} if self.today is None else {"Today": self.today})
        reach = XYChart(
            "Demand within each distance of its site",
            f"Distance ({problem.unit})" if problem.unit else "Distance",
            "Demand (%)",
            tuple(replace(_reach(each), name=name) for name, each in plans.items()),
        )
        return bars, reach


def _ids(plan: Plan) -> list[dict[str, Any]]:
    return [{"id": site} for site in plan.open_sites]


def _reach(plan: Plan) -> Series:
    order = np.argsort(plan.distances, kind="stable")
    within = np.cumsum(plan.served(plan.problem.demand)[order]) / plan.problem.demand.sum()
    distances = np.linspace(0, plan.longest_distance, 201)
    counts = np.searchsorted(plan.distances[order], distances, side="right")
    shares = 100 * np.concatenate([[0.0], within])[counts]
    return Series("", tuple(distances.tolist()), tuple(shares.tolist()))


def _trimmed(sites: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """Without the columns that say little, such as the town of a site with a name."""
    problem = plan.problem
    dull = ["x", "y"]
    dull += [] if plan.idle.any() else ["idle"]
    dull += ["load"] if np.array_equal(problem.loads, problem.demand) else []
    dull += [] if problem.fixed_costs.any() else ["transport_cost"]
    dull += ["town"] if all(re.search(r"[^\W\d]{4}", name) for name in names_of(sites)) else []
    return sites.drop(columns=dull, errors="ignore")


def _comparison(figures: tuple[Figure, ...]) -> pd.DataFrame:
    rows = []
    for figure in figures:
        scale = 100 if figure.unit == "%" else 1
        if figure.baseline is not None:
            values = (figure.baseline * scale, float(figure.value) * scale, figure.change)
            rows.append((figure.label, figure.unit, *values))
    return pd.DataFrame(rows, columns=["measure", "unit", "today", "plan", "change_share"])
