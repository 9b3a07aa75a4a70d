import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from tests.shared_data import CASES


@pytest.fixture
def case():
    def read(name):
        return {path.stem: pd.read_csv(path) for path in (CASES / name).glob("*.csv")}

    return read


@pytest.fixture
def design(case):
    """Runs a published case with some of its tables replaced; None takes one away."""

    def run(name, tables=None, **options):
        options.setdefault("distance", "plane")
        return get_analysis(f"design {name}").run(case(name) | (tables or {}), options)

    return run
