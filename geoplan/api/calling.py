"""What every function of the package does with its arguments."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from geopandas import GeoSeries
from pandas import DataFrame

from geoplan.analyses.declaration import Analysis
from geoplan.analyses.machine_options import all_options
from geoplan.analyses.options import Option
from geoplan.api.arguments import option_value, with_keywords
from geoplan.api.callers_table import CallersTable, name_rows_by_index
from geoplan.api.result import AnalysisResult
from geoplan.api.running import Call
from geoplan.errors import GeoplanError, GeoplanWarning, InputError
from geoplan.monitor import Monitor
from geoplan.results import Result

# Python keeps the word "from" for itself.
_RESERVED = {"origin": "from", "destination": "to"}


def call(analysis: Analysis, arguments: Mapping[str, Any]) -> AnalysisResult:
    """`arguments` are the function's own, by name."""
    options = all_options(analysis)
    given = {_RESERVED.get(name, name): own for name, own in arguments.items() if own is not None}
    monitor = given.pop("monitor", None) or Monitor(quiet=True)
    if isinstance(given.get("study"), Mapping):
        given = {**given.pop("study"), **given}
    with naming_keywords(options) as reword:
        known = [
            "study",
            *(each.name for each in analysis.inputs),
            *(each.name for each in options),
        ]
        if unknown := [n for n, own in given.items() if n not in known and own is not False]:
            raise InputError(
                f'{analysis.name} takes no "{unknown[0]}".', f"It takes: {', '.join(known)}."
            )
        given |= {option.name: option_value(option, given.get(option.name)) for option in options}
        given |= {
            n: own.to_frame("geometry") for n, own in given.items() if isinstance(own, GeoSeries)
        }
        frames = {name: frame for name, frame in given.items() if isinstance(frame, DataFrame)}
        job = Call(analysis, given | {name: _numbered_anew(own) for name, own in frames.items()})
        tables = job.read_tables(monitor)
        for name, frame in frames.items():
            name_rows_by_index(tables[name], frame, name)
        result = job.run(tables, monitor).reworded(reword)
    # Summed order lines are no longer the caller's rows.
    own = [name for name in frames if not tables[name].attrs.get("summed")]
    callers = {name: CallersTable(frames[name], tables[name]) for name in own}
    return AnalysisResult.of(raise_warnings(result), callers, job.files)


def _numbered_anew(frame: DataFrame) -> DataFrame:
    """With no source, the check numbers the rows from 1, and so says where each came from."""
    copy = frame.copy(deep=False)
    if frame.columns.dtype.kind in "iu" and frame.index.names == [None]:
        # A matrix made from an array has its rows' ids in the index, not in its first column.
        copy = copy.rename_axis("id")
    copy.attrs = {name: value for name, value in frame.attrs.items() if name != "source"}
    return copy


@contextmanager
def naming_keywords(options: Sequence[Option]) -> Iterator[Callable[[str], str]]:
    reword = partial(with_keywords, options=options)
    try:
        yield reword
    except GeoplanError as error:
        error.reword(reword)
        raise


def raise_warnings(result: Result) -> Result:
    for text in result.warnings:
        warnings.warn(text, GeoplanWarning, stacklevel=4)
    return result
