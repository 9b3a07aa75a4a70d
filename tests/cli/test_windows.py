"""What differs on Windows, as far as it can be shown on any system."""

import io
from pathlib import PureWindowsPath

from geoplan.cli import main
from geoplan.geopackage import sqlite_uri
from geoplan.study import load_example, open_study, save_study


def test_a_network_share_is_no_host_name_to_sqlite():
    assert (
        sqlite_uri(PureWindowsPath(r"\\office\plans\a b.gpkg"))
        == "file:////office/plans/a%20b.gpkg"
    )
    assert sqlite_uri(PureWindowsPath(r"C:\a.gpkg")) == "file:///C:/a.gpkg"


def test_a_study_opens_though_gdal_would_spoil_its_path(tmp_path):
    save_study(study := load_example("poland"), path := tmp_path / "up 10%20.gpkg")
    assert len(open_study(path).tables["sites"]) == len(study.tables["sites"])


def test_redirected_output_keeps_every_letter(tmp_path, monkeypatch):
    (tmp_path / "towns.csv").write_text("id,lon,lat\nŁódź,19.5,51.8\n", encoding="utf-8")
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr("sys.stdout", stream)
    assert main(["locate", str(tmp_path / "towns.csv"), "--open", "1"]) == 0
    assert "Open Łódź" in stream.buffer.getvalue().decode()
