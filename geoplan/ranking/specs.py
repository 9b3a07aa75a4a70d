"""The three tables of a ranking."""

from geoplan.ranking.criterion import DIRECTIONS
from geoplan.tables.schema import Column, TableSpec

ALTERNATIVES = TableSpec(
    "alternatives",
    "The sites, plans or routes to rank: a row each, and a column per criterion.",
    located="incidental",
    identified=True,
)
CRITERIA = TableSpec(
    "criteria",
    "What counts, and how much: a row per criterion.",
    (
        Column("criterion", "A column of the alternatives, or a group.", "text", required=True),
        Column(
            "direction",
            "min, max or target. Empty only for a group.",
            "keyword",
            choices=DIRECTIONS,
        ),
        Column("weight", "How much it counts, on any scale. Default: all alike.", minimum=0),
        Column("group", "The group that it belongs to; a/b is group b within a.", "text"),
        Column("target", "The value that is wanted, with the direction target."),
        Column("scale", "muz: the values are scores from 1 to this number."),
        Column("limit", "The worst acceptable value, or the furthest distance from the target."),
        Column("core", "fuzzy-saw: values within this distance are just as likely.", minimum=0),
        Column("support", "fuzzy-saw: values beyond this distance are ruled out.", minimum=0),
        Column(
            "indifference",
            "electre3, promethee2: a difference up to this is none.",
            minimum=0,
        ),
        Column(
            "preference",
            "electre3, promethee2: a difference from this on counts in full.",
            minimum=0,
        ),
        Column(
            "veto",
            "electre3: nothing makes up for being this far behind.",
            minimum=0,
            unlimited=True,
        ),
    ),
    key=("criterion",),
)
COMPARISONS = TableSpec(
    "comparisons",
    "Pairwise judgements: a row per pair, or a square matrix.",
    (
        Column("first", "A criterion, a group or an alternative.", "text", required=True),
        Column("second", "The one that it is compared with.", "text", required=True),
        Column(
            "ratio",
            "How many times the first outweighs the second: 1 to 9, or 1/2 to 1/9.",
            "ratio",
            required=True,
        ),
        Column("criterion", "The criterion under which two alternatives are compared.", "text"),
    ),
    grid=True,
)
