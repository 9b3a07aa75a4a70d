"""The shape that every analysis answers in."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from geoplan.results.charts import Chart
from geoplan.solver.proof import Cause, Proof

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

# In drawing order, bottom first.
Role = Literal["areas", "flows", "routes", "candidates", "customers", "marks", "sites"]


@dataclass(frozen=True)
class Figure:
    """A headline number. `baseline` is today's value. The unit "%" means a share from 0 to 1."""

    label: str
    value: float | str
    unit: str = ""
    baseline: float | None = None
    better: Literal["lower", "higher"] | None = None

    @property
    def change(self) -> float | None:
        """The change from the baseline, as a share of it."""
        if isinstance(self.value, str) or not self.baseline:
            return None
        return (self.value - self.baseline) / abs(self.baseline)


@dataclass(frozen=True, eq=False)
class Table:
    """A sheet of the workbook, without its index. A `headline` one is printed in the terminal.

    Columns whose names end in `share` or are `gap` hold shares from 0 to 1. In a report,
    `headings` take the place of these columns' names.
    """

    name: str
    title: str
    frame: DataFrame
    note: str = ""
    headline: bool = False
    headings: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Layer:
    """A map layer, exported as `<name>.geojson`; in WGS84, or with no CRS on a plane.

    `label`, `size`, `colour`, `shade`, `shape` and `period` name columns. Equal texts in `colour`
    get the same colour in every layer of a result. `shade` is a number, drawn on a ramp. `shape`
    is a text that picks the marker, such as a facility's kind. A row with an empty period shows in
    all periods. `table` is the input table that the column `id` refers to. `coloured_if` names a
    column of yes and no; a row with no is grey.
    """

    name: str
    title: str
    role: Role
    frame: GeoDataFrame
    label: str | None = None
    size: str | None = None
    colour: str | None = None
    shade: str | None = None
    shape: str | None = None
    period: str | None = None
    table: str | None = None
    coloured_if: str | None = None


@dataclass(frozen=True, eq=False)
class Result:
    """An analysis's answer.

    `summary` says it in a sentence or two. `data` holds the JSON keys of its own, as plain Python
    values. `plans` are other whole answers that its charts point to: a front, the next best.
    `proof` is None where nothing was optimised. `credits` name the data that it rests on.
    `roads` are only drawn under the report's map: a row of lines for each `tier`, 0 the largest.
    `colours` gives sites, by id, other colours than the palette would.
    `scope` narrows the proof, as in "among these 300 candidate sites".
    """

    title: str
    summary: str = ""
    proof: Proof | None = None
    figures: tuple[Figure, ...] = ()
    tables: tuple[Table, ...] = ()
    layers: tuple[Layer, ...] = ()
    charts: tuple[Chart, ...] = ()
    causes: tuple[Cause, ...] = ()
    data: Mapping[str, Any] = field(default_factory=dict)
    plans: tuple[Result, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    credits: tuple[str, ...] = ()
    roads: GeoDataFrame | None = None
    colours: Mapping[str, str] = field(default_factory=dict)
    scope: str = ""

    @property
    def has_answer(self) -> bool:
        return self.proof is None or self.proof.has_plan

    def table(self, name: str) -> DataFrame:
        return {table.name: table.frame for table in self.tables}[name]

    def layer(self, name: str) -> GeoDataFrame:
        return {layer.name: layer.frame for layer in self.layers}[name]

    def extended(self, data: Mapping[str, Any], **parts: Iterable[Any]) -> Result:
        """With more JSON keys, and with more `figures`, `tables` or the like after its own."""
        joined: dict[str, Any] = {key: (*getattr(self, key), *more) for key, more in parts.items()}
        return replace(self, data={**self.data, **data}, **joined)

    def reworded(self, change: Callable[[str], str]) -> Result:
        """With every message changed, as `GeoplanError.reword` changes an error's."""
        return replace(
            self,
            summary=change(self.summary),
            causes=tuple(replace(cause, message=change(cause.message)) for cause in self.causes),
            plans=tuple(plan.reworded(change) for plan in self.plans),
            warnings=tuple(map(change, self.warnings)),
            notes=tuple(map(change, self.notes)),
        )

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        head: dict[str, Any] = {}
        if self.proof is not None:
            head = {
                key: getattr(self.proof, key) for key in ("status", "objective", "bound", "gap")
            }
        if self.causes:
            head["causes"] = [
                {"message": c.message, "table": c.table, "ids": list(c.ids), "amount": c.amount}
                for c in self.causes
            ]
        return {**head, **self.data, "warnings": list(self.warnings), "notes": list(self.notes)}
