"""Places the rows that give a postcode or a town, and records how."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from geoplan.arrays import Flags, Floats
from geoplan.geo.gazetteer import CREDIT
from geoplan.geo.geocoding.addresses import Address
from geoplan.geo.geocoding.labels import plain_label
from geoplan.geo.geocoding.place import Match, Place
from geoplan.geo.geocoding.settlements import towns_named
from geoplan.geo.geocoding.table import Geocoded, geocode
from geoplan.tables.cells import decimal_mark, texts_of
from geoplan.tables.check_log import MOST_PROBLEMS, CheckLog
from geoplan.tables.demand import demand_columns, quantity_columns
from geoplan.tables.doubts import MOST_NAMED, RECORD, doubt_of, refusal
from geoplan.tables.numerals import NO_VALUE, numerals_of
from geoplan.tables.schema import ReadOptions
from geoplan.wording import listed

_ROLES = ("place", "postcode", "region", "country")
_BLANK = Match(None)


@dataclass(frozen=True, eq=False)
class Addressed:
    """For each row: its position or NaN, the columns of `RECORD`, and whether it was not found."""

    positions: Floats
    record: pd.DataFrame
    unknown: Flags


def from_addresses(frame: pd.DataFrame, options: ReadOptions, log: CheckLog) -> Addressed:
    of_row, addresses = _distinct_addresses(frame, options, log)
    given = [address for address in addresses if address.town or address.postcode]
    geocoded = geocode([a for a in given if str(a) not in options.positions], log.monitor)
    found = [_chosen(a, options) or geocoded.matches.get(a, _BLANK) for a in addresses]
    if log.doubts is not None:
        rows = frame.index.groupby(of_row)
        doubtful = [at for at, match in enumerate(found) if match.doubt]
        doubtful.sort(key=lambda at: found[at].place is not None)
        log.doubts[:] = (
            doubt_of(addresses[at], found[at], rows[at].tolist()) for at in doubtful[:MOST_PROBLEMS]
        )
    unknown = np.array([not match.place and bool(match.doubt) for match in found])[of_row]
    if not options.skip_unplaced:
        header = log.columns.get("place") or log.columns["postcode"]
        log.refuse(
            frame, unknown, header, lambda at: refusal(addresses[of_row[at]], found[of_row[at]])
        )
    if given:
        _state_guesses(geocoded, log)
    positions = [(m.place.lon, m.place.lat) if m.place else (np.nan, np.nan) for m in found]
    record = pd.DataFrame(map(_record, found), columns=list(RECORD)).iloc[of_row]
    return Addressed(np.array(positions)[of_row], record, unknown)


def _distinct_addresses(
    frame: pd.DataFrame, options: ReadOptions, log: CheckLog
) -> tuple[np.ndarray, list[Address]]:
    """Order lines repeat a few addresses many times. Gives each row's number among them too."""
    headers = [log.columns.get(role) for role in _ROLES]
    cells = [texts_of(frame[header]) if header else [""] * len(frame) for header in headers]
    numbers: dict[tuple[str, ...], int] = {}
    of_row = np.array([numbers.setdefault(row, len(numbers)) for row in zip(*cells, strict=True)])
    addresses = []
    for row in numbers:
        # NA is Namibia and Naples, and Nan a town.
        town, code, region, country = (
            "" if text.casefold() in NO_VALUE and text.casefold() not in ("na", "nan") else text
            for text in row
        )
        code = code.lstrip("'") if any(letter not in "0- " for letter in code) else ""
        addresses.append(Address(town, code, region, country or options.country or ""))
    return of_row, addresses


def _chosen(address: Address, options: ReadOptions) -> Match | None:
    if position := options.positions.get(str(address)):
        return Match(Place(address.town or address.postcode, "", 0, 0, *position), "choice")
    return None


def _record(match: Match) -> tuple[str | None, str | None, float, str | None]:
    if not match.place:
        return None, None, np.nan, None
    return match.method, plain_label(match.place), np.ceil(match.within_km), match.doubt or None


def _state_guesses(geocoded: Geocoded, log: CheckLog) -> None:
    means = "postcodes and towns" if "postcode" in log.columns else "towns"
    log.note(f"Rows are placed at the centres of their {means}. {CREDIT}")
    placed = {a: match.place for a, match in geocoded.matches.items() if match.place}
    if geocoded.by_postcodes:
        log.warn(
            f"The postcodes are taken to be those of {geocoded.by_postcodes}, which knows the most "
            "of them. If they are not, add a column country or give --country."
        )
    elif inferred := sorted({place.country for a, place in placed.items() if not a.country}):
        log.note(f"The rows that name no country are found in {listed(inferred)}.")
    if not geocoded.regions_used and any(address.region for address in geocoded.matches):
        log.note(
            f'Most values of "{log.columns["region"]}" are no known regions, so it does not '
            "narrow the places."
        )
    guessed = [
        f'"{address.town}" as {place.name}, {place.country}'
        for address, place in placed.items()
        if address == Address(address.town) and towns_named(address.town)[1:]
    ]
    if guessed:
        log.note(
            f"Of towns that share a name, the likeliest is taken: {listed(guessed, 20)}. "
            "The column placed_at of the output has every choice."
        )


def warn_of_skipped(frame: pd.DataFrame, skipped: Flags, log: CheckLog) -> None:
    shares = []
    codes = [log.columns.get(role) for role in ("postcode", "region")]
    amounts = [name for name in quantity_columns(frame) if name not in codes]
    # --weight may name any of them.
    for name in list(dict.fromkeys([*demand_columns(frame), *amounts]))[:4]:
        found = numerals_of(frame[name])
        values = np.nan_to_num(found.values(decimal_mark(frame, found)), posinf=0, neginf=0)
        if values.sum() > 0:
            header = frame.attrs.get("headers", {}).get(name, name)
            shares.append(f'{100 * values[skipped].sum() / values.sum():.3g}% of "{header}"')
    headers = ["id", "name", *map(log.columns.get, ("postcode", "place"))]
    rows = frame.loc[skipped, [name for name in headers if name in frame.columns]]
    texts = [
        " ".join(filter(None, row)) for row in zip(*(texts_of(rows[n]) for n in rows), strict=True)
    ]
    first = dict(zip(texts[::-1], rows.index[::-1], strict=True))
    named = (f'row {first[text]} ("{text}")' for text in dict.fromkeys(texts))
    count = "1 row is" if len(rows) == 1 else f"{len(rows):,} rows are"
    log.warn(
        f"{count} not found and left out, with "
        f"{' and '.join(shares) or f'{100 * skipped.mean():.3g}% of the rows'}: "
        f"{listed(named, MOST_NAMED)}."
    )
