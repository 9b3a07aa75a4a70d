"""Problems for the ranking tests: the published cases, and seeded random ones."""

from io import StringIO

import numpy as np
import pandas as pd

from geoplan.ranking import Criterion, Problem, read_problem
from tests.shared_data import CASES


def case_tables(name):
    files = [CASES / name / f"{table}.csv" for table in ("alternatives", "criteria", "comparisons")]
    return [pd.read_csv(file) for file in files if file.exists()]


def case(name, **options):
    return read_problem(*case_tables(name), **options)


def table(text):
    """A table from CSV text with its rows separated by semicolons."""
    return pd.read_csv(StringIO(text.replace("; ", "\n")))


def random_problem(seed, size=7, count=4, *, whole=False, targets=False):
    """Every method takes it. `whole` gives few values, so that ties and thresholds are hit."""
    random = np.random.default_rng(seed)
    shape = (size, count)
    values = random.integers(5, 12, shape) if whole else random.uniform(5, 12, shape)
    criteria = []
    for j in range(count):
        steps = random.integers(0, 3, 3) if whole else random.uniform(0.1, 2, 3)
        indifference, preference, veto = np.cumsum(steps).tolist()
        direction = str(random.choice(["min", "max", "target"][: 2 + targets]))
        core = random.uniform(0, 0.1)
        criteria.append(
            Criterion(
                f"c{j}",
                direction,
                weight=float(random.integers(1, 5)) if whole else random.uniform(0.1, 1),
                target=8.5 if direction == "target" else None,
                core=core,
                support=core + random.uniform(0, 0.3),
                indifference=indifference,
                preference=preference,
                veto=veto + 2 if random.random() < 0.7 else None,
            )
        )
    return Problem.of(values, criteria, ids=[f"a{i}" for i in range(size)])


def by_id(ranking):
    return dict(zip(ranking.problem.ids, ranking.ranks.tolist(), strict=True))
