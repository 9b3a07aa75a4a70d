"""The everyday studies on real towns, and a way to run one as the command does."""

import contextlib
import io
import json
import pkgutil
from dataclasses import dataclass
from functools import cache
from importlib import import_module

import geoplan.location
from geoplan.cli import main
from geoplan.solver.compiled import Kernels
from tests.benchmarks.measure import timed
from tests.shared_data import shared_file


@dataclass(frozen=True)
class Study:
    """`known` is the best objective that the data's notes give; `gap` is the goal in 30 s, in %."""

    folder: str
    flags: str
    known: float
    gap: float | None
    least_bound: float | None = None

    @property
    def name(self):
        return self.folder + (", split" if "--split" in self.flags else "")

    def file(self, table):
        return shared_file(f"everyday/{self.folder}") / f"{table}.csv"

    def behind(self, objective, rival):
        """In %, and negative if it is better. Having no plan is endlessly far behind."""
        if objective is None or rival is None:
            return float("inf")
        return 100 * (objective / rival - 1) * (-1 if "max-cover" in self.flags else 1)

    def solve(self, *flags):
        """(the JSON answer, seconds), from reading the files to printing."""
        load_solvers()
        words = ["locate", self.file("customers"), "--sites", self.file("sites"), "--json"]
        words += [*self.flags.split(), *flags]
        printed, said = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(said):
            _, seconds = timed(main, [str(word) for word in words])
        answer = json.loads(printed.getvalue())
        assert "error" not in answer, said.getvalue()
        return answer, seconds


PROVEN = 0.01
RENT, MOST, CENTER = "--model fixed-cost", "--model max-cover", "--model p-center"
STUDIES = {
    study.name: study
    for study in (
        Study("capacity-300x50", "--open 8", 10_439_232, 2),
        Study("capacity-1000x100", "--open 15", 12_719_493, 2),
        Study("capacity-5000x200", "--open 20", 231.24e6, 2),
        Study("rent-300x50", RENT, 30.235e6, 1),
        Study("rent-1000x100", RENT, 45.06e6, 1),
        Study("rent-5000x200", RENT, 454.51e6, 1),
        Study("rent-5000x200", f"{RENT} --split", 454.51e6, 1),
        Study("rent-20000x500", RENT, 600.90e6, 2),
        Study("max-cover-5000x1000", f"{MOST} --open 30 --radius 50", 526_206, 0.1),
        Study("max-cover-20000x2000", f"{MOST} --open 50 --radius 100", 1_991_679, 1.5),
        Study("max-cover-capacity-1000x100", f"{MOST} --open 15 --radius 100", 80_865, 2),
        Study("set-cover-3000x3000", "--model set-cover --radius 40", 90, None, least_bound=82),
        Study("p-center-5000x1000", f"{CENTER} --open 20", 93.572, PROVEN),
        Study("p-center-capacity-300x50", f"{CENTER} --open 8", 187.403, PROVEN),
        Study("longest-5000x500", "--open 15 --max-distance 130", 30_878_057, PROVEN),
    )
}


@cache
def load_solvers():
    """Compiling happens once after an install, so no study is charged for it."""
    for module in pkgutil.walk_packages(geoplan.location.__path__, "geoplan.location."):
        for value in list(vars(import_module(module.name)).values()):
            if isinstance(value, Kernels):
                value.load()
    # Nor for the libraries and the towns that a first run loads.
    customers = STUDIES["capacity-300x50"].file("customers")
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        main(["locate", str(customers), "--open", "2", "--json"])
