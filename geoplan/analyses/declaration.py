"""An analysis, declared once for the command, the forms, saved scenarios and the docs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geoplan.analyses.ignored_columns import warn_of_ignored_columns
from geoplan.analyses.options import Option, check_options
from geoplan.analyses.unit_options import with_units
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.results import Result
from geoplan.results.unproven import with_unproven_marked
from geoplan.tables.schema import ReadOptions, TableSpec

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from pandas import DataFrame


@dataclass(frozen=True)
class Input:
    """A table that an analysis takes, under its spec's name.

    On the command line it is a positional argument, a `--name FILE` option, or a table of the
    STUDY argument (which `--name FILE` may replace).
    """

    spec: TableSpec
    required: bool = False
    positional: bool = False
    in_study: bool = False

    @property
    def name(self) -> str:
        return self.spec.name


@dataclass(frozen=True)
class Request:
    """Checked tables, of which optional ones may be absent, and a value for every option."""

    tables: Mapping[str, DataFrame]
    options: Mapping[str, Any]
    monitor: Monitor
    executor: Executor | None = None


@dataclass(frozen=True)
class Analysis:
    """Each of the `examples` is what follows the command's name."""

    name: str
    title: str
    help: str
    inputs: tuple[Input, ...]
    options: tuple[Option, ...]
    solve: Callable[[Request], Result]
    examples: tuple[str, ...] = ()
    write_mps: Callable[[Request, Path], None] | None = None

    def check_options(self, given: Mapping[str, Any]) -> dict[str, Any]:
        return check_options(self.options, given)

    def request(
        self,
        tables: Mapping[str, DataFrame],
        options: Mapping[str, Any] | None = None,
        monitor: Monitor | None = None,
    ) -> Request:
        """Check the options, and the tables that this analysis takes; others are ignored."""
        from geoplan.tables import check_table

        monitor = monitor or Monitor(quiet=True)
        values = self.check_options(options or {})
        reading = ReadOptions(plane=values.get("distance") == "plane")
        checked = {}
        for wanted in self.inputs:
            if tables.get(wanted.name) is not None:
                table = tables[wanted.name]
                checked[wanted.name] = check_table(table, wanted.spec, reading, monitor=monitor)
            elif wanted.required:
                raise InputError(
                    f'The table "{wanted.name}" is missing.', f"Add it. {wanted.spec.help}"
                )
        return Request(checked, values, monitor)

    def run(
        self,
        tables: Mapping[str, DataFrame],
        options: Mapping[str, Any] | None = None,
        monitor: Monitor | None = None,
        *,
        executor: Executor | None = None,
    ) -> Result:
        """Check, solve, and attach the monitor's warnings and notes to the result.

        Sweeps and robustness studies run on the `executor`; by default on local processes.
        """
        from geoplan.results.districts import with_districts

        request = replace(self.request(tables, options, monitor), executor=executor)
        known = [wanted.name for wanted in self.inputs]
        for name in tables:
            if name not in known and tables[name] is not None:
                request.monitor.warn(
                    f'The table "{name}" is not used: {self.name} takes {", ".join(known)}.'
                )
        warn_of_ignored_columns(self, request)
        if request.options.get("vary"):
            from geoplan.analyses.scenarios import sweep

            solve = partial(self.run, request.tables)
            result = sweep(
                self.title, solve, self.options, request.options, request.monitor, executor
            )
        else:
            result = self.solve(request)
        result = with_units(with_unproven_marked(result), request.options)
        result = with_districts(result, request.options.get("colour_districts"))
        return replace(
            result,
            warnings=tuple(dict.fromkeys([*request.monitor.warnings, *result.warnings])),
            notes=tuple(dict.fromkeys([*request.monitor.notes, *result.notes])),
        )
