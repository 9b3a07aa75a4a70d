"""The public CVRPLIB files, and small random problems."""

import numpy as np
import vrplib

BEST_KNOWN = {"A-n32-k5": 784, "X-n101-k25": 27_591, "X-n200-k36": 58_578}


def read_cvrp(path):
    """(distances rounded as CVRPLIB asks, loads, capacity)."""
    instance = vrplib.read_instance(path)
    return np.rint(instance["edge_weight"]), instance["demand"][1:], instance["capacity"]
