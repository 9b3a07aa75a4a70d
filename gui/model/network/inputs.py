"""Reading and writing the tables of a network scenario."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from pandas import DataFrame, Series

from geoplan.network.general import specs
from geoplan.network.general.analysis import ANALYSIS
from geoplan.study import Scenario, Study
from geoplan.tables import TableSpec
from geoplan.tables.cells import column_or

from ..scenarios import free_table_name, with_input_table

NETWORK = ANALYSIS.name
# The columns that may name a place or a group.
REFERENCES = (
    (specs.LANES, "origin"),
    (specs.LANES, "destination"),
    *((spec, "site") for spec in (specs.SUPPLY, specs.DISPOSAL, specs.RECIPES, specs.SIZES)),
    *((spec, "customer") for spec in (specs.DEMAND, specs.RETURNS)),
    (specs.GROUPS, "group"),
)


def is_network(scenario: Scenario | None) -> bool:
    return scenario is not None and scenario.analysis == NETWORK


def table_of(study: Study, scenario: Scenario, spec: TableSpec) -> DataFrame:
    """With no rows if the scenario has none."""
    needed = ["id"] * spec.identified + [c.name for c in spec.columns if c.required]
    found = study.inputs_of(scenario).get(spec.name)
    if found is None:
        return DataFrame(columns=needed, dtype=object)
    # A table that was imported for another analysis may lack them.
    lacking = [name for name in needed if name not in found]
    return found.assign(**dict.fromkeys(lacking)) if lacking else found


def groups_in(frame: DataFrame, spec: TableSpec) -> Series:
    """Each site's or customer's group."""
    return Series(column_or(frame, "group", spec.name), frame.index, dtype=object)


def with_input(study: Study, name: str, spec: TableSpec, frame: DataFrame) -> Study:
    """With this input of the scenario `name`, and of the network scenarios that share it.

    A table that another analysis reads is left to it: there a factory would count as a warehouse.
    """
    scenario = study.scenario(name)
    table = scenario.table_for(spec.name)
    readers = [each for each in study.scenarios if table in each.table_names().values()]
    if not table or not all(map(is_network, readers)):
        moved = sharing(study, scenario, spec) if table else [scenario]
        table = free_table_name(study, f"network {spec.name}")
        for each in moved:
            study = study.with_scenario(with_input_table(each, spec.name, table))
    frame = frame.copy(deep=False)
    frame.attrs = {"source": table, **(frame.attrs if table in study.tables else {})}
    return study.with_table(table, frame)


def sharing(study: Study, scenario: Scenario, spec: TableSpec) -> list[Scenario]:
    """The network scenarios that read the same table for this input."""
    table = scenario.table_for(spec.name)
    return [s for s in study.scenarios if is_network(s) and s.table_for(spec.name) == table]


def mentions(
    study: Study, scenario: Scenario, names: Collection[str]
) -> Iterator[tuple[TableSpec, str]]:
    """The tables and columns that name any of these places or groups."""
    for spec, name in REFERENCES:
        frame = table_of(study, scenario, spec)
        if name in frame and frame[name].isin(list(names)).any():
            yield spec, name


def without_mentions(
    study: Study, scenario: Scenario, home: TableSpec, names: Collection[str]
) -> Study:
    """Without the rows that name these places or groups of the table `home`."""
    for each in sharing(study, scenario, home):
        for spec, name in mentions(study, study.scenario(each.name), names):
            frame = table_of(study, study.scenario(each.name), spec)
            study = with_input(study, each.name, spec, frame[~frame[name].isin(list(names))])
    return study
