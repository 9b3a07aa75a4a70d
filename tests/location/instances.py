"""Readers for the public location instances and their published optima.

Every matrix is customers × sites. A reader skips the test where the data is absent.
"""

import csv
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from tests.shared_data import shared_file


class Graph(NamedTuple):
    """Every node is a customer of weight 1 and a site."""

    distances: np.ndarray
    p: int
    median: float
    center: float


class Warehouses(NamedTuple):
    """`costs` is for serving all of a customer's demand, so it takes weights of 1."""

    name: str
    costs: np.ndarray
    demand: np.ndarray
    capacity: np.ndarray | None
    fixed_costs: np.ndarray
    optimum: float


class CapacitatedMedian(NamedTuple):
    """Distances are not weighted by demand, and a customer has one site."""

    distances: np.ndarray
    demand: np.ndarray
    capacity: float
    p: int
    optimum: float


def _rows(name):
    with shared_file(name).open(newline="") as file:
        return list(csv.DictReader(file))


def _listed(name, instance):
    lines = (line.split() for line in shared_file(name).read_text().splitlines())
    return next(float(words[1]) for words in lines if words[:1] == [instance])


def pmed(number):
    """OR-Library's pmed1 to pmed40. Of a repeated edge the last cost counts."""
    name = f"pmed{number}"
    header, *edges = np.loadtxt(shared_file(f"pmed/{name}.txt"), dtype=int).tolist()
    lengths = np.zeros((header[0], header[0]))
    for first, second, cost in edges:
        lengths[first - 1, second - 1] = lengths[second - 1, first - 1] = cost
    optima = (_listed(f"pmed/{file}.txt", name) for file in ("pmedopt", "pcenter_opt"))
    return Graph(shortest_path(lengths), header[2], *optima)


def _warehouses(file, capacity):
    """(costs, demand, capacities, fixed costs); `capacity` stands in for that word."""
    numbers = np.array(shared_file(file).read_text().replace("capacity", capacity).split(), float)
    sites, customers = int(numbers[0]), int(numbers[1])
    per_site = numbers[2 : 2 + 2 * sites].reshape(sites, 2)
    per_customer = numbers[2 + 2 * sites :].reshape(customers, sites + 1)
    return per_customer[:, 1:].copy(), per_customer[:, 0], per_site[:, 0], per_site[:, 1]


def cap_names():
    """The 37 numbered instances, then the 12 large ones, named like `capa-8000`."""
    return [_cap_name(row) for row in _rows("cap/capopt.csv")]


def _cap_name(row):
    return "-".join(filter(None, (row["instance"], row["capacity_override"])))


def cap(name):
    """A capacitated warehouse instance, whose demand may be split."""
    row = next(row for row in _rows("cap/capopt.csv") if _cap_name(row) == name)
    tables = _warehouses(f"cap/{row['instance']}.txt", row["capacity_override"])
    return Warehouses(name, *tables, float(row["optimum"]))


def uncap_names():
    return [row["instance"] for row in _rows("uncap/uncapopt.csv")]


def uncap(name):
    """An uncapacitated warehouse instance. Its optimum is printed to about 0.01."""
    row = next(row for row in _rows("uncap/uncapopt.csv") if row["instance"] == name)
    costs, demand, _, fixed_costs = _warehouses(f"uncap/{row['file']}", "0")
    return Warehouses(name, costs, demand, None, fixed_costs, float(row["optimum"]))


def pmedcap(number):
    """OR-Library's pmedcap 1 to 20."""
    numbers = np.array(shared_file(f"pmedcap/pmedcap{number:02}.txt").read_text().split(), float)
    _, best, _, p, capacity = numbers[:5].tolist()
    nodes = numbers[5:].reshape(-1, 4)
    return CapacitatedMedian(rounded_down(nodes[:, 1:3]), nodes[:, 3], capacity, int(p), best)


def tsplib(name):
    """The points, as rows of (x, y)."""
    text = shared_file(f"tsplib/{name}.tsp").read_text()
    numbers = text.split("NODE_COORD_SECTION")[1].replace("EOF", "").split()
    return np.array(numbers, float).reshape(-1, 3)[:, 1:]


def rounded_down(points):
    """The whole-number distances that the published optima use."""
    distances = cdist(points, points)
    return np.floor(distances, out=distances)


def tsplib_optima(name):
    """The proven p-median optimum for each listed p."""
    rows = (row for row in _rows("tsplib/pmedian_opt.csv") if row["instance"] == name)
    return {int(row["p"]): float(row["value"]) for row in rows if row["status"] == "optimal"}


def p654_best():
    """The best known cost of p free centres, for each listed p."""
    return {int(row["p"]): float(row["value"]) for row in _rows("tsplib/weber_p654_best.csv")}
