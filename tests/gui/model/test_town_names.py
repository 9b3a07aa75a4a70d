"""A row that is called after its town never keeps another town's place in silence."""

import pandas as pd
import pytest
from geoplan_gui.model.tables.edits import append_rows, set_cells
from geoplan_gui.model.tables.town_names import follow_names
from geoplan_gui.model.tables.towns import follow_towns

from geoplan.geo.gazetteer import find_towns
from geoplan.tables import SITES, check_table, positions_of

RADOM = pytest.approx([21.15, 51.4], abs=0.01)


@pytest.fixture
def towns():
    rows = pd.concat(find_towns(name).head(1) for name in ("Katowice", "Kraków"))
    return check_table(rows[["name", "lon", "lat", "population"]], SITES)


def typed(frame, row, column, text):
    return follow_names(frame, follow_towns(frame, set_cells(frame, [row], column, text))[0])


@pytest.mark.parametrize(("row", "column"), [(0, "id"), (0, "name"), (2, "id")])
def test_another_town_s_name_brings_its_place_and_population(towns, row, column):
    after, remark = typed(append_rows(towns, row // 2), row, column, "Radom")
    assert positions_of(after)[row] == RADOM and "now at Radom" in remark
    assert after["id"].iloc[row] == "Radom" and after["population"].iloc[row] == 226_794


@pytest.mark.parametrize("name", ["Radomm", "West", "Katowice DC"])
def test_a_name_that_is_no_town_moves_nothing_and_says_so(towns, name):
    after, remark = typed(towns, 0, "id", name)
    assert after.geometry.equals(towns.geometry) and "still lies in or near Katowice" in remark


def test_a_place_of_its_own_stays_and_says_so():
    own = check_table(pd.DataFrame({"id": ["Katowice"], "lon": 19.1, "lat": 50.2}), SITES)
    after, remark = typed(own, 0, "id", "Radom")
    assert after.geometry.equals(own.geometry) and "Only the name" in remark
    assert typed(own, 0, "id", "Depot 1")[1] == ""


@pytest.mark.parametrize("column", ["id", "place"])
def test_a_name_and_a_town_that_were_the_same_stay_so(column):
    own = check_table(pd.DataFrame({"id": ["Katowice"], "place": "Katowice"}), SITES)
    after, _ = typed(own, 0, column, "Radom")
    assert after[["id", "place"]].iloc[0].tolist() == ["Radom"] * 2
    assert positions_of(after)[0] == RADOM
