"""The names and codes of countries, regions and districts, for make_postcodes.

GeoNames gives each one name, in English or the local language. ISO 3166 adds the others.
"""

import gettext
import re
from difflib import get_close_matches
from functools import cache

import pycountry

from geoplan.geo.geocoding.spelling import region_key

LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "pl", "nl", "cs", "sv", "da"]
COUNTRY_LANGUAGES = [
    *LANGUAGES,
    *["sk", "hu", "ro", "fi", "nb", "tr", "ru", "uk", "hr", "sl", "lt", "lv", "et", "bg", "el"],
]
# Where a region's letters are how addresses name it.
KNOWN_BY_CODE = {"US", "CA", "AU", "BR", "GB"}
# GeoNames' name = the ISO code, where no spelling links the two.
ISO_CODES = {
    "PL": "Lower Silesia=02;Łódź Voivodeship=10;Lublin=06;Lubusz=08;Lesser Poland=12;Mazovia=14;"
    "Opole Voivodeship=16;Subcarpathia=18;Podlasie=20;Pomerania=22;Silesia=24;Warmia-Masuria=28;"
    "Greater Poland=30;West Pomerania=32",
    "DE": "Bavaria=BY;Lower Saxony=NI;Mecklenburg-Western Pomerania=MV;Saxony=SN;"
    "Saxony-Anhalt=ST;Thuringia=TH",
    "NL": "Guelders=GE;North Brabant=NB;North Holland=NH;South Holland=ZH;Friesland=FR",
    "DK": "Capital Region=84;Central Jutland=82;North Denmark=81;South Denmark=83;Zealand=85",
    "IT": "Forli=FC;Reggio Nell'Emilia=RE;Bolzano-Bozen=BZ",
    "CZ": "Hlavní město Praha=10",
    "FI": "Southern Savonia=04",
    "PT": "Azores=20",
}
OTHER_NAMES = {
    "DE-NW": "NRW;North Rhine-Westphalia",
    "DE-RP": "RLP;Rhineland-Palatinate",
    "DE-HE": "Hesse",
    "CA-QC": "PQ",
    "FR-PAC": "PACA",
    "FR-BRE": "Brittany",
    "FR-NOR": "Normandy",
    "IT-23": "AO;Aosta",
    "CZ-10": "Praha;Prague",
    "IT-25": "Lombardy",
    "IT-21": "Piedmont",
    "IT-52": "Tuscany",
    "IT-82": "Sicily",
    "IT-88": "Sardinia",
    "IT-75": "Apulia",
    "ES-CT": "Catalonia",
    "ES-AN": "Andalusia",
    "ES-PV": "Basque Country",
    "BE-VLG": "Flanders",
    "BE-WAL": "Wallonia",
    "US-DC": "Washington DC",
}


@cache
def _catalogue(domain, language):
    return gettext.translation(domain, pycountry.LOCALES_DIR, [language], fallback=True)


def _translated(name, domain, languages):
    names = [name, *(_catalogue(domain, language).gettext(name) for language in languages)]
    # ISO writes "Catalunya [Cataluña]" and "Madrid, Comunidad de".
    return {part.strip(" *") for name in names for part in re.split(r"[\[\]/]", name)} - {""}


def country_row(code):
    names = {code}
    if country := pycountry.countries.get(alpha_2=code):
        for field in ("name", "common_name", "official_name"):
            if name := getattr(country, field, None):
                names |= _translated(name, "iso3166-1", COUNTRY_LANGUAGES)
    return (code, 0, 0, code, *sorted(names))


def _subdivisions(country):
    """Each ISO code with its names."""
    return {
        part.code: _translated(part.name, "iso3166-2", LANGUAGES)
        | set(filter(None, OTHER_NAMES.get(part.code, "").split(";")))
        for part in sorted(pycountry.subdivisions.get(country_code=country) or (), key=str)
    }


def _iso_code(name, code, country, subdivisions, *, exactly):
    listed = dict(pair.split("=") for pair in ISO_CODES.get(country, "").split(";") if pair)
    if f"{country}-{listed.get(name)}" in subdivisions:
        return f"{country}-{listed[name]}"
    if code.isalpha() and f"{country}-{code}" in subdivisions:
        return f"{country}-{code}"
    # The later wins: a region over its province of the same name, and the reverse for a district.
    by_level = sorted(
        subdivisions,
        key=lambda iso: bool(pycountry.subdivisions.get(code=iso).parent_code) == exactly,
    )
    keys = {region_key(other): iso for iso in by_level for other in subdivisions[iso]}
    for part in name.split(" / "):
        if close := get_close_matches(region_key(part), keys, 1, 0.9 if exactly else 0.8):
            return keys[close[0]]
    return None


def number_regions(rows, country):
    """The rows with region_number and district_number, and the lines that name those numbers."""
    subdivisions, lines, numbers = _subdivisions(country), {}, {}

    def number(level, identity, name, iso):
        at = numbers.setdefault((level, identity), len(numbers) + 1)
        code = iso.split("-")[1] if iso else ""
        label = code if level == 1 and country in KNOWN_BY_CODE and code else name.split(" / ")[-1]
        names = lines.setdefault(at, ((country, at, level, label), set()))[1]
        names.update(name.split(" / "), subdivisions.get(iso, ()), [iso] if iso else [])
        # Numbers name the French departments; elsewhere several systems of numbers compete.
        if code.isalpha() or (code and country == "FR" and level == 2):
            names.add(code)
        return at

    regions, districts = {}, {}
    for (name, code), _ in rows.groupby(["region", "region_code"]):
        iso = name and _iso_code(name, code, country, subdivisions, exactly=False)
        regions[name, code] = number(1, iso or name, name, iso) if name else 0
    rows = rows.assign(
        region_number=[
            regions[pair] for pair in zip(rows["region"], rows["region_code"], strict=True)
        ]
    )
    taken = {identity for _, identity in numbers}
    lower = {iso: names for iso, names in subdivisions.items() if iso not in taken}
    for (region, name), _ in rows.groupby(["region_number", "district"]):
        iso = name and _iso_code(name, "", country, lower, exactly=True)
        districts[region, name] = number(2, (region, name), name, iso) if name else 0
    pairs = zip(rows["region_number"], rows["district"], strict=True)
    rows = rows.assign(district_number=[districts[pair] for pair in pairs])
    return rows, [(*head, *sorted(names)) for head, names in lines.values()]
