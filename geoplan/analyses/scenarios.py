"""One analysis under many settings, gathered into one result."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import pandas as pd

from geoplan.analyses.options import Option, check_options, whole_numbers
from geoplan.errors import InputError, Stopped
from geoplan.monitor import Monitor
from geoplan.parallel import run_jobs
from geoplan.results import Figure, Layer, Result, Series, Table, XYChart
from geoplan.solver.proof import Proof

Settings = Mapping[str, str]

_MOST_SCENARIOS = 1000
_FORM = "Write it like open=2..6 or radius=50,100,150."


def sweep(
    title: str,
    solve: Callable[[dict[str, Any], Monitor], Result],
    declared: Sequence[Option],
    given: Mapping[str, Any],
    monitor: Monitor,
    executor: Executor | None,
) -> Result:
    """Solve under every combination of the values in the option `vary`."""
    varied = _varied(given["vary"])
    every = [dict(zip(varied, row, strict=True)) for row in itertools.product(*varied.values())]
    jobs = [_options(declared, given, settings) for settings in every]
    solved = run_jobs(solve, jobs, executor, monitor, "Solving the scenarios")
    if not solved:
        raise Stopped
    if len(solved) < len(jobs):
        monitor.warn(f"Stopped after {len(solved)} of {len(jobs)} scenarios.")
    return _gather(title, [every[position] for position in solved], list(solved.values()))


def _varied(words: Sequence[str]) -> dict[str, list[str]]:
    varied: dict[str, list[str]] = {}
    values = None
    for word in words:
        name, equals, value = word.rpartition("=")
        if equals:
            values = varied.setdefault(name.strip().lstrip("-").replace("-", "_"), [])
        if values is None or not value.strip():
            raise InputError(
                "This names no setting and values.", _FORM, source="--vary", value=word
            )
        ranged = re.fullmatch(r"\d+\.\.\d+", value.strip())
        values += map(str, whole_numbers([value], "--vary")) if ranged else [value.strip()]
    if (count := math.prod(map(len, varied.values()))) > _MOST_SCENARIOS:
        remedy = f"Keep to {_MOST_SCENARIOS:,}."
        raise InputError(f"That makes {count:,} scenarios.", remedy, source="--vary")
    return varied


def _options(
    declared: Sequence[Option], given: Mapping[str, Any], settings: Settings
) -> dict[str, Any]:
    options = {**given, "vary": None}
    kinds = {option.name: option.kind for option in declared}
    for name, value in settings.items():
        if kinds.get(name) == "file" or name in ("vary", "distance"):
            # These decide how the tables are read, or whether anything goes online.
            raise InputError("This cannot vary.", "Run once for each.", source="--vary", value=name)
        if name not in kinds and "set" in kinds:
            options["set"] = [*(options["set"] or ()), f"{name}={value}"]
        else:
            options[name] = value
    return check_options(declared, options)


def _gather(title: str, every: list[Settings], results: list[Result]) -> Result:
    names = [", ".join(f"{name} = {value}" for name, value in s.items()) for s in every]
    plans = tuple(replace(r, title=name) for name, r in zip(names, results, strict=True))
    planned = [plan for plan in plans if plan.has_answer]
    rows = [{**settings, **_headline(plan)} for settings, plan in zip(every, plans, strict=True)]
    records = [{"settings": s, **plan.to_dict()} for s, plan in zip(every, plans, strict=True)]
    causes = [replace(c, message=f"{p.title}: {c.message}") for p in plans for c in p.causes]
    impossible = all(plan.proof and plan.proof.status == "infeasible" for plan in plans)
    return Result(
        f"{title}: {len(plans)} scenarios",
        f"{len(planned)} of {len(plans)} scenarios have a plan. Each has its own status and gap.",
        None if planned else Proof("infeasible" if impossible else "no-solution"),
        figures=(Figure("Scenarios", len(plans)),),
        tables=(Table("scenarios", "Scenarios", pd.DataFrame(rows), headline=True),),
        layers=_sites_by_scenario(planned),
        charts=_objective_chart(every, plans),
        causes=() if planned else tuple(causes),
        data={"scenarios": records},
        plans=plans,
        warnings=(*_shared(plans, "warnings"), *(c.message for c in causes if planned)),
        notes=_shared(plans, "notes"),
        credits=_shared(plans, "credits"),
    )


def _shared(plans: Sequence[Result], field: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text for plan in plans for text in getattr(plan, field)))


def _headline(plan: Result) -> dict[str, Any]:
    head = plan.to_dict()
    row = {key: head.get(key) for key in ("status", "objective", "gap")}
    if "sites" in head:
        row["sites"] = ", ".join(str(site["id"]) for site in head["sites"])
    return row


def _sites_by_scenario(plans: Sequence[Result]) -> tuple[Layer, ...]:
    found = [(p.title, layer) for p in plans for layer in p.layers if layer.name == "sites"]
    if not found:
        return ()
    frames = [layer.frame.assign(scenario=title) for title, layer in found]
    frame = pd.concat(frames, ignore_index=True)
    return (replace(found[0][1], frame=frame, period="scenario", colour=None),)


def _objective_chart(every: list[Settings], plans: Sequence[Result]) -> tuple[XYChart, ...]:
    """Along the first setting, if that is a number, with a line for each mix of the others."""
    along = next(iter(every[0]))
    lines: dict[str, list[tuple[float, float, int]]] = {}
    for position, (settings, plan) in enumerate(zip(every, plans, strict=True)):
        x = pd.to_numeric(settings[along], errors="coerce")
        if plan.proof is not None and plan.proof.objective is not None and math.isfinite(x):
            name = ", ".join(f"{key} = {value}" for key, value in settings.items() if key != along)
            lines.setdefault(name or "Objective", []).append((x, plan.proof.objective, position))
    series = []
    for name, points in lines.items():
        xs, ys, positions = zip(*sorted(points), strict=True)
        series.append(Series(name, tuple(map(float, xs)), ys, plans=positions))
    chart = XYChart("The objective in each scenario", along, "Objective", tuple(series))
    return (chart,) if series else ()
