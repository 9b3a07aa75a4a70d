"""Service areas of many customers."""

import numpy as np
import shapely

from geoplan.travel import territories


def test_every_customer_lies_in_its_own_area_though_few_become_seeds_at_a_time(monkeypatch):
    monkeypatch.setattr(territories, "_SEEDS_AT_ONCE", 20)
    random = np.random.default_rng(0)
    customers, sites = random.random((3000, 2)), random.random((6, 2))
    handicaps = random.uniform(0, 0.2, 6)
    owners = (np.linalg.norm(customers[:, None] - sites, axis=2) + handicaps).argmin(axis=1)
    areas = np.array(territories.straight_areas(customers, sites, owners, None, on_globe=False))
    assert shapely.intersects_xy(areas[owners], *customers.T).all()
