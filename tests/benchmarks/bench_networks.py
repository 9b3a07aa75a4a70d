"""The three network models: at the size of their examples, and with ten times the customers.

Each run starts from tables in a fresh process and ends with the whole result.
"""

from geoplan.analyses import get_analysis
from geoplan.network.waste import analysis as waste
from geoplan.network.waste.formulation import WasteMilp
from geoplan.solver import Search
from geoplan.solver.milp import solve_milp
from tests.benchmarks.measure import Row, in_fresh_process, timed
from tests.tools import make_network_examples as examples

CUSTOMERS = {"distribution": 39, "returns": 18, "waste": 10}
SEEDS = (1, 2, 3)


def design(name, tables, options):
    return get_analysis(f"design {name}").run(tables, options).to_dict()


def proven_seconds(name, options, seed=1):
    tables = getattr(examples, name)(seed=seed)
    answer, seconds, _ = in_fresh_process(design, name, tables, options)
    assert answer["status"] == "optimal" and answer.get("complete", True)
    return answer, seconds


def whole_waste_milp():
    problem = waste.read(waste.ANALYSIS.request(examples.waste())).problem
    model = WasteMilp(problem).programme.linked()
    return solve_milp(model, Search(time_limit=120))


def run():
    fronts = [proven_seconds("distribution", {"pareto": True}, seed) for seed in SEEDS]
    plans = len(fronts[0][0]["front"])
    yield Row(f"Complete 49 × 39 front ({plans} plans)", fronts[0][1], "s", at_most=10)
    yield Row("The same, slowest of 3 seeds", max(s for _, s in fronts), "s", at_most=10)

    wastes = [proven_seconds("waste", {}, seed) for seed in SEEDS]
    yield Row("Waste, 25 facilities and 10 products, proven", wastes[0][1], "s", at_most=10)
    yield Row("The same, slowest of 3 seeds", max(s for _, s in wastes), "s", at_most=10)
    whole, seconds = timed(whole_waste_milp)
    assert abs(whole.objective / wastes[0][0]["objective"] - 1) <= 2e-4
    yield Row("The same model solved whole by HiGHS takes", seconds / wastes[0][1], "× as long")

    sweep, seconds = proven_seconds("returns", {"sweep": True})
    assert sum(len(plan["weights"]) for plan in sweep["front"]) == 171
    yield Row("171-weight sweep of Kraków, proven", seconds, "s", at_most=60)

    for name, count in CUSTOMERS.items():
        tables = getattr(examples, name)(10 * count)
        answer, seconds, peak = in_fresh_process(design, name, tables, {"gap": 0.01})
        label = f"{name.capitalize()}, {10 * count} customers"
        yield Row(f"{label}: least cost", seconds, "s", at_most=60)
        yield Row(f"{label}: gap", 100 * answer["gap"], "%", at_most=1)
        yield Row(f"{label}: peak memory", peak, "MB", at_most=2000)
