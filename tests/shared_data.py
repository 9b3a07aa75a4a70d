"""Public test data, read in place from a folder beside the checkout."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED_DATA = Path(os.environ.get("GEOPLAN_TEST_DATA", ROOT.parent / "shared" / "data"))
CASES = ROOT / "tests" / "cases"


def shared_file(name):
    path = SHARED_DATA / name
    if not path.exists():
        give_up = pytest.fail if os.environ.get("GEOPLAN_REQUIRE_TEST_DATA") else pytest.skip
        give_up(f"the public test data ({name}) is not in {SHARED_DATA}")
    return path
