"""What was done to the data before the solver saw it, for the result panel and the report."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pandas import DataFrame

from geoplan.study import Scenario, Study
from geoplan.tables.order_lines import COUNT
from geoplan.tables.specs import FIXED_COST, OUTLINE
from geoplan.wording import counted, format_value

from .network.inputs import is_network
from .network.structure import Structure
from .suggested_sites import is_suggested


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
        if input_name == "sites" and (suggested := is_suggested(table)).any():
            text = f"{suggested.sum():,} of the possible sites are places that geoplan suggested"
            rents = set(table[FIXED_COST.name][suggested]) if FIXED_COST.name in table else set()
            if len(rents) == 1:
                rent = format_value(rents.pop(), scenario.options.get("currency", ""))
                text += f", each with a rent of {rent}"
            notes.append(f"{text}. No one has checked that a building is free there.")
            notes.append("Only the possible sites were compared. More places may do better.")
    return notes


def _placed_by_address(table: DataFrame) -> int:
    methods = table["placed_by"].dropna()
    return int((~methods.isin(["coordinates", "choice"])).sum())


def _omission_start(table: str) -> str:
    return f"Left out in the import of {table}: "
