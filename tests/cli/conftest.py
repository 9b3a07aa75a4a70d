import json
from typing import NamedTuple

import pytest

from geoplan.cli import main


class Ending(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def geoplan(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GEOPLAN_DEBUG", "1")

    def run(line, *more):
        code = main([*line.split(), *map(str, more)])
        return Ending(code, *capsys.readouterr())

    return run


@pytest.fixture
def towns(tmp_path):
    """Five customers, and three sites of which Radom is open today."""
    (tmp_path / "customers.csv").write_text(
        "id,lon,lat,demand\n007,21.01,52.23,50\nb,19.94,50.06,30\nc,17.03,51.1,20\n"
        "d,16.93,52.41,20\ne,18.65,54.35,10\n"
    )
    (tmp_path / "sites.csv").write_text(
        "id,lon,lat,fixed_cost,status,owner\nRadom,21.15,51.4,100,existing,=1+1\n"
        "Pruszków,20.81,52.17,100,,<b>x</b>\nKonin,18.25,52.22,100,,y\n",
        encoding="utf-8",
    )
