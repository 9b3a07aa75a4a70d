import subprocess
import sys
from pathlib import Path

import geopandas
import pytest

from geoplan.analyses.catalogue import CATALOGUE
from geoplan.cli.dispatch import TOOLS
from geoplan.study import load_example, open_study, save_study
from tests.shared_data import CASES

PARTNERS = CASES / "central-warehouse" / "partners.csv"


def test_the_overview_imports_nothing_heavy():
    script = "import sys; from geoplan.cli import main; main(['--help']); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"locate", "greenfield"} <= set(words)
    assert not {"numpy", "pandas", "PySide6"} & set(words)


@pytest.mark.parametrize("command", [*TOOLS, *CATALOGUE])
def test_every_command_has_help(geoplan, command, capsys):
    with pytest.raises(SystemExit, match="0"):
        geoplan(f"{command} --help")
    assert f"usage: geoplan {command}" in capsys.readouterr().out


def test_a_mistyped_command_gets_a_suggestion(geoplan):
    ending = geoplan("locat")
    assert (ending.code, "Try: locate" in ending.err) == (2, True)


def test_an_error_is_one_json_object_too(geoplan):
    ending = geoplan("locate missing.csv --open 1 --json")
    assert (ending.code, "missing.csv" in ending.json["error"]) == (2, True)


def test_the_default_example_puts_four_sites_in_poland(geoplan):
    plan = geoplan("demo -o out --json").json
    sites = geopandas.read_file("out/sites.geojson")
    assert (plan["status"], len(sites), len(sites.cx[14:24, 49:55])) == ("optimal", 4, 4)
    assert plan["cost"] < plan["today"]["cost"]


def test_a_copied_example_solves_like_the_bundled_one(geoplan):
    assert "collection-points" in geoplan("demo --list").out
    assert geoplan("demo collection-points --copy mine").code == 0
    bundled, copied = geoplan("demo collection-points --json"), geoplan("run mine --json")
    assert [r["status"] for r in copied.json["results"]] == ["optimal"] * 3
    assert copied.json["sites"] == bundled.json["sites"]


def test_run_solves_a_saved_study_and_saves_only_when_asked(geoplan):
    save_study(load_example("central-warehouse"), "study.gpkg")
    before = Path("study.gpkg").read_bytes()
    assert geoplan("run study.gpkg --scenario", "Best position").code == 0
    assert Path("study.gpkg").read_bytes() == before
    assert geoplan("run study.gpkg --save --scenario", "Best position").code == 0
    assert list(open_study("study.gpkg").results) == ["Best position"]


def test_greenfield_names_towns_that_locate_takes_as_candidates(geoplan):
    plan = geoplan("greenfield --rate rate --json -o out", PARTNERS).json
    (site,) = plan["sites"]
    assert (site["x"], site["y"]) == pytest.approx((6.3341, 50.3866), abs=1e-4)
    assert plan["centroid"] == pytest.approx({"x": 7.3298, "y": 50.5420}, abs=1e-4)
    assert max(town["population"] for town in plan["towns"]) > 250_000
    chosen = geoplan("locate --sites out/towns.geojson --rate rate --open 1 --json", PARTNERS).json
    least = min(town["extra_share"] for town in plan["towns"])
    assert chosen["objective"] == pytest.approx(plan["objective"] * (1 + least))


@pytest.mark.parametrize("distance", ["geodesic", "projected"])
def test_several_centres_say_that_they_are_a_heuristic(geoplan, distance):
    Path("fixed.csv").write_text("name,lon,lat\nLeipzig,12.37,51.33\n")
    ending = geoplan(f"greenfield --open 3 --fixed fixed.csv --distance {distance}", PARTNERS)
    assert "heuristic" in ending.out
    assert "Feasible, not proven optimal" in ending.out
    assert "Leipzig   12.3700  51.3300" in ending.out
