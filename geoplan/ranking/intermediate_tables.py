"""Each method's intermediate tables, so that a ranking can be followed by hand."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pandas import DataFrame

from geoplan.analyses.demand_options import transport_label
from geoplan.arrays import Floats
from geoplan.ranking import Ranking
from geoplan.ranking.from_request import Instance
from geoplan.ranking.methods.electre3 import ElectreRanking
from geoplan.ranking.methods.fuzzy_saw import FuzzyRanking
from geoplan.ranking.methods.promethee2 import PrometheeRanking
from geoplan.ranking.methods.topsis import TopsisRanking
from geoplan.ranking.ranks import AdditiveRanking, ScoredRanking
from geoplan.ranking.result_tables import grid
from geoplan.ranking.weights.analysis import consistency_table, weights_table
from geoplan.results import Result, Table

# A table of pairs beyond this is of no use to a reader, and slow to write.
MOST_FOR_PAIRS = 200
_MOST_SIDE_BY_SIDE = 6
_CORNERS = ("f0", "f1", "g1", "g0")


def with_intermediate_tables(result: Result, instance: Instance, ranking: Ranking) -> Result:
    tables, data = [*result.tables], dict(result.data)
    if measured := list(instance.candidates.measured):
        ids = [record["id"] for record in data["ranking"]]
        frame = instance.candidates.frame.set_index("id").loc[ids, measured].reset_index()
        unit = instance.candidates.travel.unit if instance.candidates.travel else ""
        headings = {"transport_cost": transport_label(instance.request, unit)}
        title = "Measured from the customers"
        tables.insert(1, Table("measures", title, frame, headline=True, headings=headings))
    if not instance.request.options["unweighted"]:
        tables.append(weights_table(instance.weighting))
    if compared := [*instance.weighting.compared.values(), *instance.judged.values()]:
        tables.append(consistency_table(instance.weighting, instance.judged))
        data["consistency_ratio"] = max(each.consistency_ratio for each in compared)
    tables += _by_alternative(ranking)
    if isinstance(ranking, FuzzyRanking):
        corners = ranking.fuzzy_scores[ranking.order].tolist()
        pairs = zip(data["ranking"], corners, strict=True)
        data["ranking"] = [{**record, "fuzzy_score": number} for record, number in pairs]
    if isinstance(ranking, ElectreRanking):
        tables += _outranking_tables(ranking)
        data.update(_outranking_data(ranking))
    return replace(result, tables=tuple(tables), data=data)


def _by_alternative(ranking: Ranking) -> Iterator[Table]:
    problem = ranking.problem
    ids = [problem.ids[row] for row in ranking.order]

    def table(name: str, title: str, values: Floats, columns: Any = problem.names) -> Table:
        return Table(name, title, grid(ids, columns, values[ranking.order]))

    values = table("values", "Values on each criterion", problem.values)
    yield replace(values, headline=len(problem.names) <= _MOST_SIDE_BY_SIDE)
    if isinstance(ranking, PrometheeRanking):
        flows = np.column_stack([ranking.positive_flows, ranking.negative_flows, ranking.scores])
        yield table("flows", "Outranking flows", flows, ("positive", "negative", "net"))
        yield table("normalised", "Net flow on each criterion", ranking.normalised)
    elif isinstance(ranking, AdditiveRanking | TopsisRanking):
        yield table("normalised", "Normalised values, before weighting", ranking.normalised)
    if isinstance(ranking, TopsisRanking):
        apart = np.column_stack([ranking.to_ideal, ranking.to_worst])
        yield table("separations", "Weighted distances", apart, ("to_ideal", "to_worst"))
    if isinstance(ranking, FuzzyRanking):
        columns = [f"{name} {corner}" for name in problem.names for corner in _CORNERS]
        flat = ranking.normalised.reshape(len(ids), -1)
        yield table("normalised", "Normalised fuzzy numbers, before weighting", flat, columns)
        yield table("fuzzy_scores", "Fuzzy scores", ranking.fuzzy_scores, _CORNERS)
    if isinstance(ranking, ScoredRanking):
        yield table("contributions", "What each criterion adds", ranking.contributions)


def _outranking_tables(ranking: ElectreRanking) -> Iterator[Table]:
    ids, preorder = ranking.problem.ids, ranking.preorder
    classes = {"descending": preorder.descending + 1, "ascending": preorder.ascending + 1}
    frame = DataFrame({"id": ids, **classes}).take(ranking.order)
    yield Table("distillations", "Class in each distillation", frame, "Class 1 is the best.")
    if len(ids) > MOST_FOR_PAIRS:
        return
    note = "That the row's alternative is at least as good as the column's."
    yield Table("concordance", "Concordance", grid(ids, ids, ranking.concordance), note)
    yield Table("credibility", "Credibility", grid(ids, ids, ranking.credibility), note)
    ahead, behind = preorder.at_least, preorder.at_least.T
    words = np.select([ahead & behind, ahead, behind], ["tied", "above", "below"], "incomparable")
    yield Table("relations", "The row against the column", grid(ids, ids, words))


def _outranking_data(ranking: ElectreRanking) -> dict[str, Any]:
    return {
        "alternatives": list(ranking.problem.ids),
        "credibility": ranking.credibility.tolist(),
        "descending": ranking.descending,
        "ascending": ranking.ascending,
        "incomparable": [list(pair) for pair in ranking.incomparable],
    }
