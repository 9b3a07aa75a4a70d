import os
import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest

from geoplan.errors import InputError, OutputError
from geoplan.study import Scenario, Study, open_study, save_study
from geoplan.study.container import FORMAT_VERSION
from geoplan.study.reading import is_study
from tests.study.samples import customers, sample_study


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "plan.gpkg"
    save_study(sample_study(), path)
    return path


@pytest.fixture
def saved(original, tmp_path):
    return Path(shutil.copy(original, tmp_path / "Łódź #1 50%.gpkg"))


def execute(path, statement, *values):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement, values)


def cells(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def assert_is_sample(found):
    study = sample_study()
    assert (found.title, found.description) == (study.title, study.description)
    assert (found.scenarios, found.credits, found.outdated) == (
        study.scenarios,
        study.credits,
        set(),
    )
    assert list(found.tables) == list(study.tables)
    for name, frame in study.tables.items():
        assert list(found.tables[name]) == list(frame)
        assert cells(found.tables[name]) == cells(frame)
        assert getattr(found.tables[name], "crs", None) == getattr(frame, "crs", None)
    result, expected = found.results["Two"], study.results["Two"]
    for field in ("title", "summary", "proof", "figures", "charts", "data", "warnings"):
        assert getattr(result, field) == getattr(expected, field)
    assert result.plans[0].causes == expected.plans[0].causes
    assert cells(result.table("sites")) == cells(expected.table("sites"))
    assert cells(result.layer("sites")) == cells(expected.layer("sites"))
    assert result.layer("sites").crs == "EPSG:4326"


def test_a_study_comes_back_as_it_was_saved(saved):
    assert_is_sample(open_study(saved))


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_file_of_every_released_format_still_opens(version):
    """These files are never written again. A new format adds one of its own."""
    assert_is_sample(open_study(Path(__file__).with_name(f"format-{version}.gpkg")))


def test_gdal_sees_the_tables_and_the_results_as_layers(saved):
    layers = dict(pyogrio.list_layers(saved).tolist())
    assert layers["customers"] == layers["result Two - sites"] == "Point"
    assert pyogrio.read_dataframe(saved, layer="result Two - sites").id.tolist() == ["007", "Łódź"]


def test_opening_writes_nothing(saved):
    before = saved.read_bytes()
    open_study(saved)
    assert list(saved.parent.iterdir()) == [saved] and saved.read_bytes() == before


def test_awkward_tables_survive(tmp_path):
    tables = {
        "matrix": pd.DataFrame(np.ones((2, 2500))).add_prefix("s"),
        "gpkg_contents": pd.DataFrame({"a": [1]}),
        "Sites": customers()[:0],
        "sites": pd.DataFrame({'a"b': [2**60], "mixed": pd.Series([None], dtype=object)}),
        "unplaced": customers().assign(geometry=[None, *customers().geometry[1:]]).set_crs(4326),
    }
    save_study(Study(tables), tmp_path / "s.gpkg")
    found = open_study(tmp_path / "s.gpkg").tables
    assert {name: cells(f) for name, f in found.items()} == {n: cells(f) for n, f in tables.items()}


def test_an_exclamation_mark_in_the_path_does_no_harm(tmp_path):
    save_study(sample_study(), path := tmp_path / "Done!" / "yes!.gpkg")
    assert_is_sample(open_study(path))


def test_an_empty_study_is_saved(tmp_path):
    save_study(Study(), tmp_path / "s.gpkg")
    assert open_study(tmp_path / "s.gpkg").tables == {}


def test_an_edit_in_another_program_outdates_the_results_that_rest_on_it(saved):
    execute(saved, "UPDATE settings SET value = 2")
    assert open_study(saved).outdated == set()
    edited = pyogrio.read_dataframe(saved, layer="customers").assign(demand=9.0)
    pyogrio.write_dataframe(edited, saved, layer="customers", layer_options={"FID": "row"})
    study = open_study(saved)
    assert study.outdated == {"Two"} and study.tables["customers"].demand.tolist() == [9, 9, 9]


def test_a_layer_added_in_another_program_outlives_the_next_save(saved):
    pyogrio.write_dataframe(customers()[["id", "geometry"]], saved, layer="notes")
    save_study(open_study(saved), saved)
    assert len(open_study(saved).tables["notes"]) == 3


def test_a_newer_format_is_refused_and_left_alone(saved):
    execute(saved, "UPDATE geoplan_study SET value = ? WHERE key = 'format'", FORMAT_VERSION + 1)
    before = saved.read_bytes()
    with pytest.raises(InputError, match=r"newer geoplan.*Update geoplan"):
        open_study(saved)
    assert saved.read_bytes() == before


def test_a_damaged_file_is_refused_or_read_but_never_changed(saved):
    whole, chance, refused = saved.read_bytes(), random.Random(1), 0
    damaged = [whole[:size] for size in (0, 10, 100, len(whole) // 2)]
    for _ in range(25):
        at = chance.randrange(len(whole))
        damaged.append(whole[:at] + chance.randbytes(300) + whole[at + 300 :])
    for content in damaged:
        saved.write_bytes(content)
        try:
            open_study(saved)
        except InputError as error:
            assert saved.name in str(error)
            refused += 1
        assert saved.read_bytes() == content
    assert refused > 4


def test_a_plain_geopackage_is_no_study(saved, tmp_path):
    pyogrio.write_dataframe(customers()[["id", "geometry"]], plain := tmp_path / "plain.gpkg")
    assert is_study(saved) and not is_study(plain)
    with pytest.raises(InputError, match="not a saved geoplan study"):
        open_study(plain)


def test_a_study_that_is_open_in_qgis_is_not_replaced(saved):
    with closing(sqlite3.connect(saved)) as other:
        other.execute("PRAGMA journal_mode = WAL")
        other.execute("SELECT * FROM settings").fetchall()
        with pytest.raises(OutputError, match="open in another program"):
            save_study(Study(), saved)
    assert_is_sample(open_study(saved))


def test_a_read_only_file_is_kept(saved):
    saved.chmod(0o444)
    with pytest.raises(OutputError, match="read-only"):
        save_study(Study(), saved)
    assert_is_sample(open_study(saved))


def test_roads_beside_the_study_move_with_it(tmp_path):
    (first := tmp_path / "first").mkdir()
    (first / "city.osm").touch()
    scenario = Scenario("Roads", "locate", {"roads": str(first / "city.osm")})
    save_study(replace(sample_study(), scenarios=(scenario,), results={}), first / "s.gpkg")
    moved = first.rename(tmp_path / "second")
    assert open_study(moved / "s.gpkg").scenarios[0].options["roads"] == str(moved / "city.osm")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_kills_during_a_save_leave_the_old_study_or_the_new(tmp_path):
    """The window's benchmark kills it 50 times."""
    command = [sys.executable, "-m", "tests.study.killing", str(tmp_path / "s.gpkg"), "3"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert len(done.stdout.split()) == 3
