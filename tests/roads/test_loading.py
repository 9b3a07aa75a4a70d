import bz2
import gzip

import osmium
import pytest

from geoplan.errors import InputError, Stopped
from geoplan.monitor import Monitor
from geoplan.roads import Vehicle, cache, load_roads, osm_file
from tests.roads.maps import Map
from tests.shared_data import ROOT

HELSINKI = ROOT / "data/roads/helsinki.osm.pbf"


def km_of(path, **options):
    return pytest.approx(load_roads(path, **options).graph.km.sum(), rel=1e-4)


@pytest.mark.parametrize("options", [{}, {"ways_first": True}, {"sign": -1}], ids=str)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_xml_is_read_in_any_order_and_packing(tmp_path, options, pack):
    town = Map(tmp_path).grid(3).way((2, 2), (3, 2), (4, 2), (5, 2))
    town.missing.add((4, 2))
    path = tmp_path / "Łódź.download"
    path.write_bytes(pack(town.write(**options).read_bytes()))
    assert km_of(path) == 13


def test_a_pbf_read_in_pieces_is_whole_and_shows_progress(monkeypatch):
    whole, seen = km_of(HELSINKI, cache=False), []
    monkeypatch.setattr(osm_file, "_BYTES_AT_ONCE", 1000)
    assert load_roads(HELSINKI, cache=False, monitor=Monitor(seen.append)).graph.km.sum() == whole
    assert any(0 < (progress.done or 0) < 1 for progress in seen)


def test_reading_can_be_stopped():
    monitor = Monitor(lambda progress: monitor.stop())
    with pytest.raises(Stopped):
        load_roads(HELSINKI, cache=False, monitor=monitor)


@pytest.mark.parametrize("form", ["osm", "osm.gz", "osm.bz2", "osm.pbf"])
@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.98])
def test_a_truncated_extract_says_so(tmp_path, form, share):
    path = tmp_path / f"cut.{form}"
    with osmium.SimpleWriter(path) as writer:
        osmium.apply(Map(tmp_path).grid(12).write(), writer)
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    with pytest.raises(InputError, match=rf"cut\.{form}: The file is cut short"):
        load_roads(path)


def test_what_is_no_road_map_says_so(tmp_path):
    with pytest.raises(InputError, match="no roads here for a car"):
        load_roads(Map(tmp_path).grid(2, highway="footway").write())
    with pytest.raises(InputError, match="no such file"):
        load_roads(tmp_path)
    for text in ("id,lon,lat\n", "<html></html>", "<graphml><graph><node"):
        (tmp_path / "other").write_text(text)
        with pytest.raises(InputError, match="damaged, or not"):
            load_roads(tmp_path / "other")


def test_xml_opens_under_a_folder_of_any_name(tmp_path):
    (tmp_path / "Łódź").mkdir()
    path = Map(tmp_path / "Łódź").grid(2).write(ways_first=True)
    path.with_suffix(".gz").write_bytes(gzip.compress(path.read_bytes()))
    assert km_of(path) == 4
    assert km_of(path.with_suffix(".gz")) == 4


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"


def is_read_anew(path, **options):
    seen = []
    load_roads(path, monitor=Monitor(seen.append), **options)
    return bool(seen)


def test_the_cache_serves_only_the_same_content_and_vehicle(tmp_path, folder):
    path = Map(tmp_path).grid(2).write()
    assert [is_read_anew(path), is_read_anew(path)] == [True, False]
    assert is_read_anew(path, vehicle=Vehicle(kind="truck"))
    assert km_of(Map(tmp_path).grid(2, 3).write()) == 12
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped"])
def test_a_damaged_cache_is_rebuilt(tmp_path, folder, damage):
    path = Map(tmp_path).grid(5).write()
    km = load_roads(path).graph.km.tobytes()
    (kept,) = folder.iterdir()
    data = kept.read_bytes()
    kept.write_bytes(
        {"empty": b"", "cut": data[:-99], "flipped": data.replace(km, km[::-1])}[damage]
    )
    assert [is_read_anew(path), is_read_anew(path)] == [True, False]
    assert km_of(path) == 40


def test_the_cache_stays_small_and_may_be_unwritable(tmp_path, folder, monkeypatch):
    path, monitor = Map(tmp_path).grid(2).write(), Monitor()
    folder.write_text("in the way")
    assert km_of(path, monitor=monitor) == 4
    assert "could not be kept" in monitor.notes[0]
    folder.unlink()
    monkeypatch.setattr(cache, "KEPT_FILES", 2)
    for weight in (1, 2, 3):
        load_roads(path, vehicle=Vehicle(weight=weight))
    assert len(list(folder.iterdir())) == 2
