"""Adding a site to one of a network's groups on the map, and deleting places there."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from geoplan.network.general.specs import CUSTOMERS, SITES
from geoplan.study import Scenario, Study
from geoplan.wording import listed

from .. import sites
from ..document import Edit
from ..features import Feature
from ..new_site import NewSite, SiteTexts
from .group_edits import check_new_name
from .inputs import groups_in, mentions, with_input, without_mentions
from .structure import Structure

_GROUP = next(column for column in SITES.columns if column.name == "group")


def delete_places(study: Study, scenario: Scenario, features: Collection[Feature]) -> Edit:
    """With the lanes, the supply, the demand and the other rows that name them."""
    edit, ids = sites.delete(study, scenario, features), sites.by_input(features)
    study = edit.study
    for home in (SITES, CUSTOMERS):
        study = without_mentions(study, study.scenario(scenario.name), home, ids.get(home.name, ()))
    return replace(edit, study=study)


def new_group_sites(study: Study, scenario: Scenario) -> list[NewSite]:
    """One for each group, the largest first, and one for a new group."""
    network = Structure(study, scenario)
    groups = sorted(network.of(SITES), key=lambda name: -len(network.groups[name].ids))
    return [NewGroupSite(network, group) for group in (*groups, None)]


class NewGroupSite(NewSite):
    """Its figures come from its own group alone."""

    def __init__(self, network: Structure, group: str | None) -> None:
        super().__init__(network.study, network.scenario, SITES)
        self._network, self._group = network, group
        self.title = group or "a new group"
        self._peers = self._frame[groups_in(self._frame, SITES) == group]
        self.others = self._peers["id"].tolist()
        if group is None:
            self.columns = [
                _GROUP,
                *(c for c in self.columns if c.name in ("fixed_cost", "capacity")),
            ]
        naming = mentions(network.study, network.scenario, self.others)
        if tables := list(dict.fromkeys(spec.name for spec, _ in naming)):
            self.remark = f"Some rows of {listed(tables)} are for other {group} alone."

    def added(self, site: SiteTexts, x: float, y: float, decimal: str = ".") -> Edit:
        group = self._group or site.cells[_GROUP.name].strip()
        for name in (site.name, *[group] * (self._group is None)):
            check_new_name(self._network, name)
        site = replace(site, cells={**site.cells, _GROUP.name: group})
        edit, name = super().added(site, x, y, decimal), self._scenario.name
        frame = edit.study.inputs_of(edit.study.scenario(name))[SITES.name]
        return replace(edit, study=with_input(self._network.study, name, SITES, frame))
