"""A chart of every kind, with awkward texts in each place that takes one."""

from geoplan.results import BarChart, GraphChart, HeatChart, RangeChart, Series, XYChart

MATHS = r"$\nonsense{x$ <b>"
TOWNS = ("Łódź", "Warszawa", MATHS, "A very long name of a warehouse near Poznań")
FRONT = Series(
    "Front",
    (193.13, 230.48, 238.58, 257.33, 314.96),
    (4488329.0, 4480630.0, 4191615.0, 4083364.0, 4082810.0),
    "steps",
    ("5 sites", "4 sites", MATHS, "3 sites", "3 sites"),
    (4, 3, 2, 1, None),
)
CHARTS = (
    BarChart("Load " + MATHS, TOWNS, (("Load", (1250000.0, 900000.0, 20.5, 0.0)),), MATHS),
    BarChart(
        "Score by criterion",
        TOWNS,
        tuple((f"_cost {MATHS}{i}", (0.1, 0.2 - i / 20, 0.05, 0.3)) for i in range(7)),
        stacked=True,
    ),
    BarChart("Today", TOWNS, (("Plan", (1.0, 2.0, 3.0, 4.0)), ("Today", (2.0, 2.5, -1.0, 4.0)))),
    XYChart(
        "Cost against the longest ride",
        "Longest ride " + MATHS,
        "Cost " + MATHS,
        (FRONT, Series("Today", (300.0,), (4400000.0,), "highlight", ("Today",))),
    ),
    RangeChart(
        "Stability", TOWNS, (0, 0.1, 0.2, 0), (0.2, 0.3, 0.25, 0.1), (1, 0.5, 0.3, 0.4), MATHS
    ),
    GraphChart(
        "Final ranking",
        (*TOWNS, "B2", "T1"),
        (0, 1, 1, 2, 3, 4),
        ((0, 1), (0, 2), (1, 3), (2, 4), (3, 4), (4, 5), (0, 4)),
    ),
    HeatChart(
        "Ranks",
        TOWNS,
        ("1", "2", "3", "4"),
        ((0.999, 0.001, 0, 0), (0.2, 0.5, 0.3, 0)) * 2,
        MATHS,
        True,
    ),
    HeatChart("Methods", TOWNS, TOWNS, ((1, 2, 3, float("nan")),) * 4),
    BarChart("Many", tuple(f"Site {i}" for i in range(300)), (("Load", tuple(range(300, 0, -1))),)),
)
