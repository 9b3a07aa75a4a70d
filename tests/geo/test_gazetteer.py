import numpy as np
import pytest

from geoplan.geo.distances import geodesic_km
from geoplan.geo.gazetteer import find_towns, nearest_towns, search_towns, towns


@pytest.mark.parametrize(
    ("text", "name", "country"),
    [
        ("lodz", "Łódź", "PL"),
        ("BIELSKO BIAŁA", "Bielsko-Biała", "PL"),
        ("Muenchen", "München", "DE"),
        ("Cologne", "Köln", "DE"),
        ("Москва", "Moscow", "RU"),
        ("Paris, Texas", "Paris", "US"),
        ("Washington, D.C.", "Washington", "US"),
        ("Windhoek, NA", "Windhoek", "NA"),
    ],
)
def test_a_town_is_found_in_any_spelling(text, name, country):
    assert find_towns(text).iloc[0][["local_name", "country"]].tolist() == [name, country]


@pytest.mark.parametrize("text", ["", ",", "Xyzzyq", "Łódź, Peru"])
def test_an_unknown_name_finds_nothing(text):
    assert find_towns(text).empty


def test_search_puts_the_largest_first():
    assert search_towns("wroc", 3)["name"].iloc[0] == "Wrocław"


def test_an_answer_is_named_after_the_city_and_not_its_district():
    assert nearest_towns(21.03, 52.19)["name"].item() == "Warsaw"


@pytest.mark.parametrize("place", [(19, 52), (-179.99, -16.8), (0, 90), (-140, -50)])
def test_the_nearest_towns_agree_with_brute_force(place):
    large = towns().query("population >= 20000 and not district")
    km = np.sort(geodesic_km(np.array(place), large[["lon", "lat"]].to_numpy()))
    assert nearest_towns(*place, 3, 20_000)["km"].tolist() == km[:3].tolist()
    assert nearest_towns(*place, 3, 1e9).empty
