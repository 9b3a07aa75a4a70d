"""Ratios as people type them, as Excel mangles them, and as noise."""

import datetime
import math
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from geoplan.errors import InputError
from geoplan.ranking import hierarchy_weights
from geoplan.tables import parse_ratio


def ratio_read_from(cell):
    comparisons = pd.DataFrame({"first": ["a"], "second": ["b"], "ratio": [cell]})
    weights = hierarchy_weights(comparisons).weights
    return weights["a"] / weights["b"]


@pytest.mark.parametrize(
    ("cell", "ratio"),
    [(3, 3), ("3", 3), ("1/3", 1 / 3), (" 1 / 3 ", 1 / 3), ("1:3", 1 / 3), ("0,25", 0.25)],
)
def test_ratios_as_typed(cell, ratio):
    assert ratio_read_from(cell) == approx(ratio)


@given(over=st.integers(1, 9), under=st.integers(1, 9))
def test_every_fraction_of_the_scale(over, under):
    assert ratio_read_from(f"{over}/{under}") == approx(over / under)


@pytest.mark.parametrize("cell", ["0", "-3", "1/0", "0/1", "nan", "inf", "1e999", "1/2/", "2**3"])
def test_what_is_no_ratio_is_named(cell):
    with pytest.raises(InputError) as refusal:
        ratio_read_from(cell)
    assert (refusal.value.row, refusal.value.column) == (1, "ratio")


@pytest.mark.parametrize(
    "cell",
    [
        *(datetime.datetime(2026, 1, 3), datetime.date(2026, 3, 1), pd.Timestamp(2026, 3, 1)),
        *("2026-01-03", "03-Jan", "01-Mar", "Jan-03", "01.mar", "03.sty", "1/3/2026", "01.03.2026"),
        # The date's serial number, which shows once the cell's format is cleared.
        *(46025, "46082"),
    ],
)
def test_a_third_that_excel_made_a_date_is_recovered_or_the_date_is_blamed(cell):
    try:
        assert ratio_read_from(cell) == approx(1 / 3)
    except InputError as refusal:
        assert "date" in str(refusal) and refusal.column == "ratio"


NOISE = st.text("0123456789/:.,-+eE ½⅓٣²", max_size=9) | st.text(max_size=6)


@settings(max_examples=300)
@given(NOISE)
def test_any_text_is_a_positive_ratio_or_is_refused(text):
    with suppress(InputError):
        assert 0 < parse_ratio(text) < math.inf


@given(NOISE | st.floats() | st.integers() | st.dates() | st.booleans())
def test_any_cell_gives_weights_or_is_named(cell):
    try:
        assert 0 < ratio_read_from(cell) < 1e7
    except InputError as refusal:
        assert refusal.column == "ratio"
