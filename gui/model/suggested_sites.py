"""Suggested candidates in a scenario's table of sites, beside the user's own."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from geoplan.analyses import get_analysis
from geoplan.errors import InputError
from geoplan.results import Result
from geoplan.study import Scenario, Study
from geoplan.tables.schema import Column
from geoplan.tables.specs import FIXED_COST, SITES, STATUS, SUGGESTED, open_today, suggested
from geoplan.wording import as_given

from . import statuses
from .context_layers import layer_title
from .document import Edit
from .scenarios import free_table_name, unused_name, with_input_table
from .sites import placed, refuse_matrix
from .status_edits import with_status
from .tables.edits import append_rows, set_cells, set_places
from .tables.typical_values import declared_numbers

# Where the suggested sites were allowed to stand, in words.
KEPT = "kept"
_FEW_SITES = 10
# What the user's own sites may be: (their rule, whether they are open today).
OWN_KINDS = {
    "Open today, may close": (statuses.ORDINARY, True),
    "Open today, must stay": ("required", True),
    "Possible sites": (statuses.ORDINARY, False),
}


@dataclass(frozen=True)
class Wish:
    """`options` and `layers` go to `candidates`. Every suggested site gets the `figures`."""

    options: Mapping[str, Any]
    layers: Mapping[str, str] = field(default_factory=dict)
    figures: Mapping[str, float] = field(default_factory=dict)

    @property
    def limits(self) -> str:
        km = self.options.get("keep_away")
        sides = {
            "within": "inside",
            "outside": f"at least {as_given(km)} km from" if km else "outside",
        }
        return " and ".join(f"{sides[side]} “{layer_title(n)}”" for side, n in self.layers.items())


def can_suggest(study: Study, scenario: Scenario | None) -> bool:
    if scenario is None or scenario.analysis != "locate":
        return False
    tables = study.inputs_of(scenario)
    return isinstance(tables.get("customers"), GeoDataFrame) and "matrix" not in tables


def is_suggested(sites: pd.DataFrame) -> NDArray[np.bool_]:
    """One that the user has since required, forbidden or opened is their own."""
    untouched = (statuses.rules(sites) == statuses.ORDINARY) & ~open_today(sites)
    return np.asarray(suggested(sites) & untouched)


def own_kind(sites: pd.DataFrame) -> str | None:
    """None where the user's own sites differ."""
    own = sites[~is_suggested(sites)]
    kinds = set(zip(statuses.rules(own), open_today(own), strict=True))
    return next((text for text, kind in OWN_KINDS.items() if kinds == {kind}), None)


def set_own_kind(study: Study, scenario: Scenario, text: str) -> Edit:
    name, (rule, today) = scenario.table_for("sites"), OWN_KINDS[text]
    own = np.flatnonzero(~is_suggested(study.tables[name]))
    sites = with_status(study.tables[name], own, rule=rule, today=today)
    return Edit("say what your sites are", study.with_table(name, sites))


def suggested_rent(study: Study, scenario: Scenario) -> float | None:
    """None unless there are suggested sites, and all have the same."""
    sites = study.inputs_of(scenario).get("sites")
    if sites is None or FIXED_COST.name not in sites:
        return None
    rents = set(sites[FIXED_COST.name][is_suggested(sites)])
    return float(rents.pop()) if len(rents) == 1 else None


def set_suggested_rent(study: Study, scenario: Scenario, rent: float) -> Edit:
    name = scenario.table_for("sites")
    if (sites := study.tables.get(name)) is not None and is_suggested(sites).any():
        rows = np.flatnonzero(is_suggested(sites))
        sites = sites if FIXED_COST.name in sites else sites.assign(**{FIXED_COST.name: 0.0})
        study = study.with_table(name, set_cells(sites, rows, FIXED_COST.name, rent))
    return Edit("change the rent of a new site", study)


def is_own_list(sites: pd.DataFrame) -> bool:
    """Someone who brings more than a few possible sites needs no suggestions."""
    return not is_suggested(sites).any() and int((~open_today(sites)).sum()) > _FEW_SITES


def figures_to_ask(study: Study, scenario: Scenario) -> list[Column]:
    """Those that the other sites have, and the rent wherever it decides."""
    sites = study.inputs_of(scenario).get("sites")
    columns = declared_numbers(sites, SITES) if sites is not None and len(sites) else []
    needs_rent = scenario.options.get("model") == "fixed-cost" and FIXED_COST not in columns
    return [FIXED_COST] * needs_rent + columns


def suggest(study: Study, scenario: Scenario, wish: Wish) -> Result:
    refuse_matrix(study, scenario)
    tables = {key: study.tables[name] for key, name in wish.layers.items()}
    options = {"weight": scenario.options.get("weight"), **wish.options}
    if scenario.options.get("distance") == "plane":
        options["distance"] = "plane"
    customers = study.inputs_of(scenario)["customers"]
    return get_analysis("candidates").run({"customers": customers, **tables}, options)


def with_suggested(study: Study, scenario: Scenario, found: Result, wish: Wish) -> Edit:
    """They take the place of those that were suggested before."""
    new, name = found.layer("sites"), scenario.table_for("sites")
    sites = study.tables.get(name)
    if sites is None:
        name = name or free_table_name(study, "sites")
        sites = new[["id", "geometry"]].iloc[:0]
    sites = placed(sites)[~is_suggested(sites)]
    if (sites.crs is None) != (new.crs is None):
        raise InputError("Your sites and customers are not on one map.", "Import the sites again.")
    rows, taken = np.arange(len(sites), len(sites) + len(new)), set(sites["id"])
    names = []
    for wanted in new["id"]:
        names.append(unused_name(wanted, taken))
        taken.add(names[-1])
    defaults = {FIXED_COST.name: 0.0} if FIXED_COST.name in wish.figures else {}
    sites = sites.assign(**{key: value for key, value in defaults.items() if key not in sites})
    sites = set_places(append_rows(sites, len(new), SITES), rows, new.geometry.x, new.geometry.y)
    cells = {"id": names, SUGGESTED: "yes", **wish.figures}
    cells |= {KEPT: wish.limits} if wish.limits else {}
    cells |= {"name": names} if "name" in sites else {}
    cells |= {STATUS.name: STATUS.default} if STATUS.name in sites else {}
    for column, values in cells.items():
        sites = set_cells(sites, rows, column, values)
    sites.attrs = {**sites.attrs, "source": sites.attrs.get("source") or name}
    study = study.with_table(name, sites).with_scenario(with_input_table(scenario, "sites", name))
    return Edit("suggest sites", study)
