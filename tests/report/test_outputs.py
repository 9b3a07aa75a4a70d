import errno
import json
import shutil
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import pytest

from geoplan import report
from geoplan.errors import OutputError
from geoplan.report.atomic import staging
from tests.report.sample_results import network

FIRST, SECOND = network(crs=None, count=6), network(crs=None, count=120)


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@contextmanager
def files_up_to(size):
    """Writes really fail part of the way, as on a full disk, in GDAL too."""
    resource = pytest.importorskip("resource", reason="Windows cannot limit a file's size")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.fixture
def earlier(tmp_path):
    report.write_outputs(FIRST, tmp_path)
    return contents(tmp_path)


def test_a_result_is_written_whole(tmp_path):
    names = [path.name for path in report.write_outputs(FIRST, tmp_path / "new" / "out")]
    assert {"sites.geojson", "assignments.csv", "tables.xlsx", "report.html"} < set(names)
    stored = json.loads((tmp_path / "new" / "out" / "result.json").read_text())
    assert (stored["gap"], stored["sites"][0]) == (0.01, {"id": "Łódź", "load": None})


@pytest.mark.parametrize("size", [700, 4000])
@pytest.mark.parametrize(
    ("write", "name", "part"),
    [
        (report.write_outputs, "", lambda result: result),
        (report.write_report, "a.html", lambda result: result),
        (report.write_workbook, "a.xlsx", lambda result: result),
        (report.write_geopackage, "a.gpkg", lambda result: result),
        (report.write_shapefile, "a.shp", lambda result: result.layer("customers")),
        (report.write_geojson, "a.geojson", lambda result: result.layer("customers")),
        (report.write_csv, "a.csv", lambda result: result.layer("customers")),
    ],
)
def test_a_full_disk_leaves_earlier_output(tmp_path, write, name, part, size):
    write(part(FIRST), tmp_path / name)
    before = contents(tmp_path)
    with pytest.raises(OutputError, match="Earlier output is as it was"), files_up_to(size):
        write(part(SECOND), tmp_path / name)
    assert contents(tmp_path) == before


def test_a_read_only_file_stops_the_whole_change(tmp_path, earlier):
    (tmp_path / "tables.xlsx").chmod(0o444)
    with pytest.raises(OutputError, match=r"tables\.xlsx.*read-only"):
        report.write_outputs(SECOND, tmp_path)
    assert contents(tmp_path) == earlier


@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (PermissionError(errno.EACCES, "in use"), OutputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_locked_file_or_ctrl_c_half_way_puts_everything_back(
    tmp_path, earlier, monkeypatch, fault, raised
):
    move = Path.replace

    def move_unless_locked(source, target):
        if source == tmp_path / "tables.xlsx":
            raise fault
        return move(source, target)

    monkeypatch.setattr(Path, "replace", move_unless_locked)
    more = replace(SECOND, layers=(*SECOND.layers, replace(SECOND.layers[0], name="extra")))
    with pytest.raises(raised):
        report.write_outputs(more, tmp_path)
    assert contents(tmp_path) == earlier


def test_a_file_in_place_of_the_folder_is_named(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(OutputError, match="a file stands where a folder is needed"):
        report.write_outputs(FIRST, tmp_path / "out")


def test_an_earlier_result_s_layers_go_unless_the_user_changed_them(tmp_path, earlier):
    (tmp_path / "customers.geojson").write_text("edited")
    report.write_outputs(replace(FIRST, layers=FIRST.layers[:1]), tmp_path)
    assert set(earlier) - set(contents(tmp_path)) == {
        "assignments.geojson",
        "service_areas.geojson",
    }


def test_the_user_s_own_files_are_never_replaced(tmp_path):
    for name in ("sites.csv", "customers.geojson"):
        (tmp_path / name).write_text("mine")
    for _ in range(2):
        written = report.write_outputs(FIRST, tmp_path, inputs=[tmp_path / "customers.geojson"])
    assert {"sites-result.csv", "customers-result.geojson"} < {path.name for path in written}
    assert contents(tmp_path)["sites.csv"] == contents(tmp_path)["customers.geojson"] == b"mine"


def test_names_in_a_result_or_in_the_record_cannot_leave_the_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / ".geoplan.json").write_text('{"../other.txt": ""}')
    (tmp_path / "other.txt").write_text("")
    report.write_outputs(
        replace(FIRST, layers=(replace(FIRST.layers[0], name="../up"),)), tmp_path / "out"
    )
    assert set(contents(tmp_path)) == {"out", "other.txt"}


class Killed(BaseException):
    pass


def write_and_kill(folder, moves, monkeypatch):
    """As a kill leaves it: from the given move on, nothing more happens on the disk."""
    left = iter(range(moves))

    def dying(step):
        def until_killed(*arguments, **keywords):
            if next(left, None) is None:
                raise Killed
            return step(*arguments, **keywords)

        return until_killed

    with monkeypatch.context() as patch, suppress(Killed):
        for owner, name in ((Path, "replace"), (Path, "rename"), (shutil, "rmtree")):
            patch.setattr(owner, name, dying(getattr(owner, name)))
        with staging(folder, remove=["gone"]) as new:
            for name in "abc":
                (new / name).write_text("new")


@pytest.mark.parametrize("moves", range(8))
def test_a_kill_mixes_no_results_and_the_next_write_tidies_up(tmp_path, moves, monkeypatch):
    old = dict.fromkeys(["a", "b", "gone"], b"old")
    for name, text in old.items():
        (tmp_path / name).write_bytes(text)
    write_and_kill(tmp_path, moves, monkeypatch)
    assert not {b"old", b"new"} <= set(contents(tmp_path).values())
    report.write_csv(FIRST.layer("customers"), tmp_path / "next.csv")
    (tmp_path / "next.csv").unlink()
    assert contents(tmp_path) == (old if moves < 4 else dict.fromkeys("abc", b"new"))


def test_a_write_leaves_another_s_unfinished_files_alone(tmp_path):
    with staging(tmp_path) as new:
        (new / "slow").write_text("kept")
        report.write_csv(FIRST.layer("customers"), tmp_path / "quick.csv")
    assert set(contents(tmp_path)) == {"slow", "quick.csv"}
