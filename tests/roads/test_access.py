"""Each rule on a hand-built map: a 2 km short cut with the tags, and a plain 4 km way round."""

import pytest

from geoplan.errors import InputError
from geoplan.roads import Vehicle
from tests.roads.maps import Map

CAR, TRUCK = Vehicle(), Vehicle(kind="truck")
BIKE, FOOT = Vehicle(kind="bike"), Vehicle(kind="foot")
SLOW = {"maxspeed": "1", "bicycle": "dismount"}
OPEN, SHUT, ALONG, AGAINST = (2, 2), (4, 4), (2, 4), (4, 2)
FERRY = {"route": "ferry", "motor_vehicle": "yes"}


def there_and_back(folder, vehicle, tags=None, node=None, measure="km"):
    town = Map(folder).way((0, 0), (0, 1), (2, 1), (2, 0), **SLOW)
    town.way((0, 0), (1, 0), (2, 0), **tags or {}).node((1, 0), **node or {})
    ends = town.table((0, 0), (2, 0))
    matrix = town.travel(measure, vehicle).matrix(ends, ends)
    return pytest.approx((matrix[1, 0], matrix[0, 1]), rel=1e-4)


@pytest.mark.parametrize(
    ("tags", "car", "truck"),
    [
        ({}, OPEN, OPEN),
        ({"highway": "footway"}, SHUT, SHUT),
        ({"highway": "construction"}, SHUT, SHUT),
        ({"highway": "track"}, SHUT, SHUT),
        ({"highway": "track", "motor_vehicle": "yes"}, OPEN, OPEN),
        ({"highway": "service"}, OPEN, OPEN),
        ({"highway": "service", "service": "parking_aisle"}, SHUT, SHUT),
        ({"area": "yes"}, SHUT, SHUT),
        ({"access": "no"}, SHUT, SHUT),
        ({"access": "private"}, SHUT, SHUT),
        ({"access": "destination"}, OPEN, OPEN),
        ({"smoothness": "very_horrible"}, SHUT, SHUT),
        ({"maxwidth": "2.2"}, OPEN, SHUT),
        ({"maxlength": "12 m"}, OPEN, SHUT),
        ({"maxheight": "below_default"}, OPEN, SHUT),
        ({"maxweight:backward": "12"}, OPEN, ALONG),
        ({"goods": "no"}, OPEN, OPEN),
        ({"access": "no", "motor_vehicle": "yes"}, OPEN, OPEN),
        ({"access": "no", "hgv": "delivery"}, SHUT, OPEN),
        ({"access": "no", "motorcar": "yes"}, OPEN, SHUT),
        ({"access": "yes", "vehicle": "no"}, SHUT, SHUT),
        ({"motor_vehicle": "agricultural;forestry"}, SHUT, SHUT),
        ({"motorcar": "no"}, SHUT, SHUT),
        ({"hgv": "no"}, OPEN, SHUT),
        ({"motor_vehicle:backward": "no"}, ALONG, ALONG),
        ({"oneway": "yes"}, ALONG, ALONG),
        ({"oneway": "-1"}, AGAINST, AGAINST),
        ({"oneway": "reversible"}, SHUT, SHUT),
        ({"oneway": "alternating"}, OPEN, OPEN),
        ({"oneway:hgv": "yes"}, OPEN, ALONG),
        ({"junction": "roundabout"}, ALONG, ALONG),
        ({"highway": "motorway"}, ALONG, ALONG),
        ({"highway": "motorway", "oneway": "no"}, OPEN, OPEN),
        ({"maxweight": "7.5"}, OPEN, SHUT),
        ({"maxweight": "40"}, OPEN, OPEN),
        ({"maxweightrating:hgv": "1.5"}, OPEN, SHUT),
        ({"maxheight": "12'6\""}, OPEN, SHUT),
        ({"maxheight": "1.7"}, SHUT, SHUT),
        ({"maxheight": "default"}, OPEN, OPEN),
        ({"toll": "yes"}, OPEN, OPEN),
        (FERRY, OPEN, OPEN),
        ({"route": "ferry"}, SHUT, SHUT),
    ],
    ids=str,
)
def test_tags_of_a_way(tmp_path, tags, car, truck):
    assert there_and_back(tmp_path, CAR, tags) == car
    assert there_and_back(tmp_path, TRUCK, tags) == truck


@pytest.mark.parametrize(
    ("tags", "car", "truck"),
    [
        ({"barrier": "bollard"}, SHUT, SHUT),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, OPEN, OPEN),
        ({"barrier": "gate"}, OPEN, OPEN),
        ({"barrier": "gate", "access": "yes"}, OPEN, OPEN),
        ({"barrier": "cattle_grid"}, OPEN, OPEN),
        ({"maxwidth:physical": "2"}, OPEN, SHUT),
        ({"barrier": "gate", "access": "private"}, SHUT, SHUT),
        ({"barrier": "gate", "locked": "yes"}, SHUT, SHUT),
        ({"barrier": "height_restrictor", "maxheight": "2.2"}, OPEN, SHUT),
    ],
    ids=str,
)
def test_tags_of_a_node(tmp_path, tags, car, truck):
    assert there_and_back(tmp_path, CAR, node=tags) == car
    assert there_and_back(tmp_path, TRUCK, node=tags) == truck


