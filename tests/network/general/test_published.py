"""The cases whose optima come from a separate plain MILP, and the other models restated."""

import numpy as np
import pandas as pd
import pytest

from tests.network.general.studies import case, design, table
from tests.shared_data import CASES
from tests.solver.hard_numbers import seeds


def opened(result):
    return {site["id"] for site in result.data["sites"]}


@pytest.mark.parametrize(
    ("name", "cost", "sites"),
    [
        ("network-simple", 686_511.7378, "P1 P2 P3 D1 D3 D6 D8 D9 D10"),
        ("network-loop", 94_645.0748, "G1 P1 S2 S3 S5 S6 S7 T2"),
    ],
)
def test_the_least_cost(name, cost, sites):
    result = design(case(name))
    assert (result.proof.status, opened(result)) == ("optimal", set(sites.split()))
    assert result.proof.objective == pytest.approx(cost, abs=1e-4)


def test_the_full_case_opens_a_depot_late():
    result = design(case("network-full"))
    assert result.proof.status == "optimal"
    assert result.proof.objective == pytest.approx(500_269.6907, abs=1e-4)
    assert opened(result) == {"S1", "S2", "P1", "P2", "D1", "D2", "D5", "D6"}
    assert result.summary.startswith("Depots: keep D1 and D2; open D6; open D5 in 2029.")
    changes = result.table("changes")[["period", "change", "id"]]
    assert changes.to_numpy().tolist() == [["2027", "opens", "D6"], ["2029", "opens", "D5"]]


@pytest.mark.parametrize(
    ("objective", "best", "digits"), [("co2", 136_214.8330, 4), ("service", 0.704750, 6)]
)
def test_the_full_cases_other_objectives(objective, best, digits):
    result = design(case("network-full"), objective=objective)
    assert (result.proof.status, round(result.proof.objective, digits)) == ("optimal", best)


def waste_restated(waste):
    """A plant's waste is a by-product, sorting makes residue, and a landfill turns that back."""
    demand, plants = waste["demand"], waste["plant_products"].rename(columns={"plant": "site"})
    sorting, landfills, rates = (
        waste["sorting_products"],
        waste["landfill_products"],
        waste["rates"],
    )
    left = 1 - sorting["recovered_share"]

    def rows(source, product="", used=None, **columns):
        inputs = {"input": source["product"] + used} if used else {}
        return pd.DataFrame(
            {"site": source["site"], "product": source["product"] + product, **inputs, **columns}
        )

    kinds = np.select(
        [rates["destination"] == "customers", rates["origin"] == "sorting"],
        ["", " residue"],
        " waste",
    )
    tiers = [waste[tier].assign(group=tier) for tier in ("plants", "sorting", "landfills")]
    output = np.minimum(plants["capacity"], plants["max_waste"] / plants["waste_share"])
    return {
        "sites": pd.concat(tiers, ignore_index=True),
        "customers": waste["customers"],
        "demand": demand.drop(columns="waste_share"),
        "returns": demand.assign(
            product=demand["product"] + " waste",
            quantity=demand["quantity"] * demand["waste_share"],
        ),
        "lanes": rates.assign(product=rates["product"] + kinds),
        "supply": pd.concat(
            [
                rows(plants, capacity=output),
                rows(sorting, " residue", capacity=sorting["capacity"] * left),
                rows(landfills, " waste"),
            ]
        ),
        "recipes": pd.concat(
            [
                rows(plants, "", " waste", quantity=-plants["waste_share"]),
                rows(sorting, " residue", " waste", quantity=1 / left),
                rows(landfills, " waste", " residue", quantity=1),
            ]
        ),
        "disposal": rows(landfills, " waste", capacity=landfills["capacity"]),
    }


def test_the_waste_case_restated():
    result = design(waste_restated(case("waste")))
    assert result.proof.objective == pytest.approx(245_682.4621, abs=1e-4)
    assert opened(result) == {"P2", "P5", "P6", "S2", "S3", "L1", "L4", "L5"}


@pytest.mark.parametrize("seed", seeds(1))
def test_it_agrees_with_design_waste(seed):
    rng, waste = np.random.default_rng(seed), case("waste")
    waste = {
        name: own[own["product"] != "G3"] if "product" in own else own
        for name, own in waste.items()
    }
    for name, column in (("demand", "quantity"), ("rates", "rate"), ("sorting", "fixed_cost")):
        waste[name] = waste[name].assign(
            **{column: waste[name][column] * rng.uniform(0.2, 1.1, len(waste[name]))}
        )
    special = design(waste, "design waste", gap=0).proof
    assert design(waste_restated(waste), gap=0).proof.objective == pytest.approx(
        special.objective, rel=1e-7
    )


@pytest.mark.parametrize("seed", seeds(4))
def test_it_agrees_with_locate(seed):
    rng, split, count = np.random.default_rng(seed), seed % 2 == 1, 3 if seed < 2 else None

    def places(prefix, size, **columns):
        x, y = rng.uniform(0, 100, (2, size))
        return pd.DataFrame(
            {"id": [f"{prefix}{n}" for n in range(size)], "x": x, "y": y, **columns}
        )

    customers = places("C", 12, demand=rng.integers(1, 30, 12))
    sites = places("S", 5, fixed_cost=rng.integers(200, 900, 5), capacity=rng.integers(60, 100, 5))
    options = {"model": "fixed-cost", "open": count, "split": split, "rate": 0.7, "gap": 0}
    special = design({"customers": customers, "sites": sites}, "locate", **options)
    rules = ("sites", count, count, None), ("customers", None, None, "no" if split else "yes")
    general = {
        "customers": customers,
        "sites": sites,
        "supply": table("site", ("sites",)),
        "lanes": table("origin destination rate", ("sites", "customers", 0.7)),
        "groups": table("group min_open max_open single_source", *rules),
    }
    assert design(general, gap=0).proof.objective == pytest.approx(
        special.proof.objective, rel=1e-7
    )


@pytest.mark.parametrize(
    ("inbound", "today", "best"), [(0, 462_218, 413_291), (0.2, 534_120, 431_204)]
)
def test_the_orders_case_with_and_without_transfers(inbound, today, best):
    customers = pd.read_csv(CASES / "orders" / "true_places.csv").eval("demand = kg / 1000")
    own = table(
        "id lon lat group status fixed_cost",
        ("Warszawa DC", 20.9226, 52.1579, "depots", "existing", 90_000),
        ("Gdańsk DC", 18.6517, 54.2589, "depots", "existing", 70_000),
        ("Płock works", 19.6758, 52.5555, "factories", "required", 0),
        ("Opole works", 17.9413, 50.6637, "factories", "required", 0),
    )
    new = customers[["lon", "lat"]].assign(
        id="At " + customers["id"], group="depots", fixed_cost=80_000
    )
    study = {
        "sites": pd.concat([own, new], ignore_index=True),
        "customers": customers,
        "supply": table("site", ("factories",)),
        "lanes": table(
            "origin destination rate",
            ("factories", "depots", inbound),
            ("depots", "customers", 0.6),
        ),
        "groups": table("group max_open", ("depots", 4)),
    }
    result = design(study, distance="geodesic")
    assert (result.proof.status, round(result.proof.objective)) == ("optimal", best)
    assert round(result.data["today"]["objectives"]["cost"]) == today
