"""The options of every analysis that optimises."""

from geoplan.analyses.declaration import Request
from geoplan.analyses.options import Option
from geoplan.solver.proof import DEFAULT_GAP, Search

TIME_LIMIT = Option(
    "time_limit",
    "Time limit",
    "End the search after this long and keep the best plan so far.",
    "number",
    unit="seconds",
    minimum=0,
    group="Search",
)
GAP = Option(
    "gap",
    "Accepted gap",
    "End the search once no plan can be better by more than this share.",
    "number",
    DEFAULT_GAP,
    unit="share",
    minimum=0,
    maximum=1,
    group="Search",
    advanced=True,
)
SEED = Option(
    "seed",
    "Seed",
    "The same input and seed give the same answer.",
    "integer",
    0,
    minimum=0,
    maximum=2**31 - 1,
    group="Search",
    advanced=True,
    placeholder="NUMBER",
)
VARY = Option(
    "vary",
    "Vary settings",
    "Solve once for each value, such as open=2..6 or radius=50,100. Several settings give every "
    "combination, and each gets the whole time limit.",
    "list",
    group="Search",
    advanced=True,
    placeholder="NAME=VALUES",
)
SEARCH_OPTIONS = (TIME_LIMIT, GAP, SEED, VARY)


def start_search(request: Request) -> Search:
    """Starts the time limit's clock, so call it once the distances are known."""
    options = request.options
    return Search(options["gap"], options["time_limit"], options["seed"], request.monitor)
