"""The ranking itself as a result: quick enough to follow a slider."""

from __future__ import annotations

from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.ranking import Ranking
from geoplan.ranking.cells import texts
from geoplan.ranking.from_request import Instance
from geoplan.ranking.methods.electre3 import ElectreRanking
from geoplan.ranking.methods.zero_unitarization import MuzRanking
from geoplan.ranking.ranks import ScoredRanking
from geoplan.results import BarChart, Chart, Figure, GraphChart, Layer, Result, Table
from geoplan.results.frames import records, with_columns
from geoplan.results.layers import (
    labelled_layer,
)
from geoplan.solver.proof import Cause, Proof
from geoplan.wording import format_number, listed

MOST_CHARTED = 30


def answer(instance: Instance) -> Result:
    ranking, problem = instance.ranking, instance.problem
    title = f"Ranking: {instance.method_title}"
    dropped = DataFrame([out[:2] for out in problem.dropped], columns=["id", "reason"])
    tables = [Table("dropped", "Dropped before ranking", _named(instance, dropped), headline=True)]
    data: dict[str, Any] = {
        "method": instance.method,
        "ranking": [],
        "dropped": [out._asdict() for out in problem.dropped],
    }
    if ranking is None:
        causes = [Cause(f'"{o.id}": {o.reason}.', "alternatives", (o.id,)) for o in problem.dropped]
        head = Cause("Every alternative is dropped, so none is left to rank.")
        proof, layers = Proof("infeasible"), _layers(instance, None, dropped)
        return Result(title, "", proof, (), tuple(tables), layers, (), (head, *causes[:20]), data)

    ranked, labels = _ranked(ranking), instance.labels(problem.ids)
    data["ranking"] = _records(instance, ranked)
    data["weights"] = dict(zip(problem.names, ranking.problem.weights.tolist(), strict=True))
    note = ""
    if isinstance(ranking, ElectreRanking):
        note = (
            "ELECTRE III gives no score. The rank is 1 + the number strictly above, so a lower "
            "rank alone does not mean beaten: some pairs are incomparable."
        )
        ranked = ranked.assign(incomparable_with=_incomparable_with(ranking, labels))
    shown = _named(instance, ranked.dropna(axis=1, how="all"))
    tables = [Table("ranking", "Ranking", shown, note, headline=True), *tables[: len(dropped)]]
    winners = instance.labels(ranking.winners)
    figures = [Figure("First", listed(winners, 3)), Figure("Alternatives", len(problem.ids))]
    return Result(
        title,
        _summary(ranking, labels, winners),
        figures=(*figures, *[Figure("Dropped", len(dropped))][: len(dropped)]),
        tables=tuple(tables),
        layers=_layers(instance, ranked, dropped),
        charts=(_chart(ranking, labels),),
        data=data,
        credits=instance.candidates.travel.credits if instance.candidates.travel else (),
    )


def _ranked(ranking: Ranking) -> DataFrame:
    columns: dict[str, Any] = {"id": ranking.problem.ids, "rank": ranking.ranks, "score": np.nan}
    if isinstance(ranking, ScoredRanking):
        columns["score"] = ranking.scores
    if isinstance(ranking, MuzRanking):
        columns["class"] = ranking.classes
    return DataFrame(columns).take(ranking.order).reset_index(drop=True)


def _records(instance: Instance, ranked: DataFrame) -> list[dict[str, Any]]:
    measures = _rows_of(instance, ranked)[list(instance.candidates.measured)]
    return records(ranked.join(measures.reset_index(drop=True)))


def _named(instance: Instance, frame: DataFrame) -> DataFrame:
    ids = frame["id"].tolist()
    if instance.labels(ids) == ids:
        return frame
    return frame.assign(name=instance.labels(ids))[["id", "name", *frame.columns[1:]]]


def _incomparable_with(ranking: ElectreRanking, labels: list[str]) -> list[str]:
    names, order = np.array(labels, dtype=object), ranking.order
    apart = ~(ranking.preorder.at_least | ranking.preorder.at_least.T)
    return [listed(names[order[apart[row, order]]].tolist(), 8) for row in order]


