"""Which kind of table a sheet or a file holds, by its name."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from pathlib import Path

from geoplan.tables.headers import key

# Parts of a name that give its kind away, as `key` writes them.
_HINTS = {
    "sites": "site candidate warehouse depot facilit distributioncent magazyn lokalizac kandyda "
    "standort lager",
    "customers": "customer client klien odbiorc kunde order sales shipment deliveries zamowien "
    "sprzedaz dostawy auftra bestellung lieferung",
    "matrix": "matrix distance macierz odleglos",
    "plants": "plant factor fabryk",
    "factories": "plant factor fabryk supplier dostawc lieferant",
    "vehicle_types": "vehicle fleet pojazd flota fahrzeug fuhrpark",
}
_ALIKE = {"points": "customers"}
# Whole names, for a study, whose other sheets may be notes about these.
OTHER_NAMES = {
    "sites": ("warehouses", "magazyny", "lager", "standorte"),
    "customers": ("clients", "klienci", "odbiorcy", "kunden"),
    "plants": ("factories", "fabryki", "werke"),
    "demand": ("orders", "zamowienia", "popyt", "bedarf"),
}


def hinted_kind(name: str, kinds: Iterable[str]) -> str | None:
    """The kind whose word comes first in the name: "customer sites" are customers."""
    name = key(name)
    found = [
        (name.index(word), -len(word), at, kind)
        for at, kind in enumerate(kinds)
        for word in (key(kind), *_HINTS.get(kind, "").split())
        # "border" holds no order.
        if name.startswith(word) or (kind in _HINTS and word in name.replace("border", ""))
    ]
    return min(found)[3] if found else None


def hinted_layer(layers: Collection[str], kind: str) -> str | None:
    """The one sheet whose name says that it holds this kind of table."""
    kind = _ALIKE.get(kind, kind)
    found = [layer for layer in layers if hinted_kind(Path(layer).stem, _HINTS) == kind]
    return found[0] if len(found) == 1 else None
