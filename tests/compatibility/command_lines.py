"""Command lines that together use every flag of the release. They run in a copy of inputs/."""

SEARCH = "--time-limit 60 --gap 0 --seed 1"
VEHICLE = (
    "--roads roads.osm --vehicle truck --vehicle-weight 7.5 --vehicle-height 3 --avoid-tolls "
    "--avoid-ferries --max-snap 2"
)
ROADS = f"--distance road --measure minutes {VEHICLE}"
READING = (
    "--crs EPSG:4326 --encoding utf-8 --decimal . --delimiter , --header-row 1 --column id=id "
    "--layer customers"
)
RANKING = "--weights-from column --priority geometric --defuzzify rcom --rcom-lambda 0.3"
FLEET = (
    "--weight load --max-shift 480 --stop-minutes 10 --vehicles 3 --distance-cost 2 "
    "--vehicle-cost 5 --effort 0.01"
)

LOCATE = "locate customers.csv --sites sites.csv"
DISTRIBUTION = "design distribution distribution"
RETURNS = "design returns returns"
WASTE = "design waste waste"
ROUTES = "routes '52.20N 21.00E' '52.24N 21.06E'"
TOURS = "tours customers.csv --sites sites.csv --capacity 8"
SELECT = "select-routes offers.csv --sites sites.csv"
POOL = "select-routes --customers customers.csv --sites sites.csv --capacity 8"
RANK = "rank alternatives.csv criteria.csv"
MATRIX = "matrix customers.csv sites.csv"

# Each analysis with as little as it needs, so that its defaults decide the answer.
PLAIN = {
    "greenfield": "greenfield customers.csv",
    "locate": f"{LOCATE} --open 2",
    "design distribution": DISTRIBUTION,
    "design returns": RETURNS,
    "design waste": WASTE,
    "routes": f"{ROUTES} --roads roads.osm",
    "tours": TOURS,
    "select-routes": SELECT,
    "rank": RANK,
    "weights": "weights comparisons.csv",
}

SWEEPS = [
    "greenfield customers.csv --vary open=1..2",
    f"{LOCATE} --vary open=1..2",
    f"{DISTRIBUTION} --vary objective=cost,time",
    f"{RETURNS} --vary objective=cost,time",
    f"{WASTE} --vary seed=0,1",
    f"{TOURS} --effort 0.01 --vary vehicle-cost=0,5",
    f"{SELECT} --vary fleet=1..2",
]


def _table_flags(folder, names):
    return " ".join(f"--{name.replace('_', '-')} {folder}/{name}.csv" for name in names.split())


_WASTE_TABLES = (
    "customers demand landfills landfill_products sorting sorting_products plants plant_products "
    "rates settings"
)

EVERY_FLAG = [
    f"greenfield customers.csv --fixed fixed.csv --open 2 --weight load --rate rate {SEARCH} "
    f"--distance projected {READING}",
    f"{LOCATE} --open 2 --weight load --rate 2 --max-distance 90 --towards-site {ROADS} {SEARCH} "
    f"{READING}",
    f"{DISTRIBUTION} {_table_flags('distribution', 'plants sites customers demand settings')} "
    f"--legs plant-legs.csv --objective time --set working_days=200 {ROADS} {SEARCH} {READING}",
    f"{RETURNS} {_table_flags('returns', 'depots points customers demand periods settings')} "
    f"--legs depot-legs.csv --objective service --set radius=4 {ROADS} {SEARCH} {READING}",
    f"{WASTE} {_table_flags('waste', _WASTE_TABLES)} --legs depot-legs.csv --objective cost "
    f"--set rate=2 {ROADS} {SEARCH} {READING}",
    f"{ROUTES} --criteria route-criteria.csv --comparisons route-comparisons.csv --count 2 "
    "--measure km --max-overlap 0.5 --max-detour 0.5 --fuel-use 20 --fuel-price 6 "
    f"--method fuzzy-saw --unweighted {RANKING} {VEHICLE} {READING}",
    f"{TOURS} --reassign {FLEET} {ROADS} {SEARCH} {READING}",
    f"{POOL} --fleet 3 --max-sites 2 {FLEET} {ROADS} {SEARCH} {READING}",
    f"{RANK} --customers customers.csv --comparisons comparisons.csv --method fuzzy-saw {RANKING} "
    "--radius 5 --weight load --rate 2 --towards-site --samples 20 --spread 0.2 --seed 1 "
    f"{ROADS} {READING}",
    f"weights comparisons.csv --criteria criteria.csv --priority column-mean {READING}",
]

