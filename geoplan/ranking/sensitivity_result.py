"""How sure the winner is, as tables and charts."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import compress

import numpy as np
from pandas import DataFrame

from geoplan.errors import InputError, Stopped
from geoplan.ranking import Ranking, compare_methods, rank_frequencies, stability_intervals
from geoplan.ranking.from_request import Instance, method_settings
from geoplan.ranking.methods.by_name import METHODS
from geoplan.ranking.methods.electre3 import ElectreRanking
from geoplan.ranking.result import MOST_CHARTED
from geoplan.ranking.result_tables import grid
from geoplan.ranking.sensitivity import MOST_RANKS, Stability
from geoplan.results import Figure, HeatChart, RangeChart, Result, Table
from geoplan.results.plain_values import plain_json
from geoplan.wording import listed

SAMPLES = 1000
# Each ranking costs the cube of this, and the checks take thousands of them.
MOST_FOR_ELECTRE = 60
# A winner that a smaller move of one weight unseats deserves a warning.
NARROW = 0.02


def with_sensitivity(result: Result, instance: Instance, ranking: Ranking) -> Result:
    """Adds each check in turn. Stop keeps the ranking, and the checks that are finished."""
    size, samples = len(ranking.problem.ids), instance.request.options["samples"]
    if size < 2 or samples == 0:
        return result
    try:
        instance.request.monitor.raise_if_stopped()
        result = _with_methods(result, instance, ranking)
        if samples is None and isinstance(ranking, ElectreRanking) and size > MOST_FOR_ELECTRE:
            instance.request.monitor.note(
                f"Other weights are not tried, because ELECTRE III is slow with {size:,} "
                "alternatives. To try them all the same, give --samples."
            )
        elif len(ranking.problem.names) > 1:
            result = _with_intervals(result, instance, ranking)
            result = _with_frequencies(result, instance, ranking, samples or SAMPLES)
    except Stopped:
        instance.request.monitor.warn(
            "Stopped: the ranking is whole, but some checks of it are missing."
        )
    return result


def _with_methods(result: Result, instance: Instance, ranking: Ranking) -> Result:
    instance.request.monitor.progress("Comparing the methods")
    compared = compare_methods(ranking.problem, **method_settings(instance.request.options))
    ids, found = _ids(ranking), compared.rankings
    ranks = np.column_stack([each.ranks[ranking.order] for each in found.values()])
    note = " ".join(_left_out(m, why) for m, why in compared.refusals.items())
    title = "Rank by each method"
    shown = _nested(ranks[:MOST_CHARTED])
    headings = {method: METHODS[method] for method in found}
    chart = HeatChart(title, _charted(instance, ids), tuple(headings.values()), shown, ranks=True)
    others = {m: each for m, each in found.items() if not set(each.winners) & set(ranking.winners)}
    if others:
        result = replace(result, summary=f"{result.summary} {_dissent(instance, others)}")
    by_id = {m: dict(zip(ids, ranks[:, j].tolist(), strict=True)) for j, m in enumerate(found)}
    figure = Figure("Methods that rank it first", f"{len(found) - len(others)} of {len(found)}")
    table = Table("methods", title, grid(ids, list(found), ranks), note, headings=headings)
    return result.extended({"methods": by_id}, figures=[figure], tables=[table], charts=[chart])


def _dissent(instance: Instance, others: Mapping[str, Ranking]) -> str:
    backers: dict[str, list[str]] = {}
    for method, each in others.items():
        backers.setdefault(listed(instance.labels(each.winners), 3), []).append(METHODS[method])
    clauses = [f"{winner} by {listed(methods)}" for winner, methods in backers.items()]
    return f"Other methods put another first: {'; '.join(clauses)}."


def _left_out(method: str, why: InputError) -> str:
    if why.column is None:
        return f"{METHODS[method]} is left out. {why.problem}"
    return f'{METHODS[method]} cannot take the {why.value} in "{why.column}".'


def _with_intervals(result: Result, instance: Instance, ranking: Ranking) -> Result:
    intervals = stability_intervals(ranking, monitor=instance.request.monitor)
    names = ranking.problem.names
    low, now, high = ([getattr(i, key) for i in intervals] for key in ("low", "weight", "high"))
    frame = DataFrame(
        {
            "criterion": names,
            "weight_share": now,
            "lowest_share": low,
            "highest_share": high,
            "first_below": [listed(instance.labels(each.below)) for each in intervals],
            "first_above": [listed(instance.labels(each.above)) for each in intervals],
        }
    )
    note = "One weight moves, and the others keep their proportions."
    if step := intervals[0].step:
        note += f" Found in steps of {step:.1%}, so a narrower change may be missed."
    title = "Weights that keep first place as it is"
    per_cent = _nested(100 * np.array([low, now, high]))
    margin, change = _nearest_change(instance, intervals)
    if margin < NARROW and len(ranking.winners) == 1:
        instance.request.monitor.warn(f"First place is close: {change}.")
    return result.extended(
        {"stability": [plain_json(asdict(each)) for each in intervals]},
        tables=[Table("stability", title, frame, note, headline=True)],
        charts=[RangeChart(title, names, per_cent[0], per_cent[1], per_cent[2], "weight, %")],
    )


def _nearest_change(instance: Instance, intervals: Sequence[Stability]) -> tuple[float, str]:
    changes = [
        (
            abs(edge - each.weight),
            f"it changes to {listed(instance.labels(rivals))} if the weight of "
            f'"{each.criterion}" {verb} from {each.weight:.1%} to {side} {edge:.1%}',
        )
        for each in intervals
        for edge, rivals, verb, side in (
            (each.low, each.below, "falls", "below"),
            (each.high, each.above, "rises", "above"),
        )
        if rivals
    ]
    return min(changes, default=(math.inf, ""))


def _with_frequencies(result: Result, instance: Instance, ranking: Ranking, samples: int) -> Result:
    spread, seed = instance.request.options["spread"], instance.request.options["seed"]
    shares = rank_frequencies(
        ranking, samples=samples, seed=seed, spread=spread, monitor=instance.request.monitor
    )[ranking.order]
    kept = (np.arange(len(shares)) < MOST_RANKS) | (shares[:, 0] > 0)
    ids, shares = tuple(compress(_ids(ranking), kept)), shares[kept]
    places = [str(place + 1) for place in range(shares.shape[1])]
    drawn = "any weights at all" if spread is None else f"weights within {spread:.0%} of yours"
    title = f"How often each rank comes up under {drawn}"
    note = f"{samples:,} random draws with the seed {seed}. All who tie count for their rank."
    if not kept.all():
        note += f" Listed are the first {MOST_RANKS}, and any other that is ever first."
    shown = _nested(shares[:MOST_CHARTED, :MOST_CHARTED])
    first = f"{instance.labels(ids)[0]} is first under random weights"
    frame = grid(ids, [f"rank_{p}_share" for p in places], shares)
    rows, columns = _charted(instance, ids), tuple(places[:MOST_CHARTED])
    return result.extended(
        {"rank_frequencies": dict(zip(ids, shares.tolist(), strict=True))},
        figures=[Figure(first, float(shares[0, 0]), "%")],
        tables=[Table("rank_frequencies", title, frame, note)],
        charts=[HeatChart(title, rows, columns, shown, "rank", shares=True)],
    )


def _ids(ranking: Ranking) -> tuple[str, ...]:
    return tuple(ranking.problem.ids[row] for row in ranking.order)


def _charted(instance: Instance, ids: Sequence[str]) -> tuple[str, ...]:
    return tuple(instance.labels(ids[:MOST_CHARTED]))


def _nested(values: np.ndarray) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, values.astype(float).tolist()))
