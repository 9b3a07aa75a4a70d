"""A site that is being added: what must be asked about it, and what the others suggest."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from pandas import DataFrame

from geoplan.errors import InputError
from geoplan.study import Scenario, Study
from geoplan.tables.schema import Column, TableSpec

from . import sites
from .document import Edit
from .scenarios import free_table_name, with_input_table
from .tables import edits
from .tables.columns import editable_text
from .tables.rows import Texts, with_row
from .tables.typical_values import declared_numbers, typical_values


@dataclass(frozen=True)
class SiteTexts:
    """A site's cells by column, and those of each product that it handles."""

    name: str
    cells: Texts = field(default_factory=dict)
    products: Mapping[str, Texts] = field(default_factory=dict)


class NewSite:
    """One more row in the scenario's input `spec`. `title` names where it goes."""

    def __init__(self, study: Study, scenario: Scenario, spec: TableSpec) -> None:
        sites.refuse_matrix(study, scenario)
        self.spec, self.title, self.remark = spec, spec.name, ""
        self._study, self._scenario, frame = sites.own_table(study, scenario, spec.name)
        self._frame = self._peers = sites.placed(frame)
        self.others: list[str] = self._frame["id"].tolist()
        self.columns = declared_numbers(self._frame, spec)
        self.products: list[str] = []
        self.product_columns: list[Column] = []
        self._product_spec = sites.products_spec(scenario, spec.name)
        if self._product_spec is not None:
            tables = study.inputs_of(scenario)
            empty = DataFrame(columns=list(self._product_spec.key), dtype=object)
            self._product_rows = tables.get(self._product_spec.name, empty)
            self.products = list(tables.get("demand", self._product_rows)["product"].unique())
            self.product_columns = declared_numbers(self._product_rows, self._product_spec)

    def suggestion(self, like: str | None = None) -> SiteTexts:
        """The figures of the site `like`, or the typical ones."""
        frame = self._peers if like is None else self._frame[self._frame["id"] == like]
        products = {}
        if self._product_spec is not None:
            rows = self._product_rows
            rows = rows if like is None else rows[rows[self._product_spec.key[0]] == like]
            for product in self.products:
                own = rows[rows["product"] == product]
                if len(own) or not len(rows):
                    products[product] = _texts(own, self.product_columns)
        names = (f"New site {count}" for count in range(1, len(self._frame) + 2))
        taken = set(self._frame["id"])
        name = next(name for name in names if name not in taken)
        return SiteTexts(name, _texts(frame, self.columns), products)

    def added(self, site: SiteTexts, x: float, y: float, decimal: str = ".") -> Edit:
        """The study with the site, or InputError for a text that does not fit its column."""
        typical = self.suggestion().cells
        for column in self.columns:
            if typical[column.name] and not (column.unlimited or site.cells[column.name].strip()):
                raise InputError(f"{column.name} is empty.", "Type 0 if the site has none.")
        names = {key: site.name for key in ("id", "name") if key in self._frame}
        frame = with_row(self._frame, self.spec, {**names, **site.cells}, decimal)
        frame = edits.set_places(frame, [len(frame) - 1], [x], [y])
        study = self._study.with_table(self._scenario.table_for(self.spec.name), frame)
        return Edit("add a site", self._with_products(study, site, decimal))

    def _with_products(self, study: Study, site: SiteTexts, decimal: str) -> Study:
        if (spec := self._product_spec) is None:
            return study
        if not site.products:
            raise InputError("The site handles no product.", "Tick at least one.")
        rows = self._product_rows
        for product, cells in site.products.items():
            key = dict(zip(spec.key, (site.name, product), strict=True))
            rows = with_row(rows, spec, {**key, **cells}, decimal)
        name = self._scenario.table_for(spec.name) or free_table_name(study, spec.name)
        return study.with_table(name, rows).with_scenario(
            with_input_table(self._scenario, spec.name, name)
        )


def _texts(rows: DataFrame, columns: list[Column]) -> Texts:
    return {name: editable_text(value) for name, value in typical_values(rows, columns).items()}
