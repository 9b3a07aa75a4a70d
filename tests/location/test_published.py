import pandas as pd
import pytest

from geoplan.location import fixed_cost, max_cover, p_center, p_median, set_cover
from tests.location import instances
from tests.shared_data import shared_file


@pytest.fixture(scope="module")
def san_francisco():
    folder = shared_file("san-francisco")
    pairs = pd.read_csv(next(folder.glob("*network_distance*")), dtype={"DestinationName": str})
    tracts = pd.read_csv(next(folder.glob("*demand*")), dtype={"NAME": str})
    costs = pairs.pivot(index="DestinationName", columns="name", values="distance")
    return costs, tracts.set_index("NAME")["POP2000"]


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_san_francisco(san_francisco, method):
    costs, people = san_francisco
    plans = [
        (p_median(costs, 4, people, method=method), 2_848_268_129.7145),
        (max_cover(costs, 4, 5000, people, method=method), 875_247),
        (set_cover(costs, 5000, method=method), 8),
        (set_cover(costs, 8000, method=method), 3),
    ]
    for plan, expected in plans:
        assert plan.status == "optimal"
        assert plan.objective == pytest.approx(expected, abs=1e-3)
        assert set(plan.open_sites) <= set(costs.columns)


def test_san_francisco_p_center(san_francisco):
    costs, people = san_francisco
    plan = p_center(costs, 4, people)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(7403.0638, abs=1e-4))


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_cap41(method):
    case = instances.cap("cap41")
    limits = {"capacities": case.capacity, "loads": case.demand, "split": True}
    plan = fixed_cost(case.costs, case.fixed_costs, method=method, **limits)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(case.optimum, abs=0.01))


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_cap71(method):
    case = instances.uncap("cap71")
    plan = fixed_cost(case.costs, case.fixed_costs, method=method)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(case.optimum, abs=0.01))


def test_pmed1():
    case = instances.pmed(1)
    median, center = p_median(case.distances, case.p), p_center(case.distances, case.p)
    assert (median.status, median.objective, median.gap) == ("optimal", case.median, 0)
    assert (center.status, center.objective, center.gap) == ("optimal", case.center, 0)


def test_pmedcap01():
    case = instances.pmedcap(1)
    plan = p_median(case.distances, case.p, capacities=case.capacity, loads=case.demand)
    assert (plan.status, plan.objective) == ("optimal", case.optimum)
