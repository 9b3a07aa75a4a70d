"""Maps on which the first release took a way that is shut, or missed one that is open."""

import pandas as pd
import pytest

from geoplan.cli import main
from tests.shared_data import CASES


@pytest.fixture
def measure(monkeypatch, tmp_path):
    def run(folder, flags="", tables="a.csv b.csv"):
        monkeypatch.chdir(CASES / "faults" / "roads" / folder)
        roads = "" if "--roads" in flags else "--roads map.osm"
        assert main([*f"matrix {tables} {roads} {flags} -o".split(), str(tmp_path / "m.csv")]) == 0
        return pd.read_csv(tmp_path / "m.csv").iloc[0, -1]

    return run


@pytest.mark.parametrize(
    ("folder", "flags", "right"),
    [
        ("tunnel", "", 16.96),
        ("node-limit", "--vehicle truck", 8),
        ("deleted", "", 8),
        ("open-bollard", "", 2),
        ("impassable", "", 3.8),
        ("destination-through", "", 3.8),
        ("gated-service-road", "", 3.8),
        ("car-shuttle-train", "", 26),
        ("all-oneway", "--roads r.graphml", 2),
        ("no-left-turn", "", 3.8),
    ],
)
def test_the_distance_is_that_of_the_lawful_way(measure, folder, flags, right):
    assert measure(folder, flags) == pytest.approx(right, abs=0.01)


@pytest.mark.parametrize(
    ("folder", "least", "most"),
    [("ferry-iso-days", 1571, 1574), ("town-signals", 2.7, 3.3), ("country-lane-at-limit", 2, 5)],
)
def test_the_minutes_are_realistic(measure, folder, least, most):
    assert least <= measure(folder, "--measure minutes") <= most


def test_places_behind_a_low_tunnel_are_named_with_the_cause(measure, capsys):
    measure("cut-off-unnamed", "--vehicle truck", "places.csv places.csv")
    told = " ".join(capsys.readouterr().err.split())
    assert '("hill1", "hill2"). A limit on height' in told
