"""The forms under which towns, regions and postcodes are compared."""

from __future__ import annotations

import re

from geoplan.geo.names import fold

_ABBREVIATED = {
    word: short
    for short, words in {
        "st": "saint sankt sint sainte ste",
        "mt": "mount",
        "ft": "fort",
        "n": "north",
        "s": "south",
        "e": "east",
        "w": "west",
        "wlkp": "wielkopolski wielkopolska",
        "maz": "mazowiecki mazowiecka",
        "tryb": "trybunalski",
        "hts": "heights",
    }.items()
    for word in words.split()
}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
# What tells namesakes apart, and is often left off: Neustadt an der Aisch, Praha 3, Halle (Saale).
_ADDITION = re.compile(
    r"\s*[(,/].*|\s\d.*|\s[km]\.$"
    r"|(?<=\w{3})[ -](?:am|an|im|in|bei|ob|vor|auf|sur|sous|en|upon|on|nad|pod|aan|[abi]\.)[ -].*"
)
DISTRICT_WORDS = frozenset(
    "county co parish district powiat pow kreis landkreis lkr bezirk politischer okres gemeente "
    "municipality kommune regierungsbezirk departement".split()
)
_REGION_WORDS = DISTRICT_WORDS | frozenset(
    "state province provincia provincie prov region regione regiao voivodeship wojewodztwo woj "
    "kanton canton cantone land freistaat kraj oblast lan megye estado departamento depto territory "
    "comunidad comunitat maakond zupanija of de del di du the".split()
)
_COUNTRY_PREFIXES = {"D": "DE", "A": "AT", "F": "FR", "I": "IT", "B": "BE", "L": "LU", "S": "SE"}
_COUNTRY_PREFIXES |= {"E": "ES", "H": "HU", "N": "NO", "P": "PT", "FL": "LI", "FIN": "FI"}
_PREFIXED = re.compile(r"([A-Z]{1,3}) ?- ?(\d.{2,})")


def place_key(name: str) -> str:
    """Both "St. Louis" and "SAINT-LOUIS" give "stlouis"."""
    return "".join(_ABBREVIATED.get(word, word) for word in fold(name).split())


def full_keys(name: str) -> set[str]:
    """The whole name, also with ü as ue, and each language's half of "Пловдив / Plovdiv"."""
    forms = {name} if name.isascii() else {name, name.translate(_UMLAUTS)}
    if " / " in name and "(" not in name:
        forms.update(name.split(" / "))
    return set(map(place_key, forms)) - {""}


def short_name(name: str) -> str:
    return _ADDITION.sub("", name) or name


def region_key(name: str) -> str:
    """Both "Kanton Zug" and "ZUG" give "zug"."""
    words = fold(name).split()
    return "".join([word for word in words if word not in _REGION_WORDS] or words)


def split_country_prefix(postcode: str) -> tuple[str, str]:
    """The country of "D-86150" or "PL-00-950", if there is one, and the rest."""
    if found := _PREFIXED.fullmatch(postcode.upper()):
        return _COUNTRY_PREFIXES.get(found[1], found[1]), found[2]
    return "", postcode


def postcode_key(postcode: str, country: str) -> str:
    """Letters and digits alone, without the country's prefix or the French CEDEX."""
    code = re.sub(r"CEDEX.*|[^A-Z0-9]", "", split_country_prefix(postcode)[1].upper())
    return code[2:] if code.startswith(country) and code[2:].isdigit() and code[4:] else code


def shape_of(key: str) -> str:
    """SW1A has the shape AA9A."""
    return re.sub(r"\d", "9", re.sub("[A-Z]", "A", key))
