"""Which columns of a table may be its demand."""

from __future__ import annotations

import re

import pandas as pd

from geoplan.geo.names import word_set
from geoplan.tables.cells import texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.doubts import RECORD
from geoplan.tables.headers import DEMAND_WORDS, key, words_of
from geoplan.tables.numerals import looks_numeric
from geoplan.wording import quoted

_AMOUNTS = word_set(
    """
    weight weights wt quantity quantities qty volume volumes amount tonnage orders shipments
    deliveries parcels sales waste
    waga masa ciezar ilosc wolumen objetosc tonaz zamowienia zamowien przesylki przesylek dostawy
    dostaw sprzedaz odpady odpadow
    gewicht gewichtung menge jahresmenge liefermenge bestellmenge volumen absatz umsatz anzahl
    bruttogewicht nettogewicht gesamtgewicht versandgewicht auftragsmenge absatzmenge gesamtmenge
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
    kg lb lbs tonnes tons tonne ton tony tonnen pallets palety palet paletten units pieces pcs cases
    cartons szt sztuk sztuki stuck stueck m3 cbm litres liters
    """
)
_QUALIFIERS = word_set(
    """
    annual yearly monthly weekly daily year yr month mo week wk day per in of total tot sum avg
    average mean number no num count customer order shipped delivered forecast expected planned
    current future base low high peak gross net
    roczny roczna roczne rocznie miesieczny miesieczna miesieczne dzienny dzienna dzienne rok na
    liczba suma laczna laczny razem prognoza brutto netto
    jahrlich jahrliche jahrlicher jahr monat woche tag pro gesamt prognose
    """
)
_KNOWN = DEMAND_WORDS | _AMOUNTS | _PEOPLE | _UNITS
_CODE = re.compile(
    r"\b(?:[fo]?id|objectid|geoid|name|nr|lp|zip|zip5|cep|psc|postal|plz|kod|fips|phone|tel|telefon|x|y|lon|lat)$"
    r"|^(?:id|nr|numer|kod|zip)\b|(?:code|nummer|nr|leitzahl| no| number)$"
)
_UNIT_HEADER = re.compile(
    r"(?:base|sales|order|weight|qty|quantity)?(?:uom|unit|unitofmeasure)"
    r"|(?:gewichts|mengen|basismengen|volumen)?einheit|jm|jednostka(?:miary)?"
)
_UNIT_NAME = re.compile(r"[^\W\d]{1,10}[23]?")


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


def warn_of_mixed_units(table: pd.DataFrame, log: CheckLog) -> None:
    """A sales system gives each line's unit in a column of its own."""
    for header in table.columns[:200]:
        if _UNIT_HEADER.fullmatch(key(header)):
            units = sorted({key(text) for text in set(texts_of(table[header]))} - {""})
            if len(units) > 1 and all(map(_UNIT_NAME.fullmatch, units)):
                log.warn(
                    f'The column "{header}" holds the units {quoted(units)}, but no amount is '
                    "converted. If the demand is in these, bring it to one unit first."
                )


def _has_numbers(cells: pd.Series) -> bool:
    """So "12 t" counts, and is then refused by its cell instead of being passed over."""
    return any(text.lstrip("$€£ ")[:1].isdigit() for text in texts_of(cells.dropna().iloc[:50]))
