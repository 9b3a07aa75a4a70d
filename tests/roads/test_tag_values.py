import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geoplan.roads.tag_values import parse_duration, parse_height, parse_speed, parse_weight

RANGES = {
    parse_speed: (1, 300),
    parse_weight: (0.1, 500),
    parse_height: (0.5, 100),
    parse_duration: (0.1, 20_000),
}
WRITTEN = {
    parse_speed: {
        "50": 50,
        " 50 km/h": 50,
        "30 mph": 48.28,
        "50;70": 50,
        "100|80|none": 80,
        "PL:urban": 50,
        "DE:rural": 100,
        "DE:zone30": 30,
        "DE:zone:30": 30,
        "GB:nsl_single": 96.56,
        "none": 130,
        "walk": 7,
        "signals": None,
        "0": None,
        "-50": None,
        "nan": None,
    },
    parse_weight: {"3,5 t": 3.5, "3500 kg": 3.5, "7500": 7.5, "10,000 lbs": 4.536, "none": None},
    parse_height: {"3,8 m": 3.8, "12'6\"": 3.81, "13 ft": 3.962, "380 cm": 3.8, "default": None},
    parse_duration: {"45": 45, "1:30": 90, "00:10:30": 10.5, "PT1H5M": 65, "PT": None},
}


@pytest.mark.parametrize("parse", WRITTEN)
def test_values_as_mappers_write_them(parse):
    for text, value in WRITTEN[parse].items():
        assert parse(text) == (value and pytest.approx(value, rel=1e-3)), text


def assert_sane(text):
    for parse, (low, high) in RANGES.items():
        value = parse(text)
        assert value is None or low <= value <= high


@given(st.text())
def test_any_text_gives_a_sane_value_or_none(text):
    assert_sane(text)


def test_fuzzed_splices_of_real_values_give_a_sane_value_or_none():
    chance = random.Random(0)
    real = [text for written in WRITTEN.values() for text in written]
    real += ["²", "٣", "1e999", "9" * 400, "\0", "’", ":", "İ", " " * 50]
    for _ in range(10_000):
        parts = chance.choices(real, k=chance.randint(1, 4))
        assert_sane("".join(part[chance.randint(0, 2) : chance.randint(1, 500)] for part in parts))
