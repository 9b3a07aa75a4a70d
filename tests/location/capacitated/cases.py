"""Random problems with lumpy loads and tight capacities."""

import numpy as np
from scipy.spatial.distance import cdist

from geoplan.location.from_arrays import make_problem


def lumpy_problem(model, seed, *, split=False, customers=18, sites=7, p=3, plain=False):
    """Unless `plain`, most also have statuses, unreachable pairs or loads unlike their demand."""
    random = np.random.default_rng([seed, customers])

    def sometimes():
        return not plain and random.random() < 0.3

    towns = random.random((4, 2))
    points = towns[random.integers(0, 4, customers)] + random.normal(0, 0.12, (customers, 2))
    distances = 100 * cdist(points, points[:sites] + random.normal(0, 0.02, (sites, 2)))
    if sometimes():
        distances = np.round(distances / 5) * 5
    if sometimes():
        distances[random.random(distances.shape) < 0.15] = np.inf
    demand = np.ceil(4 * np.minimum(random.pareto(1.2, customers) + 1, customers / p))
    loads = random.permutation(demand) if sometimes() else demand.copy()
    if sometimes():
        loads[0], demand[1] = 0, 0
    room = random.uniform(1.0, 1.2) if model != "max-cover" else random.uniform(0.7, 1.3)
    spread = random.uniform(0.8, 1.2, sites) if plain or random.random() < 0.5 else 1.0
    capacities = np.ceil(np.ones(sites) * spread * room * loads.sum() / p)
    if sometimes():
        loads, capacities = loads / 10, capacities / 10
    if sometimes():
        capacities[2] = 0 if sometimes() else np.inf
    settings = {"weights": demand, "loads": loads, "capacities": capacities, "split": split}
    if model not in ("fixed-cost", "set-cover") or (model == "fixed-cost" and sometimes()):
        settings["p"] = p
    if model == "fixed-cost" or (model == "set-cover" and sometimes()):
        settings["fixed_costs"] = np.round(random.uniform(3, 9, sites) * demand.sum())
    if "cover" in model:
        settings["radius"] = 25 if model == "max-cover" else 50
    if sometimes():
        settings["statuses"] = {0: "required", 1: "forbidden"}
    if sometimes():
        settings["max_distance"] = 60
    return make_problem(model, distances, **settings)