# With -o, which is slow: one line for each further shape of answer.
WRITTEN = [
    f"{SWEEPS[1]} --workers 1",
    SWEEPS[2],
    f"{LOCATE} --model fixed-cost --split --radius 3 --next-best 1 --curve 1..2 --mps out.mps",
    f"{LOCATE} --model max-cover --open 1 --radius 3 --pick East",
    f"{LOCATE} --open 1 --matrix matrix.csv --pareto",
    f"{LOCATE} --open 1 --robustness 2 --spread 0.1",
    f"{DISTRIBUTION} --pareto",
    f"{DISTRIBUTION} --sweep --floor time=500",
    f"{RETURNS} --goals aims.csv",
    f"{RANK} --method ahp --comparisons comparisons.csv --samples 20",
    f"{RANK} --method electre3 --samples 20",
    f"{RANK} --method topsis --samples 0",
    f"{RANK} --method promethee2 --samples 0",
    "demo select-routes --scenario 'The cheapest offers'",
    "run study.gpkg",
]

PRINTED = [
    *SWEEPS,
    "greenfield plane.csv --distance plane",
    "greenfield customers.csv --fuel 26,4.66,25",
    "greenfield dialect.csv --crs EPSG:2180 --delimiter ; --header-row 2 --decimal , "
    "--column y=North --column x=East",
    "locate customers.csv --open 1 --fuel 26,4.66,25 --solver milp",
    "locate book.xlsx --layer customers --sites book.xlsx#sites --open 1",
    f"{LOCATE} --model p-center --open 1 --measure minutes",
    f"{LOCATE} --model set-cover --radius 5 --measure minutes --speed 50",
    f"{LOCATE} --open 1 --goals goals.csv",
    f"{DISTRIBUTION} --goals aims.csv",
    f"{RETURNS} --pareto --against service",
    f"{RETURNS} --sweep --floor service=0",
    f"{TOURS} --measure minutes --speed 50 --effort 0.01",
    f"{SELECT} --budget km=18",
    f"{POOL} --measure minutes --speed 50 --effort 0.01",
    f"{RANK} --customers customers.csv --matrix matrix.csv --unweighted --samples 0",
    f"{RANK} --customers customers.csv --measure minutes --speed 50 --samples 0",
    f"{MATRIX} -o out.csv",
    f"{MATRIX} --output out.xlsx --measure minutes --speed 50 --towards-site",
    f"{MATRIX} -o out.csv --reverse {ROADS} {READING}",
    "demo",
    "demo --list --output out",
    "demo select-routes --copy out",
    "demo select-routes --copy out.xlsx",
    "run study.gpkg --scenario One --trust --save --output out",
]

NO_PLAN = [
    f"{LOCATE} --open 1 --max-distance 0.5",
    f"{LOCATE} --model set-cover --radius 0.5",
    f"{SELECT} --budget km=1",
    "tours customers.csv --sites sites.csv --capacity 8 --max-shift 1",
    f"{RETURNS} --periods returns/periods.csv --set max_points=0 --set every_depot=1",
    "run study.gpkg --scenario Near",
]

BAD_INPUT = [
    "no-such-command",
    "demo no-such-example",
    "run missing.gpkg",
    "matrix missing.csv sites.csv -o out.csv",
    "locate missing.csv --open 1",
    "locate negative.csv --open 1",
    f"{LOCATE} --open 9",
    f"{LOCATE} --open many",
    f"{LOCATE} --open 1 --no-such-flag",
    *(f"{line} --encoding no-such-encoding" for name, line in PLAIN.items() if name != "routes"),
    f"{ROUTES} --roads missing.osm",
]

LINES = [
    *(f"{line} --json -o out" for line in [*PLAIN.values(), *WRITTEN]),
    *(f"{line} --json --output out" for line in EVERY_FLAG),
    *(f"{line} --json" for line in [*PRINTED, *NO_PLAN, *BAD_INPUT]),
]
