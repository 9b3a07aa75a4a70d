"""A result as a GeoPandas user wants it: the caller's own rows, a map and a notebook view."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from geopandas import GeoDataFrame

from geoplan.api.arguments import FilePath
from geoplan.api.callers_table import CallersTable
from geoplan.errors import InputError
from geoplan.results import Result
from geoplan.results.wording import describe_proof
from geoplan.solver.proof import Status

if TYPE_CHECKING:
    from folium import Map
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class AnalysisResult(Result):
    """What `geoplan.locate` and the other functions return.

    Where a table was given as a frame, its rows come back with the same index, columns and CRS,
    and the plan's columns after them. One whose name is taken begins with `plan_`.
    """

    callers: Mapping[str, CallersTable] = field(default_factory=dict)
    files: Sequence[Path] = ()

    @classmethod
    def of(
        cls, result: Result, callers: Mapping[str, CallersTable], files: Sequence[Path] = ()
    ) -> AnalysisResult:
        parts = {part.name: getattr(result, part.name) for part in fields(Result)}
        parts["plans"] = tuple(cls.of(plan, callers, files) for plan in result.plans)
        return cls(**parts, callers=callers, files=files)

    @property
    def status(self) -> Status | None:
        """optimal, feasible, infeasible or no-solution; None where nothing is optimised."""
        return None if self.proof is None else self.proof.status

    @property
    def objective(self) -> float | None:
        """The plan's value, worked out again without the solver."""
        return None if self.proof is None else self.proof.objective

    @property
    def bound(self) -> float | None:
        """The value that no plan can beat, where one is known."""
        return None if self.proof is None else self.proof.bound

    @property
    def gap(self) -> float | None:
        """The most by which a better plan may exist, as a share."""
        return None if self.proof is None else self.proof.gap

    @property
    def sites(self) -> GeoDataFrame:
        """The open sites, or the ranked ones. Sites with no place come as a DataFrame."""
        return self.frame("sites")

    @property
    def customers(self) -> GeoDataFrame:
        """The customers, each with its site and its distance where the analysis gives those."""
        return self._with_own_site_ids(
            self.frame("points" if "points" in self._names else "customers")
        )

    @property
    def assignments(self) -> pd.DataFrame:
        """A row for each customer and a site that serves it, under the customer's own index."""
        if not self.has_answer:
            return pd.DataFrame(columns=["customer", "site", "share", "distance"])
        pairs = self.table("assignments").copy()
        if customers := self.callers.get("customers") or self.callers.get("points"):
            pairs.index = customers.rows(pairs["customer"]).index
            pairs["customer"] = customers.own_ids(pairs["customer"])
        return self._with_own_site_ids(pairs)

    def _with_own_site_ids(self, frame: pd.DataFrame) -> pd.DataFrame:
        source = next((layer.table for layer in self.layers if layer.name == "sites"), "sites")
        column = "plan_site" if "plan_site" in frame else "site"
        if column in frame and (sites := self.callers.get(source or "")):
            frame[column] = sites.own_ids(frame[column])
        return frame

    def frame(self, name: str) -> pd.DataFrame:
        """A map layer, or else a table, in the caller's own terms.

        Args:
            name: Such as "sites", "flows", "tours" or "ranking": the name of its exported file.

        Returns:
            A GeoDataFrame in the caller's CRS, or a DataFrame. It is empty if there is no plan.
        """
        layer = next((layer for layer in self.layers if layer.name == name), None)
        home = {"ranking": "alternatives"}.get(name, name) if layer is None else layer.table
        caller = self.callers.get(home or "")
        if name not in self._names:
            if self.has_answer:
                raise KeyError(f'There is no "{name}" here, only {", ".join(self._names)}.')
            return pd.DataFrame() if caller is None else caller.frame.iloc[:0]
        ours = self.table(name) if layer is None else layer.frame
        if caller is not None and "id" in ours:
            return caller.joined(ours)
        return ours.to_crs(self._crs) if self._crs and getattr(ours, "crs", None) else ours.copy()

    @property
    def _crs(self) -> Any:
        known = (getattr(each.frame, "crs", None) for each in self.callers.values())
        return next(filter(None, known), None)

    @property
    def _mapped(self) -> Result:
        if not any(len(layer.frame) for layer in self.layers):
            raise InputError("This result has no map.", "It needs a plan, and rows with a place.")
        return self

    @property
    def _names(self) -> list[str]:
        names = [layer.name for layer in self.layers] + [table.name for table in self.tables]
        return list(dict.fromkeys(names))

    def plot(self, ax: Axes | None = None, *, legend: bool = True) -> Axes:
        """Draw the map with matplotlib, in the colours of the report and the window.

        Args:
            ax: The axes to draw on. By default a new figure is made.
            legend: Whether to explain the symbols.

        Returns:
            The axes, in the caller's CRS, so that other frames can be drawn on them.
        """
        from geoplan.report.plot import plot_map

        return plot_map(self._mapped, ax, crs=self._crs, legend=legend)

    def explore(self, **options: Any) -> Map:
        """Make an interactive map. It needs the extra `explore`, and its tiles come from the web.

        Args:
            **options: Passed to `GeoDataFrame.explore`, such as `tiles=None` or `m=`.

        Returns:
            A folium map with a layer for each of the result's.
        """
        from geoplan.report.explore import explore_map

        return explore_map(self._mapped, **options)

    def save(self, folder: FilePath) -> list[Path]:
        """Write the layers, the tables and report.html, as `-o` does.

        Args:
            folder: Where to write. It is made if need be, and no input in it is replaced.

        Returns:
            The files written.
        """
        from geoplan.report import write_outputs

        return write_outputs(self, folder, inputs=self.files)

    def save_pdf(self, path: FilePath, *, title: str | None = None) -> None:
        """Write the report on A4 pages.

        Args:
            path: The file to write.
            title: Its heading. By default the result's own title.
        """
        from geoplan.report import write_pdf

        write_pdf(self, path, title=title)

    def __repr__(self) -> str:
        proof = "" if self.proof is None else f"{describe_proof(self.proof, self.scope)}."
        causes = (cause.message for cause in self.causes)
        return "\n".join(filter(None, [self.title, proof, self.summary, *causes]))

    def _repr_html_(self) -> str:
        from geoplan.report.page import notebook_view

        return notebook_view(self)
