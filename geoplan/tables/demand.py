"""Which columns of a table may be its demand."""

from __future__ import annotations

import re

import pandas as pd

from geoplan.geo.names import word_set
from geoplan.tables.cells import texts_of
from geoplan.tables.doubts import RECORD
from geoplan.tables.headers import DEMAND_WORDS, words_of
from geoplan.tables.numerals import looks_numeric

_AMOUNTS = word_set(
    """
    weight weights quantity quantities qty volume volumes amount tonnage orders shipments
    deliveries parcels sales waste
    waga masa ciezar ilosc wolumen objetosc tonaz zamowienia zamowien przesylki przesylek dostawy
    dostaw sprzedaz odpady odpadow
    gewicht gewichtung menge jahresmenge liefermenge bestellmenge volumen absatz umsatz anzahl
    auftrage auftraege bestellungen sendungen poids quantite peso cantidad quantita quantidade
    """
)
_PEOPLE = word_set(
    """
    population pop inhabitants residents people households ludnosc ludnosci populacja mieszkancy
    mieszkancow gospodarstwa einwohner einwohnerzahl bevolkerung bevoelkerung haushalte habitants
    poblacion habitantes
    """
)
# "Pallets" alone is an amount; in "Demand in pallets" it is the unit.
_UNITS = word_set(
    """
    kg tonnes tons tonne ton tony tonnen pallets palety palet paletten units pieces pcs cases
    cartons szt sztuk sztuki stuck stueck m3 cbm litres liters
    """
)
_QUALIFIERS = word_set(
    """
    annual yearly monthly weekly daily year yr month week day per in of total tot sum avg average
    mean number no num count customer order shipped delivered forecast expected planned current
    future base low high peak gross net
    roczny roczna roczne rocznie miesieczny miesieczna miesieczne dzienny dzienna dzienne rok na
    liczba suma laczna laczny razem prognoza brutto netto
    jahrlich jahrliche jahrlicher jahr monat woche tag pro gesamt prognose
    """
)
_KNOWN = DEMAND_WORDS | _AMOUNTS | _PEOPLE | _UNITS
_CODE = re.compile(
    r"\b(?:[fo]?id|objectid|geoid|name|nr|lp|zip|zip5|cep|psc|postal|plz|kod|fips|phone|tel|telefon|x|y|lon|lat)$"
    r"|^(?:id|nr|numer|kod|zip)\b|(?:code|nummer|leitzahl| no| number)$"
)


def demand_columns(table: pd.DataFrame) -> list[str]:
    """The columns of numbers that are called demand in some words, else an amount such as kg."""
    called: list[str] = []
    amounts: list[str] = []
    for header in table.columns:
        words = {w for w in words_of(header) if len(w) > 1 and not w.isdigit()} - _QUALIFIERS
        if words and words <= _KNOWN and _has_numbers(table[header]):
            (called if words & DEMAND_WORDS else amounts).append(header)
    return called or amounts


def counts_people(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & _PEOPLE) and not words & DEMAND_WORDS


def quantity_columns(table: pd.DataFrame) -> list[str]:
    """The columns of numbers, apart from ids, postcodes and other codes."""
    return [
        header
        for header in table.columns[:200]
        if header not in RECORD
        and not _CODE.search(" ".join(words_of(header)))
        and looks_numeric(table[header])
        and _has_numbers(table[header])
    ]


def _has_numbers(cells: pd.Series) -> bool:
    """So "12 t" counts, and is then refused by its cell instead of being passed over."""
    return any(text.lstrip("$€£ ")[:1].isdigit() for text in texts_of(cells.dropna().iloc[:50]))
