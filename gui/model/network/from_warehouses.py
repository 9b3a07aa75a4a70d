"""From the question how many warehouses to a network in which factories supply them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from pandas import DataFrame

from geoplan.analyses.demand_options import rate_scale
from geoplan.errors import InputError
from geoplan.network.general import specs
from geoplan.results.frames import names_of
from geoplan.study import Scenario, Study
from geoplan.tables import TableSpec, find_column
from geoplan.tables.specs import CAPACITY, FIXED_COST, SITES, STATUS, SUGGESTED

from .. import scenarios, sites
from ..demand import found_demand
from ..document import Edit
from ..suggested_sites import is_suggested
from ..tables.edits import append_rows, set_cells, set_places
from ..tables.rows import with_row
from ..tables.typical_values import declared_numbers, typical_values
from .group_edits import add_group, group_texts, set_group
from .inputs import NETWORK, is_network, with_input
from .lane_edits import set_lane
from .structure import Structure

FACTORIES = TableSpec(
    "factories",
    "The factories or suppliers that the warehouses get their goods from.",
    (replace(CAPACITY, help="The most that it can send. Empty: no limit."), FIXED_COST),
    located="required",
    identified=True,
)


@dataclass(frozen=True)
class Terms:
    """As typed: the two prices for a unit of load and a km, and the most warehouses.

    With `at_factories`, a warehouse like the suggested ones may also open at each factory.
    """

    inbound: str
    delivery: str
    max_open: str
    at_factories: bool = False


def has_unused_factories(study: Study) -> bool:
    return FACTORIES.name in study.tables and not any(map(is_network, study.scenarios))


def known_terms(study: Study, scenario: Scenario) -> Terms:
    options, delivery = scenario.options, ""
    with suppress(KeyError, ValueError):
        delivery = f"{float(options['rate']) * rate_scale(options.get('demand_unit')):.12g}"
    depots = study.inputs_of(scenario).get("sites")
    has_suggested = depots is not None and bool(is_suggested(depots).any())
    return Terms("", delivery, str(options.get("open", "")), has_suggested)


def with_factories(study: Study, asked: Scenario, terms: Terms, decimal: str = ".") -> Edit:
    """A new scenario. The one that was `asked` stays as it is, with its tables."""
    if FACTORIES.name not in study.tables:
        raise InputError("No factory is known yet.", "Import a file of them, or type them in.")
    if not (terms.inbound and terms.delivery):
        raise InputError("A cost is missing.", "Type 0 if somebody else pays it.")
    sites.refuse_matrix(study, asked)
    edit = _with_customers_only(study, asked)
    name, scale = str(edit.current), rate_scale(asked.options.get("demand_unit"))

    def network() -> Structure:
        return Structure(edit.study, edit.study.scenario(name))

    def add(wish: str, frame: DataFrame) -> tuple[Edit, str]:
        frame = frame.drop(columns="group", errors="ignore")
        if scale != 1 and CAPACITY.name in frame:
            frame = frame.assign(capacity=frame[CAPACITY.name] / scale)
        added = add_group(network(), wish, frame)
        return added, Structure(added.study, added.study.scenario(name)).of(specs.SITES)[-1]

    depots = sites.own_table(study, asked, "sites")[2]
    if terms.at_factories:
        depots = _with_sites_at(study.tables[FACTORIES.name], depots)
    is_limited = CAPACITY.name in depots and depots[CAPACITY.name].lt(float("inf")).any()
    if is_limited and "load" in study.inputs_of(asked)["customers"]:
        problem = "The customers have a column load, which a supply network does not read."
        raise InputError(problem, "Give the capacities in the demand's unit, and delete it.")
    edit, factories = add(
        FACTORIES.name, study.tables[FACTORIES.name].assign(**{STATUS.name: "required"})
    )
    edit, warehouses = add("warehouses", depots)
    supply = {"supply": [(None, {"site": factories})]}
    edit = set_group(
        network(), factories, replace(group_texts(network(), factories), activities=supply)
    )
    limits = {"max_open": terms.max_open} if terms.max_open else {}
    edit = set_group(
        network(), warehouses, replace(group_texts(network(), warehouses), limits=limits)
    )
    lane = {"origin": factories, "destination": warehouses, "rate": terms.inbound}
    edit = set_lane(network(), None, lane, decimal)
    reach = str(asked.options.get("max_distance", ""))
    for group in network().of(specs.CUSTOMERS):
        lane = {"origin": warehouses, "destination": group, "rate": terms.delivery}
        edit = set_lane(network(), None, {**lane, "max_distance": reach}, decimal)
        if is_limited and not asked.options.get("split"):
            whole = replace(group_texts(network(), group), limits={"single_source": "yes"})
            edit = set_group(network(), group, whole)
    study = edit.study
    if scale != 1:
        goods = {"product": "goods", "load": str(1 / scale)}
        products = with_row(network().table(specs.PRODUCTS), specs.PRODUCTS, goods, ".")
        study = with_input(study, name, specs.PRODUCTS, products)
    return Edit("count the factories", study, name)


def _with_sites_at(factories: DataFrame, depots: DataFrame) -> DataFrame:
    """Suggested sites follow the demand alone, and miss the places that need no supplying."""
    like, places = depots[is_suggested(depots)], sites.placed(factories).geometry
    rows = range(len(depots), len(depots) + len(factories))
    names = [f"{name} warehouse" for name in names_of(factories)]
    depots = append_rows(depots, len(factories), SITES)
    cells = {
        **typical_values(like, declared_numbers(like, SITES)),
        "id": [f"{i} warehouse" for i in factories["id"]],
        SUGGESTED: "yes",
    }
    for column, values in (cells | ({"name": names} if "name" in depots else {})).items():
        depots = set_cells(depots, rows, column, values)
    return set_places(sites.placed(depots), rows, places.x, places.y)


def _with_customers_only(study: Study, asked: Scenario) -> Edit:
    """No other table feeds the new scenario merely by its name."""
    network = scenarios.converted(study, asked, NETWORK)
    for each, table in network.table_names().items():
        if each != "customers" and table in study.tables:
            network = scenarios.with_input_table(network, each, "")
    network = scenarios.with_options(network, dict.fromkeys((*sites.MANY_PLANS, "objective")))
    edit = scenarios.add_scenario(study, replace(network, name="With factories"))
    customers, weight = study.inputs_of(asked)["customers"], asked.options.get("weight")
    column = find_column(customers, weight) if weight else found_demand(customers)
    if column is not None and column == found_demand(customers):
        return edit
    # A network takes its demand from the column of that name.
    customers = customers.assign(demand=customers[column] if column else 1.0)
    return replace(
        edit, study=with_input(edit.study, str(edit.current), specs.CUSTOMERS, customers)
    )
