"""Clusters of customers, rows at one place, and work carried from solve to solve."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from geoplan.location.lagrangian import aggregation
from geoplan.location.lagrangian.clusters import merge_equal_places
from geoplan.location.lagrangian.warm_start import WarmStart
from geoplan.solver import Search
from geoplan.travel.sources import StraightDistances
from tests.location.lagrangian.cases import Case, LooseSource, hard_case


def placed_case(seed, customers=120, sites=9):
    """On a plane or across the antimeridian, with shared places, statuses and a longest trip."""
    random = np.random.default_rng(seed)
    places = random.uniform((170, 40), (190, 80), (customers + sites, 2))
    places[:, 0] = (places[:, 0] + 180) % 360 - 180 if seed % 2 else places[:, 0]
    places[: customers // 6] = places[random.integers(0, len(places), customers // 6)]
    source = StraightDistances(places[:customers], places[customers:], bool(seed % 2), 0.7)
    distances = source.block(np.arange(customers), np.arange(sites))
    weights = random.lognormal(0, random.choice([0, 2]), customers) * (
        random.random(customers) < 0.8
    )
    p = None if seed % 3 == 0 else int(random.integers(2, 5))
    rent = weights @ distances.mean(axis=1) * random.choice([0.01, 0.1]) * (seed % 3 < 2)
    status = random.choice(3, sites, p=[0.7, 0.15, 0.15] if seed % 5 < 2 else [1, 0, 0])
    limit = np.quantile(distances, random.uniform(0.4, 0.9)) if seed % 7 < 3 else math.inf
    rents = rent * random.uniform(0.5, 1, sites)
    return Case(distances, weights, p, rents, status == 1, status != 2, limit), source


@pytest.mark.parametrize("gap", [0, 0.02, 0.3])
def test_no_bound_from_clusters_passes_the_optimum(gap, monkeypatch):
    for name, value in [("MOST_ENTRIES", 0), ("FIRST_ENTRIES", 0), ("NEIGHBOURHOOD", 20)]:
        monkeypatch.setattr(aggregation, name, value)
    bounds, bound = [], aggregation._bound
    monkeypatch.setattr(
        aggregation, "_bound", lambda job, *rest: (bound(job, *rest), bounds.append(job.bound))
    )
    shares = []
    for seed in range(40):
        (case, source), bounds[:] = placed_case(seed), []
        optimum, found = case.by_brute_force(), case.solve(Search(gap), distances=source)
        assert found.infeasible == math.isinf(optimum)
        if not found.infeasible:
            assert max([found.bound, *bounds]) <= optimum * (1 + 1e-12)
            assert found.objective == pytest.approx(case.cost_of(found.open_sites))
            assert found.objective * (1 - gap - 1e-8) <= found.bound
            shares += [each / optimum for each in bounds[-1:]]
    assert len(shares) > 20 and np.median(shares) > 0.9


@pytest.mark.parametrize("seed", range(6))
def test_no_site_within_the_distance_is_left_out(seed):
    case, source = placed_case(seed, sites=200)
    rows = np.argsort(case.distances[:, 0])[: 1 + 2 * seed]
    for distance in np.sort(case.distances[rows].min(axis=0))[:60:7]:
        near = source.sites_within(rows, distance)
        assert set(np.flatnonzero(case.distances[rows].min(axis=0) <= distance)) <= set(near)
        assert len(near) < 200


def test_rows_at_one_place_become_one():
    places = np.array([[0.0, 1], [1, 0], [0, 1], [0, 1 + 1e-12]])
    source, weights = merge_equal_places(
        StraightDistances(places, places, False, 1), np.arange(4.0)
    )
    assert source.customers.tolist() == [[0, 1], [0, 1 + 1e-12], [1, 0]]
    assert weights.tolist() == [2, 3, 1]


def test_a_warm_start_measures_nothing_twice_and_changes_no_optimum():
    case, warm = hard_case(1, 14, 2), WarmStart()
    source = LooseSource(case.distances)
    case.solve(distances=source, warm=warm)
    without_first = np.arange(14) > 0
    for changes, is_like in [
        ({"p": 3}, True),
        ({"weights": np.arange(14.0)}, False),
        ({"max_distance": 0.15}, False),
        ({"allowed": without_first}, True),
    ]:
        other, source.pairs_read = replace(case, **changes), 0
        found = other.solve(distances=source, warm=warm)
        assert found.objective == pytest.approx(other.by_brute_force())
        assert (source.pairs_read == 0) == is_like
    assert len(pickle.dumps(warm)) < 200
