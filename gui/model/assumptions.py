"""What was done to the data before the solver saw it, for the result panel and the report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from pandas import DataFrame

from geoplan.study import Scenario, Study
from geoplan.tables.order_lines import COUNT
from geoplan.tables.specs import OUTLINE
from geoplan.wording import counted, format_value, listed

from .context_layers import context_tables, layer_title
from .network.inputs import is_network
from .network.structure import Structure
from .suggested_sites import KEPT, is_suggested, suggested_rent


def with_omissions(study: Study, left_out: Mapping[str, int]) -> Study:
    """The description keeps how many rows each import left out, since a table cannot."""
    starts = tuple(map(_omission_start, left_out))
    lines = [line for line in study.description.split("\n") if not line.startswith(starts)]
    lines += [f"{_omission_start(name)}{counted(n, 'row')}." for name, n in left_out.items() if n]
    return replace(study, description="\n".join(lines).strip("\n"))


def data_notes(study: Study, scenario: Scenario) -> list[str]:
    notes = Structure(study, scenario).notes() if is_network(scenario) else []
    for input_name, table in study.inputs_of(scenario).items():
        name = scenario.table_for(input_name)
        notes += [t for t in study.description.split("\n") if t.startswith(_omission_start(name))]
        if COUNT in table:
            lines = counted(int(table[COUNT].sum()), "order line")
            notes.append(f"{lines} are summed into {len(table):,} {name}.")
        if "placed_by" in table and (count := _placed_by_address(table)):
            notes.append(f"Placed at the centre of a postcode or a town: {count:,} of the {name}.")
        if OUTLINE in table and (count := int(table[OUTLINE].notna().sum())):
            notes.append(f"Measured at one point, not over the area: {count:,} of the {name}.")
        if input_name == "sites":
            notes += _notes_on_sites(study, scenario, table)
    return notes


def _notes_on_sites(study: Study, scenario: Scenario, sites: DataFrame) -> list[str]:
    notes, suggested = [], is_suggested(sites)
    if suggested.any():
        text = f"{suggested.sum():,} of the candidate sites are places that geoplan suggested"
        if (rent := suggested_rent(study, scenario)) is not None:
            text += (
                f", each with a rent of {format_value(rent, scenario.options.get('currency', ''))}"
            )
        notes.append(f"{text}. No one has checked that a building is free there.")
    kept = Counter(sites[KEPT][suggested].dropna() if KEPT in sites else ())
    for limits, count in kept.items():
        others = " The other sites were not held to that." if count < len(sites) else ""
        notes.append(f"The {count:,} suggested sites were placed {limits}.{others}")
    titles = (f"“{layer_title(name)}”" for name in context_tables(study))
    if unused := [title for title in titles if not any(title in text for text in kept)]:
        notes.append(f"Only drawn on the map, and no limit on the sites: {listed(unused)}.")
    return notes


def _placed_by_address(table: DataFrame) -> int:
    methods = table["placed_by"].dropna()
    return int((~methods.isin(["coordinates", "choice"])).sum())


def _omission_start(table: str) -> str:
    return f"Left out in the import of {table}: "
