"""Runs an analysis on files or frames, for the command and the Python functions alike."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pandas import DataFrame

from geoplan.analyses.declaration import Analysis
from geoplan.analyses.machine_options import MPS, SCHEDULER, WORKERS
from geoplan.analyses.reading_options import read_options
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.parallel import open_executor
from geoplan.results import Result
from geoplan.tables import check_table, read_study, read_table


@dataclass(frozen=True)
class Call:
    """`given` holds tables and options by name, and perhaps a `study`. None is "not given"."""

    analysis: Analysis
    given: Mapping[str, Any]

    @property
    def options(self) -> dict[str, Any]:
        return {option.name: self.given.get(option.name) for option in self.analysis.options}

    @property
    def files(self) -> list[Path]:
        """What the run reads, and so must never write over."""
        names = ("study", "roads", *(wanted.name for wanted in self.analysis.inputs))
        return files_named(self.given.get(name) for name in names)

    def read_tables(self, monitor: Monitor) -> dict[str, DataFrame]:
        plane = self.analysis.check_options(self.options).get("distance") == "plane"
        reading, inputs = read_options(self.given, plane=plane), self.analysis.inputs
        own = {w.name: self.given[w.name] for w in inputs if self.given.get(w.name) is not None}
        tables: dict[str, DataFrame] = {}
        specs = [wanted.spec for wanted in inputs if wanted.in_study and wanted.name not in own]
        if specs and self.given.get("study") is not None:
            tables.update(read_study(self.given["study"], specs, reading, monitor=monitor))
        for wanted in inputs:
            if (table := own.get(wanted.name)) is not None:
                read: Any = read_table if isinstance(table, str | os.PathLike) else check_table
                tables[wanted.name] = read(table, wanted.spec, reading, monitor=monitor)
        return tables

    def run(self, tables: Mapping[str, DataFrame], monitor: Monitor) -> Result:
        if (path := self.given.get(MPS.name)) and self.analysis.write_mps:
            from geoplan.report.atomic import replacing

            refuse_input_as_output(path, self.files, MPS.flag)
            with replacing(path) as temporary:
                request = self.analysis.request(tables, self.options, monitor)
                self.analysis.write_mps(request, temporary)
        workers, scheduler = (o.check(self.given.get(o.name)) for o in (WORKERS, SCHEDULER))
        with open_executor(workers, scheduler) if workers or scheduler else nullcontext() as pool:
            return self.analysis.run(tables, self.options, monitor, executor=pool)


def files_named(arguments: Iterable[object]) -> list[Path]:
    """The files and folders that exist among these, each perhaps followed by #SHEET."""
    texts = [os.fspath(each) for each in arguments if isinstance(each, str | os.PathLike)]
    cuts = (text[:at] for text in texts for at, sign in enumerate(f"{text}#") if sign == "#")
    return [Path(cut) for cut in cuts if os.path.exists(cut)]  # noqa: PTH110  (never raises)


def refuse_input_as_output(output: Any, inputs: Iterable[Path], flag: str) -> None:
    if output and Path(output) in files_named([output]) and any(map(Path(output).samefile, inputs)):
        problem = "This is an input of the run, which the output would spoil."
        raise InputError(problem, "Choose another name.", source=flag, value=output)
