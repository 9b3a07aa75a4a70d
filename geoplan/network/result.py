"""A network plan as a result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import plain, plan_record
from geoplan.network.layers import draw
from geoplan.network.plan import Network
from geoplan.network.result_tables import Tables, flows_frame, loads_frame, shown, sites_frame
from geoplan.results import BarChart, Chart, Figure, Result, Table
from geoplan.results.charts import busiest_sites
from geoplan.results.frames import names_of, records
from geoplan.solver.proof import Proof
from geoplan.tables.specs import open_today
from geoplan.wording import listed

# A verb, the sites that it applies to, and when.
Step = tuple[str, np.ndarray, str]


@dataclass(frozen=True, eq=False)
class ResultBuilder:
    network: Network
    tables: Tables

    def open_rows(self, candidate: Candidate[Any]) -> dict[str, np.ndarray]:
        """For each chosen table, which rows are ever open."""
        uses = self.network.details(candidate).uses
        return {
            name: np.any([use.open for use in uses if use.table == name], axis=0)
            for name in self.network.chosen
        }

    def site_ids(self, candidate: Candidate[Any]) -> list[str]:
        rows = self.open_rows(candidate).items()
        return [site for name, opened in rows for site in self.tables[name]["id"][opened]]

    def result(
        self,
        candidate: Candidate[Any],
        today: Candidate[Any] | None,
        proof: Proof,
        head: tuple[Figure, ...],
    ) -> Result:
        network, details = self.network, self.network.details(candidate)
        loads = loads_frame(network, self.tables, details.uses)
        sites, flows = sites_frame(network, loads), flows_frame(network, details.flows)
        costs = {"This plan": details.costs}
        site_rows, load_rows, flow_rows = shown(sites), shown(loads), shown(flows)
        data = {
            "objectives": plain(candidate.values),
            "sites": records(site_rows),
            "costs": plain(details.costs),
            "loads": records(load_rows),
            "flows": records(flow_rows),
        }
        if today is not None:
            costs["Today"] = network.details(today).costs
            data["today"] = plan_record(today.values, self.site_ids(today))
        dull = [] if sites["idle"].any() else ["idle"]
        dull += ["kind"] if len(network.chosen) == 1 else []
        return Result(
            network.title,
            self._summary(candidate, sites),
            proof,
            head,
            (
                Table("sites", "Open sites", site_rows.drop(columns=dull), headline=True),
                Table("costs", "Costs", cost_frame(costs), headline=True),
                Table("loads", "Loads and use of capacity", load_rows),
                Table("flows", "Flows", flow_rows),
            ),
            draw(network, self.tables, loads, sites, flows),
            (cost_chart(costs), *load_chart(sites)),
            data=data,
            credits=network.travel.credits,
        )

    def _summary(self, candidate: Candidate[Any], sites: pd.DataFrame) -> str:
        groups = []
        for name, opened in self.open_rows(candidate).items():
            names, existing = names_of(self.tables[name]), open_today(self.tables[name])
            steps = [
                ("open", names[opened & ~existing], ""),
                ("keep", names[opened & existing], ""),
                ("close", names[~opened & existing], ""),
            ]
            groups.append((f"{self.network.kinds[name].capitalize()}s", steps))
        return summary_of(groups, sites)


def summary_of(groups: Iterable[tuple[str, Iterable[Step]]], sites: pd.DataFrame) -> str:
    """A sentence for each group, such as "Depots: keep D1; open D5 in 2029."."""
    sentences = []
    for heading, steps in groups:
        words = [f"{verb} {listed(names)}{when}" for verb, names, when in steps if len(names)]
        sentences.append(f"{heading}: {'; '.join(words) or 'none'}.")
    if sites["idle"].any():
        sentences.append(f"Idle, with no load: {listed(sites['name'][sites['idle']])}.")
    return " ".join(sentences)


def cost_frame(costs: Mapping[str, Mapping[str, float]]) -> pd.DataFrame:
    own = np.array(list(costs["This plan"].values()))
    frame = pd.DataFrame({"item": list(costs["This plan"]), "cost": own})
    frame["share"] = own / (own.sum() or 1)
    if "Today" in costs:
        frame["today"] = list(costs["Today"].values())
    return frame


def cost_chart(costs: Mapping[str, Mapping[str, float]]) -> Chart:
    series = tuple((name, tuple(map(float, own.values()))) for name, own in costs.items())
    return BarChart("Costs", tuple(costs["This plan"]), series, "Cost")


def load_chart(sites: pd.DataFrame, unit: str = "") -> tuple[Chart, ...]:
    if not len(sites):
        return ()
    names = sites["name"]
    names = names.where(~names.duplicated(keep=False), names + " (" + sites["kind"] + ")")
    loads = list(zip(names, sites["load"].tolist(), strict=True))
    return (busiest_sites("Load of each site", loads, "Load", unit or "Load"),)
