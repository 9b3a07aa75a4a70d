"""What the diagram shows: the groups in the order of the goods, and the lanes between them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pandas import DataFrame

from geoplan.network.general import specs
from geoplan.network.general.echelons import echelons
from geoplan.study import Scenario, Study
from geoplan.tables import TableSpec
from geoplan.tables.cells import column_or
from geoplan.wording import as_given, counted, format_number

from ..tables.columns import editable_text, is_empty
from .inputs import groups_in, table_of

MOST_NOTED = 12
_PRICES = {"rate": "{}/km", "unit_cost": "{}", "min_cost": "at least {}"}


@dataclass(frozen=True)
class Group:
    """`home` is the table of its members; None for a name that only a lane knows."""

    name: str
    home: TableSpec | None = None
    ids: tuple[str, ...] = ()


class Structure:
    def __init__(self, study: Study, scenario: Scenario) -> None:
        self.study, self.scenario = study, scenario
        self.groups: dict[str, Group] = {}
        for spec in (specs.SITES, specs.CUSTOMERS):
            frame = self.table(spec)
            for name, ids in frame["id"].groupby(groups_in(frame, spec), sort=False):
                self.groups[str(name)] = Group(str(name), spec, tuple(ids))
        self._group_of = {i: group.name for group in self.groups.values() for i in group.ids}
        self.lanes: list[dict[Any, Any]] = self.table(specs.LANES).to_dict("records")
        # The rows of the table lanes, by the groups at their two ends.
        self.links: dict[tuple[str, str], list[int]] = {}
        for position, lane in enumerate(self.lanes):
            ends = self.group_of(lane["origin"]), self.group_of(lane["destination"])
            self.links.setdefault(ends, []).append(position)
            self.groups |= {end: Group(end) for end in ends if end not in self.groups}

    def table(self, spec: TableSpec) -> DataFrame:
        return table_of(self.study, self.scenario, spec)

    def group_of(self, name: Any) -> str:
        return self._group_of.get(name, editable_text(name))

    def of(self, home: TableSpec | None) -> list[str]:
        return [name for name, group in self.groups.items() if group.home is home]

    def rows_about(self, spec: TableSpec, group: str) -> list[int]:
        """The rows of `supply`, `disposal` or `groups` for this group or any of its members."""
        names = self.table(spec)[spec.key[0]]
        return [position for position, name in enumerate(names) if self.group_of(name) == group]

    def named(self, kind: str) -> list[str]:
        """The products, periods or modes that any table names."""
        tables = self.study.inputs_of(self.scenario)
        own = (tables[s.name] for s in (*specs.OPTIONAL, specs.LANES) if s.name in tables)
        names = (kind, "input") if kind == "product" else (kind,)
        cells = (frame[name].dropna().unique() for frame in own for name in names if name in frame)
        return list(dict.fromkeys(str(text) for texts in cells for text in texts))

    def unit_of_load(self) -> str:
        """Such as "1,000 kg", where the demand's unit is known and all products weigh the same."""
        unit = self.scenario.options.get("demand_unit")
        loads = set(column_or(self.table(specs.PRODUCTS), "load", 1.0)) or {1.0}
        if not unit or len(loads) > 1 or 0 in loads:
            return "one unit of load"
        return as_given(1 / loads.pop(), unit)

    @cached_property
    def order(self) -> list[str]:
        """Sources first, and customers before the groups that only take goods back."""
        customers = self.of(specs.CUSTOMERS)
        least = {
            name: 2 if name in customers else 0 if self.rows_about(specs.SUPPLY, name) else 1
            for name in self.groups
        }
        onward = [
            (origin, destination)
            for origin, destination in self.links
            if origin not in customers or all((destination, c) not in self.links for c in customers)
        ]
        found = echelons(dict(sorted(least.items(), key=lambda each: each[1])), onward)
        return sorted(found, key=found.__getitem__)

    def describe_group(self, name: str) -> list[str]:
        group = self.groups[name]
        if group.home is None:
            return ["not in the study"]
        lines = [counted(len(group.ids), group.home.name.removesuffix("s"))]
        for row in (
            self.table(specs.GROUPS).iloc[self.rows_about(specs.GROUPS, name)].to_dict("records")
        ):
            limits = {"min_open": "at least {} open", "max_open": "at most {} open"}
            lines += _worded(row, limits) + ["single source"] * (row.get("single_source") == "yes")
        return lines + [s.name for s in (specs.SUPPLY, specs.DISPOSAL) if self.rows_about(s, name)]

    def describe_lane(self, position: int, *, whole: bool = False) -> str:
        """Such as "rail: 0.07/km + 22". Unless `whole`, the limits are left out."""
        lane = self.lanes[position]
        ends = [lane[end] for end in ("origin", "destination") if lane[end] in self._group_of]
        case = [*ends, *(lane[c] for c in ("product", "mode") if not is_empty(lane.get(c)))]
        price = " + ".join(_worded(lane, {c: _PRICES[c] for c in ("rate", "unit_cost")}))
        limits = _worded(lane, {"min_cost": _PRICES["min_cost"]})
        parts = [price] if price else [] if limits else ["0"]
        if whole or not parts:
            parts += limits + _worded(lane, {"max_distance": "no further than {}"})
        return ": ".join(filter(None, (", ".join(map(str, case)), ", ".join(parts))))

    def notes(self) -> list[str]:
        """The prices that a result rests on, where they are few enough to list."""
        if len(self.lanes) > MOST_NOTED:
            return []
        money = f", in {name}" if (name := self.scenario.options.get("currency")) else ""
        return [
            f"Moving {self.unit_of_load()} from {origin} to {destination} costs "
            f"{'; '.join(self.describe_lane(row, whole=True) for row in rows)}{money}."
            for (origin, destination), rows in self.links.items()
        ]

    def advice(self) -> str:
        """The next thing that the study lacks."""
        customers, returns = self.of(specs.CUSTOMERS), len(self.table(specs.RETURNS))
        if not customers:
            return "Import your customers first."
        if not self.of(specs.SITES):
            return "Add your factories and warehouses from a file, or on the map."
        if not (returns or len(self.table(specs.SUPPLY))):
            return "Click the group where the goods start, and add its supply."
        linked = {end for link in self.links for end in link}
        if apart := [name for name in self.order if name not in linked]:
            return f"No lane touches {apart[0]}. Drag from one group to another to add a lane."
        return ""


def _worded(row: dict[Any, Any], forms: dict[str, str]) -> list[str]:
    """The cells that hold a cost or a limit."""
    cells = ((name, row.get(name)) for name in forms)
    return [
        forms[name].format(format_number(value))
        for name, value in cells
        if isinstance(value, int | float)
        and (0 < value < float("inf") or (value == 0 and "max" in name))
    ]
