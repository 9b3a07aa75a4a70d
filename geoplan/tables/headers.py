"""Which of a file's headers is which of our columns."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from geoplan.errors import InputError
from geoplan.geo.names import fold
from geoplan.tables.schema import TableSpec

if TYPE_CHECKING:
    from pandas import DataFrame

PLACE_ROLES = (
    "lon",
    "lat",
    "x",
    "y",
    "coordinates",
    "wkt",
    "place",
    "postcode",
    "region",
    "country",
)

# Written as `key` gives them. The earlier wins where a file has several.
_ALIASES = {
    "id": "identyfikator",
    "name": "nazwa nombre nom nome",
    "lon": "longitude lng long dlugoscgeograficzna dlgeogr dlugosc langengrad longitud",
    "lat": "latitude szerokoscgeograficzna szergeogr szerokosc breitengrad latitud",
    "x": "easting pointx xcoord xcoordinate coordx",
    "y": "northing pointy ycoord ycoordinate coordy",
    "coordinates": "latlon latlng latlong coords gps wspolrzedne",
    "wkt": "geometry geom thegeom",
    "place": "town city miejscowosc miasto ort stadt ville ciudad cityname townname towncity "
    "citytown posttown village suburb locality citta comune localita localidad cidade plaats "
    "woonplaats obec",
    "postcode": "postalcode zip zipcode zip5 zippostalcode kodpocztowy kodpoczt plz postleitzahl "
    "codepostal codigopostal codicepostale cep psc postnummer postnr",
    "region": "state province stateprovince statecode wojewodztwo woj bundesland kanton canton "
    "provincia provincie estado uf departement county",
    "country": "countrycode kraj countryname panstwo pays pais paese",
    "demand": "popyt zapotrzebowanie nachfrage bedarf demanda",
    "capacity": "pojemnosc przepustowosc kapazitat capacidad",
    "fixed_cost": "fixedcosts kosztstaly kosztystale fixkosten",
    "quantity": "qty demand amount volume ilosc popyt zapotrzebowanie menge bedarf",
    "criterion": "criteria kryterium",
    "direction": "kierunek",
}
AXIS_WORDS = {
    **{axis: {axis, *_ALIASES[axis].split()} for axis in ("x", "y")},
    "lon": {"lon", *_ALIASES["lon"].split()} - {"dlugosc"},
    "lat": {"lat", *_ALIASES["lat"].split()} - {"szerokosc"},
}
ADDRESS_WORDS = {
    role: {role, *_ALIASES[role].split()} for role in ("place", "postcode", "region", "country")
}
DEMAND_WORDS = frozenset(
    {"demand", "demands", "demande", "jahresbedarf", *_ALIASES["demand"].split()}
)
_JOINTS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{2})(?=\d)")
_UNIT = re.compile(r"\s*(\([^()]*\)|\[[^][]*\])\s*$")
_DBF_WIDTH = 10


def key(header: object) -> str:
    """A header as it is matched: "Fixed cost " and FIXED_COST are one."""
    return fold(str(header)).replace(" ", "")


def roles(spec: TableSpec) -> tuple[str, ...]:
    """Our names for the columns that this kind of table can have."""
    names = [column.name for column in spec.columns]
    names += ["id", "name"] if spec.identified else []
    names += PLACE_ROLES if spec.located != "no" else []
    return tuple(dict.fromkeys(names))


def spellings(spec: TableSpec) -> dict[str, list[str]]:
    declared = {column.name: column.aliases for column in spec.columns}
    return {
        role: [key(role), *map(key, declared.get(role, ())), *_ALIASES.get(role, "").split()]
        for role in roles(spec)
    }


def bare_key(header: object) -> str:
    """The key without a unit in brackets: "Demand (t)" is demand."""
    return key(_UNIT.sub("", str(header)[:200]))


def words_of(header: object) -> list[str]:
    """Both "custLat" and "Cust. lat (deg)" give cust and lat."""
    return fold(_JOINTS.sub(" ", _UNIT.sub("", str(header)[:200]))).split()


def _is_cut_from(header: object, name: str) -> bool:
    """A shapefile keeps the first ten letters of a name."""
    text = str(header)
    return len(text) == _DBF_WIDTH < len(name) and key(text) == key(name[:_DBF_WIDTH])


def find_column(frame: DataFrame, name: str) -> str | None:
    """The column of this name, whatever its case, spaces and accents, or None."""
    if name in frame.columns:
        return name
    wanted = key(name)
    renamed = frame.attrs.get("headers", {})
    for matches in (
        lambda header: key(header) == wanted,
        lambda header: key(renamed.get(header, "")) == wanted,
        lambda header: bare_key(header) == wanted,
        lambda header: _is_cut_from(header, name),
    ):
        found = [header for header in frame.columns if wanted and matches(header)]
        if len(found) > 1:
            raise _rivals(name, found, frame.attrs.get("source"))
        if found:
            return found[0]
    return None


def _rivals(name: str, headers: list[str], source: str | None) -> InputError:
    return InputError(
        f'The columns "{headers[0]}" and "{headers[1]}" could both be {name}.',
        f'Rename one, or choose with --column "{name}={headers[0]}".',
        source=source,
    )


def match_headers(
    headers: Iterable[str], spec: TableSpec, chosen: Mapping[str, str], source: str
) -> dict[str, str]:
    """Our name → the header. A choice that names no header here is meant for another file."""
    free = {header: (key(header), bare_key(header)) for header in headers}
    wanted, found = spellings(spec), {}
    for role, choice in chosen.items():
        named = [choice] if choice in free else [h for h in free if free[h][0] == key(choice)]
        if role in wanted and (named or not choice):
            del wanted[role]
            if choice:
                found[role] = named[0]
    for header in found.values():
        free.pop(header, None)

    def take(role: str, matches: list[str]) -> None:
        if len(matches) > 1 and (role not in matches or any(" (2)" in m for m in matches)):
            raise _rivals(role, matches, source)
        if matches:
            found[role] = role if role in matches else matches[0]
            del free[found[role]], wanted[role]

    for role in list(wanted):
        exact = [h for h, keys in free.items() if keys[0] == key(role)]
        take(role, exact and exact + [h for h in free if h == f"{exact[0]} (2)"])
    for role, names in list(wanted.items()):
        tries = ([h for h in free if free[h][form] == name] for name in names for form in (0, 1))
        cut = [header for header in free if _is_cut_from(header, role)]
        matches = next(filter(None, tries), cut)
        if role != "demand" or not _one_of_several(matches, free):
            take(role, matches)
    return found


def _one_of_several(matches: list[str], headers: Iterable[str]) -> bool:
    """Among "Demand A" and "Demand B", or two years' demands, it is for --weight to choose."""
    if len(matches) == 1 and words_of(matches[0]) == ["demand", "a"]:
        matches = [header for header in headers if "demand" in words_of(header)]
    return len(matches) > 1


def unique_headers(headers: Iterable[str]) -> list[str]:
    """An empty header is named after its place, and a repeated one is numbered."""
    return numbered_repeats([header or f"column {n}" for n, header in enumerate(headers, 1)])


def numbered_repeats(names: list[str]) -> list[str]:
    taken, counts, result = set(names), dict.fromkeys(names, 0), []
    for name in names:
        counts[name] += 1
        if counts[name] > 1:
            while f"{name} ({counts[name]})" in taken:
                counts[name] += 1
            name = f"{name} ({counts[name]})"
            taken.add(name)
        result.append(name)
    return result
