"""Adds a robustness study to a result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from geoplan.location import Plan
from geoplan.location.result import ResultBuilder
from geoplan.location.robustness import Robustness, study_robustness
from geoplan.results import BarChart, Result, Table
from geoplan.results.charts import MOST_BARS
from geoplan.results.frames import names_of, records
from geoplan.solver.proof import Search
from geoplan.wording import format_gap


def with_robustness(result: Result, builder: ResultBuilder, best: Plan, search: Search) -> Result:
    request, sites = builder.instance.request, builder.instance.sites
    draws, spread = request.options["robustness"], request.options["spread"]
    study = study_robustness(best, draws, spread, search, request.executor)
    if study is None:
        why = "it was stopped" if search.monitor.stopped else "no draw of the demand has a plan"
        search.monitor.warn(f"There is no robustness study: {why}.")
        return result
    if study.draws_without_plan:
        search.monitor.warn(
            f"No plan was found for {study.draws_without_plan} of {draws} draws of the demand. "
            "The shares are of the other draws."
        )
    ids, names = sites["id"].to_numpy(), names_of(sites)
    order = np.argsort(-study.site_shares, kind="stable")
    order = order[(study.site_shares[order] > 0) | best.opened[order]]
    chosen = pd.DataFrame(
        {"id": ids[order], "chosen_share": study.site_shares[order], "in_plan": best.opened[order]}
    )
    plans = _regrets(study)
    data = {
        "draws": study.draws,
        "draws_without_plan": study.draws_without_plan,
        "gap": study.gap,
        "sites": records(chosen),
        "plans": [
            {**row, "sites": [{"id": site} for site in ids[opened]]}
            for row, opened in zip(records(plans), study.plans, strict=True)
        ],
    }
    plans["sites"] = [", ".join(names[opened]) for opened in study.plans]
    title = f"How often each site is chosen, in {study.draws:,} draws of the demand"
    shares = tuple((100 * study.site_shares[order[:MOST_BARS]]).tolist())
    chart = BarChart(title, tuple(names[order[:MOST_BARS]]), (("Chosen", shares),), "% of draws")
    tables = (
        Table("robust_sites", title, chosen, headline=True),
        Table("robust_plans", "Each plan's regret", plans, _note(study, spread), headline=True),
    )
    return result.extended({"robustness": data}, tables=tables, charts=[chart])


def _regrets(study: Robustness) -> pd.DataFrame:
    regrets = pd.DataFrame(study.regrets).replace(np.inf, np.nan)
    frame = pd.DataFrame(
        {
            "plan": ["This plan", *(f"Rival {n}" for n in range(1, len(study.plans)))],
            "best_share": study.wins,
            "mean_regret_share": regrets.mean(axis=1),
            "worst_regret_share": regrets.max(axis=1),
            "fails_share": regrets.isna().mean(axis=1),
        }
    )
    return frame if frame["fails_share"].any() else frame.drop(columns="fails_share")


def _note(study: Robustness, spread: float) -> str:
    note = (
        f"Each customer's demand varies on its own, with a spread of {spread:.0%}. Regret is how "
        "far a plan falls behind a draw's best, over the draws that it can serve."
    )
    if study.gap is None:
        return f"{note} Some draws have no bound, so the true regret may be higher."
    return (
        f"{note} Each draw's best is proven within {format_gap(study.gap)}." if study.gap else note
    )
