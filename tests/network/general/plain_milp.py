"""The network as a textbook MILP, made from the tables and sharing no code with geoplan."""

import itertools
import math
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

BIG = 2e4


def rows_of(tables, name):
    table = tables.get(name)
    records = [] if table is None else table.to_dict("records")
    return [{k: v for k, v in row.items() if v is not None and v == v} for row in records]


class PlainMilp:
    def __init__(self, tables):
        self.tables, self.columns, self.rows = tables, {}, []
        self.aims = {name: defaultdict(float) for name in ("cost", "co2", "service")}
        self.sites = {r["id"]: {"group": "sites", **r} for r in rows_of(tables, "sites")}
        self.customers = {
            r["id"]: {"group": "customers", **r} for r in rows_of(tables, "customers")
        }
        self.places = self.sites | self.customers
        self.settings = {r["name"]: r["value"] for r in rows_of(tables, "settings")}
        self.periods = [r["period"] for r in rows_of(tables, "periods")] or [None]
        scenarios = {r["scenario"]: r["probability"] for r in rows_of(tables, "scenarios")}
        names = ("demand", "returns", "supply", "disposal", "recipes")
        named = {r.get(c) for n in names for r in rows_of(tables, n) for c in ("product", "input")}
        self.loads = dict.fromkeys(sorted(named - {None}) or [None], 1.0)
        self.loads |= {r["product"]: r["load"] for r in rows_of(tables, "products")}
        self.records = {
            name: rows_of(tables, name) for name in (*names, "lanes", "sizes", "groups")
        }
        self.ordered = 0.0
        self.add_sites()
        for (n, period), (scenario, chance) in itertools.product(
            enumerate(self.periods), (scenarios or {None: 1.0}).items()
        ):
            self.add_flows(n, period, scenario, chance)

    def column(self, *key, most=math.inf, least=0, whole=False):
        self.columns[key] = (len(self.columns), least, most, whole)
        return key

    def row(self, terms, least=-math.inf, most=math.inf):
        self.rows.append((terms, least, most))

    def discount(self, n):
        return (1 + self.settings.get("discount_rate", 0)) ** -n

    def holding(self, table, **case):
        """The most specific row that covers the case, or None."""
        best, top = None, -1
        for row in self.records[table]:
            score = 0
            for name, value in case.items():
                place = name in ("site", "customer", "origin", "destination")
                if row.get(name) == value:
                    score += 1 + place
                elif place and row.get(name) == self.places[value]["group"]:
                    score += 1
                elif name in row or name == "mode":
                    break
            else:
                if score > top:
                    best, top = row, score
        return best

    def add_sites(self):
        cost, self.capacity = self.aims["cost"], {}
        for s, site in self.sites.items():
            status = site.get("status", "candidate")
            names = {r["size"] for r in self.records["sizes"] if r["site"] in (s, site["group"])}
            sizes = {k: self.holding("sizes", site=s, size=k) for k in sorted(names)}
            self.row([(self.column("size", s, k, most=1, whole=True), 1) for k in sizes], most=1)
            for n in range(len(self.periods)):
                limits = {"least": status == "required", "most": status != "forbidden"}
                on = self.column("open", s, n, whole=True, **limits)
                cost[on] += site.get("fixed_cost", 0) * self.discount(n)
                if status in ("candidate", "existing"):
                    sign, name = (
                        (1, "opening_cost") if status == "candidate" else (-1, "closing_cost")
                    )
                    change = self.column("change", s, n)
                    before = [(("open", s, n - 1), -sign)] if n else []
                    start = -1 if status == "existing" and not n else 0
                    self.row([(on, sign), *before, (change, -1)], start, start)
                    cost[change] += site.get(name, 0) * self.discount(n)
                self.capacity[s, n] = [(on, -site.get("capacity", BIG))]
                if sizes:
                    self.capacity[s, n] = []
                    for k, size in sizes.items():
                        used = self.column("sized", s, k, n)
                        self.row([(used, 1), (("size", s, k), -1)], most=0)
                        cost[used] += size.get("fixed_cost", 0) * self.discount(n)
                        self.capacity[s, n].append((used, -size.get("capacity", BIG)))
                    self.row([(on, -1), *((("sized", s, k, n), 1) for k in sizes)], 0, 0)
        for rule, n in itertools.product(self.records["groups"], range(len(self.periods))):
            own = [
                (("open", s, n), 1) for s, r in self.sites.items() if r["group"] == rule["group"]
            ]
            self.row(own, rule.get("min_open", 0), rule.get("max_open", math.inf))

    def add_flows(self, n, period, scenario, chance):
        cost, weight, when = self.aims["cost"], chance * self.discount(n), (n, scenario)
        arriving, leaving, links = defaultdict(list), defaultdict(list), defaultdict(list)
        modes = dict.fromkeys(row.get("mode") for row in self.records["lanes"])
        for a, b in itertools.permutations(self.places, 2):
            km = math.dist(*((self.places[end]["x"], self.places[end]["y"]) for end in (a, b)))
            for (p, load), mode in itertools.product(self.loads.items(), modes):
                lane = self.holding("lanes", origin=a, destination=b, product=p, mode=mode)
                if lane is None or km > lane.get("max_distance", math.inf):
                    continue
                x = self.column("flow", a, b, p, mode, *when)
                price = max(
                    lane.get("min_cost", 0), lane.get("unit_cost", 0) + lane.get("rate", 0) * km
                )
                co2 = lane.get("co2_rate", 0) * km * load
                cost[x] += weight * (price * load + self.settings.get("co2_price", 0) * co2)
                self.aims["co2"][x] += chance * co2
                if (a in self.customers or b in self.customers) and km <= self.settings.get(
                    "radius", -1
                ):
                    self.aims["service"][x] += chance * load
                leaving[a, p].append((x, 1))
                arriving[b, p].append((x, 1))
                links[a, b].append((x, 1))
        single = {r["group"] for r in self.records["groups"] if r.get("single_source") == "yes"}
        for c, (table, moved) in itertools.product(
            self.customers, {"demand": arriving, "returns": leaving}.items()
        ):
            total = 0
            for p, load in self.loads.items():
                order = self.holding(table, customer=c, product=p, period=period, scenario=scenario)
                quantity, terms = (order or {}).get("quantity", 0), moved[c, p]
                if order and "penalty" in order:
                    terms = [*terms, (short := self.column(table, c, p, *when), 1)]
                    cost[short] += weight * order["penalty"]
                self.row(terms, quantity, quantity)
                self.ordered += chance * quantity * load
                total += quantity
            if self.customers[c]["group"] in single:
                picks = [
                    self.column("pick", table, c, s, *when, most=1, whole=True) for s in self.sites
                ]
                self.row([(pick, 1) for pick in picks], most=1)
                for s, pick in zip(self.sites, picks, strict=True):
                    self.row(
                        [*links[(s, c) if table == "demand" else (c, s)], (pick, -total)], most=0
                    )
        for s, site in self.sites.items():
            on, balance, throughput, stock = ("open", s, n), defaultdict(list), [], []
            for p, load in self.loads.items():
                balance[p] += [*arriving[s, p], *((x, -1) for x, _ in leaving[s, p])]
                throughput += [(x, load) for x, _ in leaving[s, p]]
                for table, sign in (("supply", 1), ("disposal", -1)):
                    if offer := self.holding(table, site=s, product=p, period=period):
                        x = self.column(table, s, p, *when)
                        self.row([(x, 1), (on, -offer.get("capacity", BIG))], most=0)
                        cost[x] += weight * offer.get("unit_cost", 0)
                        balance[p].append((x, sign))
                        throughput += [(x, load)] if sign < 0 else []
                        for q in self.loads if sign > 0 else ():
                            if recipe := self.holding("recipes", site=s, product=p, input=q):
                                balance[q].append((x, -recipe["quantity"]))
                kept = self.column("stock", s, p, *when)
                cost[kept] += weight * load * site.get("holding_cost", 0)
                stock.append((kept, load))
                balance[p] += [(kept, -1), *([(("stock", s, p, n - 1, scenario), 1)] if n else [])]
            for terms in balance.values():
                self.row(terms, 0, 0)
            for x, load in throughput:
                cost[x] += weight * load * site.get("handling_cost", 0)
            self.row([*throughput, *self.capacity[s, n]], most=0)
            self.row([*throughput, (on, -site.get("min_load", 0))], least=0)
            self.row([*stock, (on, -site.get("storage", 0))], most=0)

    def optimum(self, objective="cost", **floors):
        """None if there is no plan."""
        signs = {"cost": 1, "co2": 1, "service": -1 / self.ordered}
        rows = self.rows + [
            (
                [(x, f * signs[name]) for x, f in self.aims[name].items()],
                -math.inf,
                math.copysign(1, signs[name]) * floor,
            )
            for name, floor in floors.items()
        ]
        cells = [(f, r, self.columns[x][0]) for r, row in enumerate(rows) for x, f in row[0]]
        factors, *at = zip(*cells, strict=True)
        matrix = sparse.csr_array((factors, at), shape=(len(rows), len(self.columns)))
        _, least, most, whole = np.array(list(self.columns.values()), dtype=float).T
        sign = math.copysign(1, signs[objective])
        found = milp(
            [sign * self.aims[objective].get(x, 0) for x in self.columns],
            constraints=LinearConstraint(matrix, [r[1] for r in rows], [r[2] for r in rows]),
            integrality=whole,
            bounds=Bounds(least, most),
            options={"mip_rel_gap": 0},
        )
        assert found.status in (0, 2), found.message
        return found.fun * signs[objective] if found.success else None