def _summary(ranking: Ranking, labels: list[str], winners: list[str]) -> str:
    count = len(labels)
    if count == 1:
        return f"{labels[0]} is the only alternative left."
    if isinstance(ranking, ElectreRanking):
        pairs = len(ranking.preorder.incomparable)
        rest = f" Incomparable pairs: {pairs:,}." if pairs else ""
        if len(winners) == 1:
            return f"{winners[0]} comes first of {count:,}.{rest}"
        first = np.flatnonzero(ranking.ranks == 1)
        tied = ranking.preorder.at_least[np.ix_(first, first)].all()
        how = "they tie" if tied else "the method cannot choose between them"
        return f"Nothing ranks above {listed(winners)}: {how}.{rest}"
    assert isinstance(ranking, ScoredRanking)
    best, second = ranking.order[:2]
    scores = [format_number(float(ranking.scores[row])) for row in (best, second)]
    if len(winners) > 1:
        return f"{listed(winners)} tie for first place, with a score of {scores[0]}."
    return (
        f"{labels[best]} comes first of {count:,} with a score of {scores[0]}, "
        f"ahead of {labels[second]} with {scores[1]}."
    )


def _chart(ranking: Ranking, labels: list[str]) -> Chart:
    if isinstance(ranking, ElectreRanking):
        nodes, levels, edges = ranking.preorder.graph()
        boxes = tuple(", ".join(sorted(labels[row] for row in node)) for node in nodes)
        title = "An arrow means above; no path means incomparable"
        return GraphChart(title, boxes, tuple(levels), tuple(edges))
    assert isinstance(ranking, ScoredRanking)
    top = ranking.order[:MOST_CHARTED]
    parts = map(tuple, ranking.contributions[top].T.tolist())
    title = "What each criterion adds to the score"
    title += f", for the first {len(top)}" if len(top) < len(labels) else ""
    series = tuple(zip(ranking.problem.names, parts, strict=True))
    return BarChart(title, tuple(labels[row] for row in top), series, "score", stacked=True)


def _rows_of(instance: Instance, wanted: DataFrame) -> DataFrame:
    frame = instance.candidates.frame
    position = {name: row for row, name in enumerate(texts(frame, "id"))}
    return frame.take([position[name] for name in wanted["id"].tolist()])


def _layers(instance: Instance, ranked: DataFrame | None, dropped: DataFrame) -> tuple[Layer, ...]:
    def joined(ours: DataFrame) -> GeoDataFrame:
        columns = {name: ours[name].to_numpy() for name in ours.columns[1:]}
        frame = with_columns(_rows_of(instance, ours), columns)
        if (unplaced := frame.geometry.isna()).any():
            names = listed(frame["id"][unplaced].tolist())
            instance.request.monitor.warn(f"Missing from the map, for lack of a place: {names}.")
            frame = frame[~unplaced]
        return frame[["id", *columns, *(c for c in frame if c != "id" and c not in columns)]]

    layers = []
    customers, demand = instance.request.tables.get("customers"), instance.candidates.demand
    if not isinstance(instance.candidates.frame, GeoDataFrame):
        return ()
    if isinstance(customers, GeoDataFrame):
        served = customers[["id", customers.geometry.name]].assign(demand=demand)
        layers.append(
            Layer("customers", "Customers", "customers", served, size="demand", table="customers")
        )
    if len(dropped):
        out = joined(dropped)
        layers.append(labelled_layer("dropped", "Dropped", "candidates", out, table="alternatives"))
    if ranked is not None:
        # With no score, the rank turned round shades the sites, so that darker is still better.
        shade = "score" if ranked["score"].notna().all() else "standing"
        extra = {"standing": len(ranked) + 1 - ranked["rank"]} if shade == "standing" else {}
        label = ranked["rank"].astype(str) + ". " + instance.labels(ranked["id"])
        sites = joined(ranked.assign(**extra, rank_label=label))
        layers.append(
            Layer(
                "sites", "Ranked", "sites", sites, "rank_label", shade=shade, table="alternatives"
            )
        )
    return tuple(layers)
