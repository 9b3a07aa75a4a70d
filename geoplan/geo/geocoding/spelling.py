"""The forms under which towns, regions and postcodes are compared."""

from __future__ import annotations

import re

from geoplan.geo.names import fold, word_set

_IN_FULL = {
    word: full
    for full, words in {
        "saint": "st sankt sint sainte ste",
        "mount": "mt",
        "fort": "ft",
        "north": "n",
        "south": "s",
        "east": "e",
        "west": "w",
        "heights": "hts",
        "wielkopolski": "wlkp wielkopolska",
        "mazowiecki": "maz mazowiecka",
        "trybunalski": "tryb",
    }.items()
    for word in words.split()
}
_ARTICLE_LAST = re.compile(r"([^,(]+), (El|La|Los|Las|Les|Els|Es|Sa|A|O|As|Os|L')(?: \(.*)?")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
# What tells namesakes apart, and is often left off: Neustadt an der Aisch, Praha 3, Halle (Saale).
_ADDITION = re.compile(
    r"\s*[(,/].*|\s\d.*|\s[km]\.$"
    r"|(?<=\w{3})[ -](?:am|an|im|in|bei|ob|vor|auf|sur|sous|en|upon|on|nad|pod|aan|[abi]\.)[ -].*"
)
DISTRICT_WORDS = word_set(
    "county co parish district powiat pow kreis landkreis lkr bezirk politischer okres gemeente "
    "municipality kommune regierungsbezirk departement"
)
_REGION_WORDS = DISTRICT_WORDS | word_set(
    "state province provincia provincie prov region regione regiao voivodeship wojewodztwo woj "
    "kanton canton cantone land freistaat kraj oblast lan megye estado departamento depto "
    "territory comunidad comunitat maakond zupanija of de del di du the"
)
_COUNTRY_PREFIXES = {"D": "DE", "A": "AT", "F": "FR", "I": "IT", "B": "BE", "L": "LU", "S": "SE"}
_COUNTRY_PREFIXES |= {"E": "ES", "H": "HU", "N": "NO", "P": "PT", "FL": "LI", "FIN": "FI"}
_ISO_CODE = re.compile(r"[A-Za-z]{2}-\w{1,3}")
_PREFIXED = re.compile(r"([A-Z]{1,3}) ?- ?(\d.{2,})")


def place_key(name: str) -> str:
    """Both "St. Louis" and "SAINT-LOUIS" give "saintlouis"."""
    return "".join(_IN_FULL.get(word, word) for word in fold(name).split())


def full_keys(name: str) -> set[str]:
    """The whole name, also with ü as ue, "Riera, La" as La Riera, and each half of "A / B"."""
    forms = {name} if name.isascii() else {name, name.translate(_UMLAUTS)}
    if " / " in name and "(" not in name:
        forms.update(name.split(" / "))
    if "," in name and (found := _ARTICLE_LAST.fullmatch(name)):
        forms.add(f"{found[2]} {found[1]}")
    return set(map(place_key, forms)) - {""}


def short_name(name: str) -> str:
    return _ADDITION.sub("", name) or name


def region_key(name: str) -> str:
    """Both "Kanton Zug" and "ZUG" give "zug"."""
    words = fold(name).split()
    if _ISO_CODE.fullmatch(name):
        return "-".join(words)
    return "".join([word for word in words if word not in _REGION_WORDS] or words)


def split_country_prefix(postcode: str) -> tuple[str, str]:
    """The country of "D-86150" or "PL-00-950", if there is one, and the rest."""
    if found := _PREFIXED.fullmatch(postcode.upper()):
        return _COUNTRY_PREFIXES.get(found[1], found[1]), found[2]
    return "", postcode


def postcode_key(postcode: str, country: str) -> str:
    """Letters and digits alone, without the country's prefix or the French CEDEX."""
    code = re.sub(r"CEDEX.*|[^A-Z0-9]", "", split_country_prefix(postcode)[1].upper())
    return code[2:] if code[:2] == country and code[2:].isdigit() and code[4:] else code


def shape_of(key: str) -> str:
    """SW1A has the shape AA9A."""
    return re.sub(r"\d", "9", re.sub("[A-Z]", "A", key))
