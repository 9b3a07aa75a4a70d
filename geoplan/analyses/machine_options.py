"""Options that belong to the machine, not to the question, so that no saved scenario holds them."""

from __future__ import annotations

from geoplan.analyses.declaration import Analysis
from geoplan.analyses.options import Option
from geoplan.analyses.reading_options import READING_OPTIONS

WORKERS = Option(
    "workers",
    "Processes",
    "How many local processes solve the scenarios or draws. Default: one per core, where that "
    "saves time.",
    "integer",
    minimum=1,
    maximum=512,
    group="Search",
    advanced=True,
)
SCHEDULER = Option(
    "scheduler",
    "Cluster",
    "Solve the scenarios or draws on the Dask cluster at this address.",
    "text",
    group="Search",
    advanced=True,
    placeholder="ADDRESS",
)
MPS = Option(
    "mps",
    "MPS file",
    "Also write the plain MILP to this file, for another solver.",
    "file",
    group="Search",
    advanced=True,
)


def all_options(analysis: Analysis) -> list[Option]:
    """Whatever the command and the function of this analysis take, but for tables."""
    varies = any(option.name == "vary" for option in analysis.options)
    return [
        *analysis.options,
        *((WORKERS, SCHEDULER) if varies else ()),
        *((MPS,) if analysis.write_mps else ()),
        *READING_OPTIONS,
    ]
