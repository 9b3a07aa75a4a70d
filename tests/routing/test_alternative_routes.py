import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.errors import InputError
from geoplan.ranking.methods.by_name import METHODS
from geoplan.routing.alternative_routes.endpoints import readings_of
from geoplan.routing.alternative_routes.options import FROM
from geoplan.study import load_example, run_scenario
from tests.roads.maps import Map
from tests.roads.references import largest_overlap
from tests.shared_data import ROOT

HELSINKI = {
    "roads": str(ROOT / "data/roads/helsinki.osm.pbf"),
    "from": "60.1655N 24.9378E",
    "to": "60.1765N 24.9505E",
}


def routes(tables=None, **options):
    return get_analysis("routes").run(tables or {}, HELSINKI | options)


def across(town, start, end, **options):
    ends = ("{1}N {0}E".format(*town.degrees(point)) for point in (start, end))
    return routes(
        roads=str(town.write()), **dict(zip(("from", "to"), ends, strict=True)), **options
    )


def test_the_example_ranks_as_the_analysis_rank_does():
    study = load_example("routes")
    result = run_scenario(study, "Ranked by fuzzy SAW")
    tables = {name: result.table(name) for name in ("alternatives", "criteria")}
    again = get_analysis("rank").run({**study.tables, **tables}, {"method": "fuzzy-saw"})
    assert len(result.data["ranking"]) == 4
    assert result.data["ranking"] == again.data["ranking"]
    assert any("OpenStreetMap" in credit for credit in result.credits)
    assert "toll_km, rest_stops" in " ".join(result.warnings)
    assert largest_overlap(result.layer("routes")) <= 0.701


@pytest.mark.parametrize("method", METHODS)
def test_every_method_ranks_routes_with_and_without_tolls(tmp_path, method):
    town = Map(tmp_path).way((0, 0), (9, 0), toll="yes").way((0, 0), (0, 1), (9, 1), (9, 0))
    result = across(town, (0, 0), (9, 0), method=method)
    # A is quicker and shorter, but TOPSIS makes much of a toll against none.
    assert result.data["ranking"][0]["id"] == ("B" if method == "topsis" else "A")
    assert "Only 2 of 3 routes" in " ".join(result.warnings)


def test_one_road_gives_one_route_and_an_island_none(tmp_path):
    town = Map(tmp_path).way((0, 0), (9, 0)).grid(2, 1, (20, 0))
    assert [r["km"] for r in across(town, (7, 0), (2, 0)).data["routes"]] == [
        pytest.approx(5, 1e-4)
    ]
    result = across(town, (0, 0), (20, 0))
    assert not result.has_answer
    assert "No road or ferry" in result.causes[0].message


@pytest.mark.parametrize(("limit", "ranked"), [(13, True), (1, False)])
def test_routes_beyond_a_limit_are_drawn_but_not_ranked(limit, ranked):
    criteria = pd.DataFrame({"criterion": ["signals"], "direction": ["min"], "limit": [limit]})
    drawn = routes({"criteria": criteria}).layer("routes")
    assert drawn["rank"].notna().tolist() == (drawn["signals"] <= limit).tolist()
    assert drawn["rank"].notna().any() == ranked
    assert drawn["rank"].isna().any()


def test_a_criterion_that_the_map_cannot_fill_is_named():
    criteria = pd.DataFrame({"criterion": ["toll_km"], "direction": ["min"]})
    with pytest.raises(InputError, match=r"map cannot fill.*toll_km|toll_km.*map cannot fill"):
        routes({"criteria": criteria})


@pytest.mark.parametrize(
    "text",
    [
        "33.5S 151.25E",
        "151.25e, 33.5s",
        "S 33.5 E 151.25",
        "33°30'S 151°15'E",
        "-33,5; 151,25",
        "(-33.5, 151.25)",
        "151.25,-33.5",
        "-33.5 151.25",
    ],
)
def test_a_position_as_people_type_it(text):
    assert [reading[:2] for reading in readings_of(text, FROM)] == [(151.25, -33.5)]


def test_the_map_settles_the_order_of_two_numbers_and_the_town():
    result = routes(**{"from": "24.9378,60.1655", "to": "60.1765, 24.9505"})
    assert result.data["routes"] == routes().data["routes"]
    assert "read as 60.16550N 24.93780E" in " ".join(result.notes)
    assert "Helsinki, FI" in " ".join(routes(**{"from": "Helsinki"}).notes)


@pytest.mark.parametrize(
    ("end", "message"),
    [
        ("Xqzzy", "neither a position nor a town"),
        ("Paris", "outside the extract"),
        (HELSINKI["from"], "same place"),
    ],
)
def test_a_bad_end_is_explained(end, message):
    with pytest.raises(InputError, match=message):
        routes(to=end)


def test_two_readings_on_the_map_are_not_guessed_between(tmp_path):
    path = Map(tmp_path, (30, 30)).grid(3).write()
    with pytest.raises(InputError, match=r"may mean 30\.01000N 30\.00000E or 30\.00000N"):
        routes(roads=str(path), **{"from": "30, 30.01", "to": "30N 30E"})