@pytest.mark.parametrize(
    ("tags", "vehicle", "km"),
    [
        ({"toll": "yes"}, Vehicle(avoid_tolls=True), SHUT),
        ({"toll:hgv": "yes"}, Vehicle(avoid_tolls=True), OPEN),
        ({"toll:hgv": "yes"}, Vehicle(kind="truck", avoid_tolls=True), SHUT),
        ({"toll:N3": "yes"}, Vehicle(kind="truck", avoid_tolls=True), SHUT),
        ({"toll:N3": "yes"}, Vehicle(kind="truck", weight=7, avoid_tolls=True), OPEN),
        ({"goods": "no"}, Vehicle(kind="truck", weight=3.5), SHUT),
        ({"hgv": "no"}, Vehicle(kind="truck", weight=3.5), OPEN),
        ({"maxlength": "12"}, Vehicle(kind="truck", length=11), OPEN),
        (FERRY, Vehicle(avoid_ferries=True), SHUT),
        ({"maxweight": "7.5", "maxheight": "3"}, Vehicle(kind="truck", weight=7, height=3), OPEN),
    ],
)
def test_the_drivers_choices(tmp_path, tags, vehicle, km):
    assert there_and_back(tmp_path, vehicle, tags) == km


@pytest.mark.parametrize(
    ("tags", "vehicle", "minutes"),
    [
        ({}, CAR, (4, 4)),
        ({"maxspeed": "120"}, CAR, (1, 1)),
        ({"maxspeed": "120"}, TRUCK, (1.5, 1.5)),
        ({"maxspeed": "120", "maxspeed:hgv": "60"}, TRUCK, (2, 2)),
        ({"maxspeed": "60", "maxspeed:backward": "20"}, CAR, (2, 6)),
        ({"maxspeed": "signals", "source:maxspeed": "PL:urban"}, CAR, (2.4, 2.4)),
        ({"maxspeed": "100", "surface": "gravel"}, CAR, (3, 3)),
        ({}, FOOT, (24, 24)),
        ({"highway": "steps"}, FOOT, (48, 48)),
        ({"highway": "cycleway"}, BIKE, (8, 8)),
        ({"highway": "path"}, BIKE, (10, 10)),
        ({"highway": "footway"}, BIKE, (80 / 3, 80 / 3)),
        ({**FERRY, "duration": "00:45"}, CAR, (45, 45)),
    ],
)
@pytest.mark.usefixtures("at_the_limit")
def test_speeds(tmp_path, tags, vehicle, minutes):
    assert there_and_back(tmp_path, vehicle, tags, measure="minutes") == minutes


@pytest.mark.parametrize(
    ("tags", "node", "bike", "foot"),
    [
        ({"highway": "footway"}, {}, OPEN, OPEN),
        ({"highway": "footway", "bicycle": "no"}, {}, SHUT, OPEN),
        ({"highway": "cycleway"}, {}, OPEN, SHUT),
        ({"highway": "cycleway", "foot": "designated"}, {}, OPEN, OPEN),
        ({"highway": "path", "foot": "no"}, {}, OPEN, SHUT),
        ({"highway": "pedestrian", "area": "yes"}, {}, OPEN, OPEN),
        ({"highway": "track"}, {}, OPEN, OPEN),
        ({"highway": "bridleway"}, {}, SHUT, SHUT),
        ({"highway": "path", "sac_scale": "alpine_hiking"}, {}, SHUT, SHUT),
        ({"highway": "motorway"}, {}, SHUT, SHUT),
        ({"highway": "trunk", "motorroad": "yes"}, {}, SHUT, SHUT),
        ({"access": "private"}, {}, SHUT, SHUT),
        ({"access": "no", "foot": "yes"}, {}, SHUT, OPEN),
        ({"vehicle": "no"}, {}, SHUT, OPEN),
        ({"motor_vehicle": "no", "maxheight": "1.7"}, {}, OPEN, OPEN),
        ({"oneway": "yes"}, {}, ALONG, OPEN),
        ({"oneway": "yes", "oneway:bicycle": "no"}, {}, OPEN, OPEN),
        ({"oneway": "yes", "cycleway": "opposite_lane"}, {}, OPEN, OPEN),
        ({"oneway:foot": "yes"}, {}, OPEN, ALONG),
        ({"route": "ferry"}, {}, OPEN, OPEN),
        ({}, {"barrier": "bollard"}, OPEN, OPEN),
        ({}, {"barrier": "gate"}, OPEN, OPEN),
        ({}, {"barrier": "gate", "locked": "yes"}, SHUT, SHUT),
        ({}, {"barrier": "stile"}, SHUT, OPEN),
        ({}, {"barrier": "fence"}, SHUT, SHUT),
    ],
    ids=str,
)
def test_tags_by_bike_and_on_foot(tmp_path, tags, node, bike, foot):
    assert there_and_back(tmp_path, BIKE, tags, node) == bike
    assert there_and_back(tmp_path, FOOT, tags, node) == foot


@pytest.mark.parametrize("choice", [{"kind": "bus"}, {"weight": 0}, {"height": float("nan")}])
def test_an_impossible_vehicle_is_refused(choice):
    with pytest.raises(InputError):
        Vehicle(**choice)
