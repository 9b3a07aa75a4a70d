import datetime
import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geoplan.errors import InputError
from geoplan.tables import parse_coordinate, parse_number, parse_ratio
from geoplan.tables.numerals import numerals_of
from geoplan.tables.parsing import readings

PIECES = [*"0123456789.,' -+/:°\"′″NSEWe%€$()=−\xa0\n²⅓٣", "zł", "000", "999", "Mar", "inf", "nan"]
NEARLY_NUMBERS = st.lists(st.sampled_from(PIECES), max_size=9).map("".join)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 250,5", 1250.5),
        ("1\xa0250", 1250),
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("1,250,000", 1_250_000),
        ("1'250.5", 1250.5),
        ("12,34,567", 1_234_567),
        ("0,125", 0.125),
        ("1250,125", 1250.125),
        ("€1 200", 1200),
        ("1 200,- zł", 1200),
        ("-$5.5", -5.5),
        ("(12)", -12),
        ("1.120,50-", -1120.5),
        ("−3,5", -3.5),
        ("1,5E+03", 1500),
        ("52%", 0.52),
        ("１２", 12),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "1 2", "1,2,3", "12 t", "1_000", "1e999", "10²", "nan", "1.2.2024", "5k", "--1"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_an_ambiguous_number_names_the_option_that_settles_it():
    with pytest.raises(InputError, match=r"1250 with a decimal point, 1\.25 with .*--decimal"):
        parse_number("1,250")
    assert [parse_number("1,250", decimal=mark) for mark in ".,"] == [1250, 1.25]


@pytest.mark.parametrize(
    "text",
    ["52°13'47\"N", "52° 13′ 47″ N", "N 52 13 47", "52:13:47", "52°13.78333'", "52,229722°",
     "52º13’47’’n", "52.229722N"],
)  # fmt: skip
def test_coordinates_as_people_type_them(text):
    assert parse_coordinate(text, "lat") == pytest.approx(52 + 13 / 60 + 47 / 3600, abs=1e-6)


def test_west_and_south_are_negative_even_within_the_first_degree():
    assert parse_coordinate("0°30'W", "lon") == parse_coordinate("-0°30'", "lat") == -0.5


@pytest.mark.parametrize("text", ["21°E", "52°61'", "-52N", "N52S", "52.5°30'", "north", "5%"])
def test_impossible_latitudes_are_refused(text):
    with pytest.raises(InputError):
        parse_coordinate(text, "lat")


@pytest.mark.parametrize(
    "value",
    ["1/3", " 1 / 3", "1:3", "⅓", "=1/3", "0 1/3", "03-Jan", "1-Mar", "01.mar", "03.01.2026",
     "2026-03-01", datetime.date(2026, 1, 3), datetime.datetime(2026, 3, 1)],
)  # fmt: skip
def test_a_third_in_every_form(value):
    assert parse_ratio(value) == 1 / 3


@pytest.mark.parametrize("value", [datetime.date(2026, 2, 3), "2026-02-03", datetime.time(1, 3)])
def test_a_date_that_could_be_two_ratios_is_named_as_the_cause(value):
    with pytest.raises(InputError, match="date"):
        parse_ratio(value)


@settings(max_examples=600)
@given(NEARLY_NUMBERS | st.text(max_size=12))
def test_the_parsers_give_a_finite_number_or_our_own_error(text):
    for parse in (parse_number, parse_ratio, lambda text: parse_coordinate(text, "lon")):
        try:
            assert math.isfinite(parse(text))
        except InputError as error:
            assert error.remedy


@settings(max_examples=400)
@given(st.text("0123456789.,-+e", min_size=1, max_size=7))
def test_the_fast_path_reads_as_the_parser_does(text):
    found = numerals_of(pd.Series([text], dtype=object))
    assert (found.point[0], found.comma[0]) == pytest.approx(readings(text)[:2], nan_ok=True)
