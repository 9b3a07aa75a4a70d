"""Postcodes, towns and regions as people type them, and the doubts that they leave."""

import pandas as pd
import pytest

from geoplan.errors import InputError
from geoplan.geo import gazetteer
from geoplan.geo.bundled import lines_of
from geoplan.monitor import Monitor
from geoplan.tables import CUSTOMERS, ReadOptions, check_table, positions_of, read_raw, review
from tests.geo.untidy_places import TEN, drawn, score


def near(lon, lat, degrees=0.1):
    return pytest.approx([lon, lat], abs=degrees)


@pytest.mark.parametrize(
    ("postcode", "country", "place"),
    [
        ("2134", "USA", near(-71.13, 42.35)),
        ("02134-1234", "US", near(-71.13, 42.35)),
        ("21341234", "US", near(-71.13, 42.35)),
        ("00901", "USA", near(-66.1, 18.46)),
        ("00322", "Polska", near(21.01, 52.23)),
        ("322", "PL", near(21.01, 52.23)),
        ("sw1a1aa", "England", near(-0.14, 51.5)),
        ("1012 AB", "Niederlande", near(4.9, 52.37)),
        ("M5V 3L9", "Canada", near(-79.39, 43.64)),
        ("D-01067", "", near(13.72, 51.06)),
        ("67302 Cedex", "France", near(7.75, 48.61)),
    ],
)
def test_a_postcode_as_people_type_it(read_text, postcode, country, place):
    table, told = read_text(f"zip,country\n{postcode},{country}")
    assert positions_of(table)[0] == place
    assert (table["placed_by"].item(), told.warnings) == ("postcode", [])


@pytest.mark.parametrize(
    "text", ["Dallas GA", "Dallas, Georgia", "Dallas, GA 30132", "30132 Dallas", "Dallas, US-GA"]
)
def test_one_cell_may_hold_it_all(text):
    table = check_table(pd.DataFrame({"place": [text]}), CUSTOMERS)
    assert positions_of(table)[0] == near(-84.84, 33.92)


@pytest.mark.parametrize("postcode", ["00-950", "00950", "950"])
def test_an_unlisted_postcode_within_a_city_is_placed_and_named(read_text, postcode):
    table, told = read_text(f"postcode,country\n{postcode},PL")
    assert positions_of(table)[0] == near(21.01, 52.23)
    assert "not listed" in told.warnings[0]
    assert read_text(f"postcode,town\n{postcode},Warszawa")[1].warnings == []
    with pytest.raises(InputError, match="not known"):
        positions_of(read_text("postcode,country\n99-999,PL")[0])


def test_a_postcode_that_disagrees_with_its_town_is_named_at_every_check(read_text):
    table, told = read_text("id,postcode,town\na,86150,Augsburg\nb,20095,München")
    assert positions_of(table)[1] == near(10, 53.55)
    assert 'Row 3 ("b")' in told.warnings[0]
    assert "km from the town" in told.warnings[0]
    again = Monitor(quiet=True)
    check_table(table, CUSTOMERS, monitor=again)
    assert again.warnings == told.warnings


def test_a_row_is_never_put_outside_its_region(read_text):
    table, told = read_text("city,state,zip\nDallas,GA,75201")
    assert positions_of(table)[0] == near(-84.84, 33.92)
    assert "another region" in told.warnings[0]
    for row in ("Seattle,GA,", ",GA,75201", "Portland,Washington,"):
        with pytest.raises(InputError, match=r"row 2.*region"):
            read_text(f"place,state,zip,country\n{row},US")


@pytest.mark.parametrize("regions", [("North", "South", "Key"), ("Poznań", "Gdańsk", "Radom")])
def test_sales_territories_narrow_nothing(regions):
    frame = pd.DataFrame({"place": ["Kalisz", "Słupsk", "Kielce"], "Region": regions})
    monitor = Monitor(quiet=True)
    assert len(check_table(frame, CUSTOMERS, monitor=monitor)) == 3
    assert any("no known regions" in note for note in monitor.notes)


def test_a_state_counts_beside_a_sales_region(read_text):
    table, _ = read_text("Ship-to City,Region,Ship-to State\nPortland,East,ME")
    assert positions_of(table)[0] == near(-70.26, 43.66)


def test_capitals_are_not_taken_for_towns_of_one_country(read_text):
    table, _ = read_text("place\nParis\nLondon\nBerlin\nRome\nWarsaw\nMadrid")
    assert [label[-2:] for label in table["placed_at"]] == ["FR", "GB", "DE", "IT", "PL", "ES"]


def test_bare_postcodes_tell_their_country_or_ask_for_it(read_text):
    table, told = read_text("plz\n1067\n20095\n50667\n80331\n86150\n89073\n4109\n60311\n70173")
    assert positions_of(table)[0] == near(13.72, 51.06)
    assert "those of DE" in told.warnings[0]
    with pytest.raises(InputError, match="--country"):
        positions_of(read_text("postcode\n10115")[0])
    assert positions_of(read_text("postcode\n10115", country="DE")[0])[0] == near(13.38, 52.53)


def test_every_row_says_how_it_was_placed(read_text):
    text = "lon,lat,postcode,place\n20,51,,\n,,05-090,Janki\n,,00-322,\n,,,Łódź"
    table, _ = read_text(text, country="PL")
    assert table["placed_by"].tolist() == ["coordinates", "town and postcode", "postcode", "town"]
    assert table["placed_within_km"].iloc[1] < table["placed_within_km"].iloc[3] < 15


def test_a_review_offers_choices_and_takes_one_for_all_its_rows(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("place,zip\nJanki,\nRadom,26-600\nJanki,\nRadom,80-001")
    raw = read_raw(path)
    unknown, doubtful = review(raw, CUSTOMERS).doubts
    assert (unknown.rows, unknown.taken, doubtful.rows) == ((2, 4), None, (5,))
    assert doubtful.taken in doubtful.choices
    chosen = {d.text: (d.choices[1].lon, d.choices[1].lat) for d in (unknown, doubtful)}
    mended = review(raw, CUSTOMERS, ReadOptions(positions=chosen))
    assert (mended.doubts, mended.problems, mended.warnings) == ((), (), ())
    assert tuple(positions_of(mended.table)[2]) == chosen["Janki"]
    assert positions_of(mended.table)[3] == near(21.15, 51.4)


def test_the_towns_and_their_regions_are_in_step():
    assert len(lines_of("town_regions.tsv.xz")) == len(gazetteer.towns())
    assert gazetteer.find_towns("Frankfurt, Brandenburg")["lon"].item() > 14


def test_two_thousand_untidy_places_from_ten_countries():
    found = score([pd.concat(drawn(TEN, seed=2026), ignore_index=True)])
    assert found.near_share >= 0.98
    assert found.silently_far.empty
    # Naming every row would pass too.
    assert found.doubtful < 100


@pytest.mark.parametrize("name", ["Radom", "Kielce", "Kalisz", "Chicago, US", "Porto, Portugal"])
def test_a_city_is_not_doubted_for_its_tiny_namesakes(name):
    assert "place_doubt" not in check_table(pd.DataFrame({"place": [name]}), CUSTOMERS)


@pytest.mark.parametrize("row", ["Piła,,PL", "Altamira,Para,BR"])
def test_a_smaller_town_or_a_namesake_in_the_given_region_leaves_a_doubt(read_text, row):
    assert "Other places have this name" in read_text(f"place,state,country\n{row}")[1].warnings[0]
