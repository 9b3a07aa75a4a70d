"""`locate`: which of these candidates to open."""

from pathlib import Path

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.locate.answer import answer, score_picked
from geoplan.analyses.locate.options import OPTIONS
from geoplan.analyses.locate.setting import build_setting
from geoplan.analyses.trade_offs import GOALS
from geoplan.location import write_mps
from geoplan.tables.specs import CUSTOMERS, MATRIX, SITES

__all__ = ["ANALYSIS", "score_picked"]


def _write_mps(request: Request, path: Path) -> None:
    write_mps(build_setting(request).problem, path)


ANALYSIS = Analysis(
    "locate",
    "Choose sites",
    "Choose which candidate sites to open. With neither sites nor a matrix, the customers' own "
    "places are the candidates.",
    (Input(CUSTOMERS, required=True, positional=True), Input(SITES), Input(MATRIX), GOALS),
    OPTIONS,
    answer,
    examples=(
        "customers.csv --sites sites.csv --open 4 -o out",
        "customers.csv --sites sites.csv --model fixed-cost --rate 0.35",
        "homes.csv --model max-cover --open 10 --radius 2 --roads city.osm.pbf",
    ),
    write_mps=_write_mps,
)
