import datetime
import json

import pandas as pd
import pytest

import geoplan
from geoplan.errors import InputError

SITES = pd.DataFrame({"id": ["yard", "tip"], "x": [0, 40], "y": 0, "unload_minutes": [0, 15]})
BINS = pd.DataFrame({"id": ["A", "B"], "x": [10, 30], "y": 0, "pickup": 6, "stop_minutes": 5})
TRUCK = pd.DataFrame({"id": ["truck"], "capacity": 10, "site": "yard", "count": 1})


def tours(customers=BINS, sites=SITES, **options):
    return geoplan.tours(customers, sites, distance="plane", **options)


def test_a_refuse_truck_unloads_on_the_way_and_gets_a_timetable():
    bins = BINS.assign(earliest=["9:00", None], latest=[None, "7:00"])
    result = tours(bins, vehicle_types=TRUCK.assign(earliest="6:00", unload_at="tip"))
    assert (result.status, result.objective) == ("optimal", 80)
    table = result.frame("timetable")
    assert table[["activity", "at", "arrival", "departure", "on_board"]].to_numpy().tolist() == [
        ["leave", "yard", "", "06:30", 0],
        ["visit", "B", "07:00", "07:05", 6],
        ["unload", "tip", "07:15", "07:30", 0],
        ["visit", "A", "08:00", "09:05", 6],
        ["return", "yard", "09:15", "", 0],
    ]
    assert table["waiting"].tolist() == [0, 0, 0, 60, 0]
    (tour,) = json.loads(json.dumps(result.to_dict()))["tours"]
    assert (tour["vehicle_type"], tour["minutes"], tour["capacity_share"]) == ("truck", 165, 0.6)
    assert result.frame("tours").geometry[0].length == 80
    assert result.frame("sites")["id"].tolist() == ["yard", "tip"]
    assert any('"pickup", "earliest" and "latest"' in note for note in result.notes)


def test_plain_tours_get_a_timetable_too():
    table = tours(BINS.drop(columns="pickup")[:1], capacity=1).frame("timetable")
    assert table["departure"].tolist() == ["08:00", "08:15", ""]


def test_customers_keep_their_sites_with_a_fleet():
    types = pd.DataFrame({"id": ["small", "big"], "capacity": [6, 20], "fixed_cost": [1, 9]})
    bins = BINS.assign(site=["tip", "yard"], pickup=[6, 7])
    result = tours(bins, vehicle_types=types)
    found = result.frame("tours")[["site", "vehicle_type", "customers"]].to_numpy().tolist()
    assert (found, result.objective) == ([["yard", "big", "B"], ["tip", "small", "A"]], 130)


def test_a_count_with_no_site_holds_at_each_site_with_a_warning():
    result = tours(vehicle_types=TRUCK.drop(columns="site"))
    assert result.objective == 40 and "each of the 2 sites has 1" in result.warnings[0]


@pytest.mark.parametrize(
    "time",
    ["13:30", "1:30 PM", "13h30", 810, datetime.time(13, 30), datetime.timedelta(minutes=810)],
)
def test_times_are_read_as_people_write_them(time):
    table = tours(BINS[:1].assign(earliest=[time]), capacity=9).frame("timetable")
    assert table["arrival"][1] == "13:30"


def test_hours_that_are_read_as_minutes_get_a_warning():
    assert "8.3 is read as minutes" in tours(BINS.assign(earliest=8.3), capacity=9).warnings[0]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "capacity is missing"),
        ({"capacity": 5, "vehicle_types": TRUCK}, "given twice"),
        ({"vehicle_types": TRUCK.assign(unload_at="tip|dump")}, 'no site "dump"'),
        ({"vehicle_types": TRUCK.assign(count=1.5)}, "whole number"),
        ({"vehicle_types": TRUCK.assign(capacity=0)}, "too small"),
        ({"vehicle_types": TRUCK.assign(earliest="22:00", latest="2:00")}, "write 26:00"),
        ({"capacity": 9, "customers": BINS.assign(latest="noon")}, "no time of day"),
    ],
)
def test_bad_input_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        tours(**given)
