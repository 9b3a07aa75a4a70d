"""The analysis `weights`: pairwise comparisons to weights, with their consistency."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace

from pandas import DataFrame

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.options import Option
from geoplan.errors import InputError
from geoplan.ranking.specs import COMPARISONS, CRITERIA
from geoplan.ranking.weights.hierarchy import TOP
from geoplan.ranking.weights.pairwise import ACCEPTABLE_RATIO, PRIORITY_RULES, Priorities
from geoplan.ranking.weights.weighting import Share, Weighting, weigh
from geoplan.results import BarChart, Figure, Result, Table

PRIORITY = Option(
    "priority",
    "Priority rule",
    "How comparisons become weights: the principal eigenvector, the rows' geometric means, or the "
    "row means of the column-normalised matrix.",
    "choice",
    "eigenvector",
    choices=PRIORITY_RULES,
)


def weights_table(weighting: Weighting) -> Table:
    """Each group is followed by its members."""
    shares = _within(weighting, TOP) if weighting.group_weights else weighting.shares
    frame = DataFrame(
        [(s.node.name, s.node.parent, s.local, s.overall) for s in shares],
        columns=["criterion", "group", "local_weight", "weight"],
    )
    return Table("weights", "Weights", frame if weighting.group_weights else frame.iloc[:, [0, 3]])


def _within(weighting: Weighting, group: str) -> Iterator[Share]:
    for share in weighting.shares:
        if share.node.parent == group:
            yield share
            if share.node.is_group:
                yield from _within(weighting, share.node.name)


def consistency_table(weighting: Weighting, judged: Mapping[str, Priorities]) -> Table:
    compared = [(group or "top level", found) for group, found in weighting.compared.items()]
    compared += [(f"alternatives under {name}", found) for name, found in judged.items()]
    rows = [
        {
            "compared": subject,
            "size": len(found.names),
            "missing_pairs": found.missing,
            "lambda": found.eigenvalue,
            "consistency_index": found.consistency_index,
            "consistency_ratio": found.consistency_ratio,
            "fits_worst": str(found.worst) if found.consistency_ratio > ACCEPTABLE_RATIO else None,
        }
        for subject, found in compared
    ]
    note = f"A consistency ratio up to {ACCEPTABLE_RATIO} is acceptable."
    return Table("consistency", "Consistency", DataFrame(rows).dropna(axis=1, how="all"), note)


def solve(request: Request) -> Result:
    comparisons = request.tables["comparisons"]
    rule = request.options["priority"]
    weighting = weigh(request.tables.get("criteria"), comparisons, rule, request.monitor)
    if not weighting.compared:
        raise InputError(
            "No two criteria are compared.",
            "Add a row with two criteria and their ratio. Alternatives are compared in rank.",
            source=comparisons.attrs.get("source"),
        )
    if weighting.judged:
        request.monitor.note("The comparisons of alternatives play no part in the weights.")
    weights, ratio = weighting.weights, weighting.consistency_ratio
    by_weight = sorted(weights, key=lambda name: (-round(weights[name], 12), name))
    verdict = "consistent enough" if ratio <= ACCEPTABLE_RATIO else "inconsistent"
    tables = (weights_table(weighting), consistency_table(weighting, {}))
    bars = (("weight", tuple(100 * weights[name] for name in by_weight)),)
    return Result(
        "Weights from pairwise comparisons",
        f"The comparisons are {verdict}.",
        figures=(Figure("Criteria", len(weights)), Figure("Largest consistency ratio", ratio)),
        tables=tuple(replace(table, headline=True) for table in tables),
        charts=(BarChart("Weights", tuple(by_weight), bars, "weight, %"),),
        data={
            "weights": weights,
            "group_weights": weighting.group_weights,
            "consistency_ratio": ratio,
            "groups": [_described(group, found) for group, found in weighting.compared.items()],
        },
    )


def _described(group: str, found: Priorities) -> dict[str, object]:
    return {
        "group": group or None,
        "weights": dict(zip(found.names, found.weights.tolist(), strict=True)),
        "lambda": found.eigenvalue,
        "consistency_index": found.consistency_index,
        "consistency_ratio": found.consistency_ratio,
        "missing_pairs": found.missing,
        "worst": asdict(found.worst) if found.worst else None,
    }


ANALYSIS = Analysis(
    "weights",
    "Weights from comparisons",
    "Turn pairwise comparisons of criteria into weights (AHP), and check their consistency.",
    (Input(COMPARISONS, required=True, positional=True), Input(CRITERIA)),
    (PRIORITY,),
    solve,
    examples=("comparisons.csv --criteria criteria.csv",),
)
