"""Errors that name the row, and the causes of having no plan."""

import pytest

from geoplan import limits
from geoplan.errors import InputError
from tests.network.general.studies import case, changed, design, small_study, table

FULL, LOOP, SMALL = case("network-full"), case("network-loop"), small_study()


def with_rows(tables, name, columns, *rows):
    return tables | {name: table(columns, *rows)}


@pytest.mark.parametrize(
    ("study", "place", "words"),
    [
        (changed(SMALL, "lanes", 1, origin="depot"), "lanes 2 origin", 'Did you mean "depots"'),
        (changed(SMALL, "supply", 0, site="A"), "supply 1 site", "sites has no such id or group"),
        (changed(FULL, "demand", 4, period=2030), "demand 5 period", "no such period"),
        (changed(FULL, "lanes", 4, product="tanks"), "lanes 5 product", 'Did you mean "tank"'),
        (changed(FULL, "groups", 0, group="depot"), "groups 1 group", "no such group"),
        (changed(FULL, "groups", 1, max_open=2), "groups 2 max_open", "group of customers"),
        (changed(FULL, "groups", 0, max_open=2.5), "groups 1 max_open", "whole number"),
        (
            changed(FULL, "groups", 0, single_source="yes"),
            "groups 1 single_source",
            "group of sites",
        ),
        (changed(SMALL, "customers", 2, id="West"), "customers 3 id", "A site has this id too"),
        (changed(SMALL, "customers", 1, id="depots"), "customers 2 id", "A group has this name"),
        (changed(SMALL, "lanes", 1, origin="A"), "lanes 2 destination", "pass nothing on"),
        (
            changed(FULL, "scenarios", 1, probability=0.2),
            "scenarios 2 probability",
            "add up to 0.9",
        ),
        (changed(FULL, "sites", 6, group="Depots"), "sites 7 group", "only in its capitals"),
        (changed(FULL, "supply", 1, product="RESIN"), "supply 2 product", "only in its capitals"),
        (changed(FULL, "products", 1, load=0), "products 2 load", "above 0"),
        (
            with_rows(SMALL, "lanes", "origin destination", ("West", "customers"), ("depots", "B")),
            "lanes 2 origin",
            "row 1 tie: both cover origin West, destination B",
        ),
        (changed(FULL, "supply", 4, product="tanks"), "demand 7 product", '"tank" has no source'),
        (changed(FULL, "recipes", 1, input="steel"), "recipes 2 input", '"steel" has no source'),
        (
            changed(LOOP, "returns", 3, product="can"),
            "returns 4 product",
            '"can" has nowhere to go',
        ),
        (changed(LOOP, "disposal", 0, product="dust"), "recipes 3 input", '"residue" has nowhere'),
        (
            with_rows(
                FULL,
                "recipes",
                "product input quantity",
                ("tank", "resin", 2),
                ("pipe", "resin", 1),
                ("resin", "pipe", 0.9),
            ),
            "recipes 3 product",
            "resin and pipe form a cycle that makes something from nothing",
        ),
        (
            with_rows(SMALL, "disposal", "site unit_cost", ("East", -49), ("West", -6)),
            "disposal 2 unit_cost",
            "at West earns a profit with no limit",
        ),
    ],
)
def test_an_error_names_the_row(study, place, words):
    with pytest.raises(InputError, match=words) as caught:
        design(study)
    assert f"{caught.value.source} {caught.value.row} {caught.value.column}" == place


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"objective": "co2"}, "co2_rate"),
        ({"floor": ["service=1"]}, "radius"),
        ({"pareto": True}, "one objective"),
    ],
)
def test_an_objective_needs_its_figures(options, words):
    with pytest.raises(InputError, match=words):
        design(SMALL, **options)


@pytest.mark.parametrize("name", ["network_cells", "network_variables"])
def test_a_study_too_large_for_memory_is_refused(name, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, name, limits.LIMITS[name]._replace(most=200))
    with pytest.raises(InputError, match="Too large"):
        design(FULL)


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (changed(SMALL, "lanes", 1, rate=None), "no rate or other cost in row 2"),
        (changed(SMALL, "sites", 2, group="depot"), "No lane leads to or from East"),
        (changed(SMALL, "sites", 0, opening_cost=5), "left out for the required Works"),
        (
            SMALL
            | {
                "periods": table("period", (1,), (2,)),
                "demand": table("customer period quantity", ("A", "1.0", 5)),
            },
            "no demand and there are no returns in 2",
        ),
    ],
)
def test_a_likely_slip_gets_a_warning(study, words):
    assert words in " ".join(design(study).warnings)


def one_supplier_lane(tables):
    return changed(tables, "lanes", 0, destination="P1") | {
        "demand": tables["demand"].drop(columns="penalty")
    }


GROWING = with_rows(small_study(capacity=40), "periods", "period", (2028,), (2029,)) | {
    "demand": table("customer period quantity", ("customers", None, 20), ("C", 2029, 380))
}
TIGHT = small_study(capacity=35)


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (one_supplier_lane(FULL), "No lane brings resin to P2, where tank is made from it."),
        (changed(SMALL, "lanes", 1, max_distance=25), "No lane brings goods to C."),
        (
            changed(SMALL, "lanes", 0, max_distance=5),
            "from a source to West and East, so it cannot reach A, B and C",
        ),
        (LOOP | {"lanes": LOOP["lanes"].drop([2, 3])}, "No lane takes bottle from C1, "),
        (GROWING, "The depots lack 340 t of capacity in 2029."),
        (
            changed(SMALL, "supply", 0, capacity=47.5),
            "The plants lack 12.5 t of supply capacity for goods.",
        ),
        (with_rows(TIGHT, "groups", "group max_open", ("depots", 1)), "With 2 there is a plan."),
        (with_rows(SMALL, "groups", "group min_open", ("depots", 3)), "Only 2 depots may open"),
        (with_rows(SMALL, "groups", "group max_open", ("plants", 0)), "plants are required"),
        (
            with_rows(
                small_study((22, 22, 22), 35), "groups", "group single_source", ("customers", "yes")
            ),
            "single_source",
        ),
        (changed(SMALL, "sites", 0, min_load=61), "cannot all reach their min_load"),
    ],
)
def test_no_plan_has_its_cause_in_the_users_words(study, words):
    result = design(study, demand_unit="t")
    assert result.proof.status == "infeasible"
    assert words in " ".join(cause.message for cause in result.causes)


@pytest.mark.parametrize(
    ("reach", "most", "words"), [(None, 1, "With 2 there"), (60, None, "lack 40 of")]
)
def test_many_customers_are_merged_to_find_the_cause(reach, most, words, method):
    """Sixty customers lie near the West, which holds 80, and ten near the East."""
    customers = table("id x y demand", *[(f"C{n}", 20 if n < 60 else 90, 0, 2) for n in range(70)])
    study = changed(small_study(capacity=80), "lanes", 1, max_distance=reach)
    result = design(
        with_rows(study, "groups", "group max_open", ("depots", most)) | {"customers": customers}
    )
    assert words in result.causes[0].message
