"""Names the columns that a user would expect to count, and that an analysis does not read."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from geoplan.tables.headers import bare_key, match_headers
from geoplan.tables.specs import SITES, STATUSES

if TYPE_CHECKING:
    from pandas import DataFrame

    from geoplan.analyses.declaration import Analysis, Request

# Our name for what a column holds → its usual headers, as `key` writes them.
_HEADERS = {
    "capacity": ".*(?:capacity|capacities|kapazita?e?t|pojemnosc|przepustowosc|capacidad|capacite)"
    "(?!share|used).*|cap|ladownosc|max(?:imum)?(?:load|throughput|volume|demand|pallets)",
    "fixed_cost": ".*(?:fixedcost|fixkosten|kosztstaly|kosztystale|czynsz|miete).*"
    "|(?:annual|yearly|monthly)?(?:rent|rental|lease)(?:costs?|per.*|eur|usd|pln|gbp)?"
    "|(?:opening|setup|site|facility)costs?|kosztnajmu|najem",
    "handling_cost": "(?:handling|variable)costs?.*|koszty?zmienn[ye]|variablekosten",
    "status": "(?:site)?status|existing|required|mandatory|forbidden|mustopen|(?:is)?active"
    "|aktywny|aktiv",
    "earliest": "earliest.*|(?:tw|window)(?:start|from|open)|readytime|opens|open(?:from|time)"
    "|openingtime|(?:opening|open|business|delivery)hours|(?:time|delivery)windows?.*"
    "|godzin[ay](?:otwarcia|dostawy?|od)|okn[oa]czasowe|o?e?ffnungszeit(?:en)?|zeitfenster.*",
    "latest": "latest(?:time|arrival|delivery)?|(?:tw|window)(?:end|to|close)|due(?:time|date)"
    "|closes|open(?:until|to)|clos(?:e|ing)time|deadline|godzinado|godzinazamkniecia",
    "stop_minutes": "(?:service|stop|unloading)(?:time|minutes|duration)(?:min)?"
    "|czas(?:obslugi|rozladunku)|servicezeit|standzeit",
    "vehicles": "(?:numberof|max)?(?:vehicles|trucks)|fleet(?:size)?|(?:liczba)?pojazd(?:y|ow)"
    "|fahrzeuge",
    "max_distance": "max(?:imum)?(?:distance|km|minutes|radius)(?:km)?|(?:service)?radius(?:km)?",
}
# Only among those who are served; a plan's sites come with a load and a demand of their own.
_CUSTOMER_HEADERS = {
    "demand": "demand|popyt|zapotrzebowanie|nachfrage|bedarf|quantity",
    "load": "load|ladunek|ladung",
    "pickup": "pickups?|odbior|abholung",
    "priority": "priority|priorytet|prioritat",
}


def warn_of_ignored_columns(analysis: Analysis, request: Request) -> None:
    for wanted in analysis.inputs:
        # The criteria say which columns of the alternatives count, and a grid's headers are ids.
        if wanted.name not in request.tables or wanted.name == "alternatives" or wanted.spec.grid:
            continue
        table = request.tables[wanted.name]
        declared = {column.name for column in wanted.spec.columns}
        used = _used(analysis, request, table, declared)
        meanings = dict(_HEADERS)
        if wanted.name in ("customers", "points"):
            meanings |= _CUSTOMER_HEADERS
        if "demand" in declared:
            meanings.pop("demand", None)
        for header in table.columns:
            name = bare_key(header)
            role = next((r for r, usual in meanings.items() if re.fullmatch(usual, name)), None)
            # Reading has warned of a header that is nearly one of ours.
            told = role and any(f'"{header}" is not read as' in w for w in request.monitor.warnings)
            if role and not told and header not in used and table[header].notna().any():
                remedy = ""
                if role in declared and role not in table.columns:
                    remedy = f' If it is the {role}, rename it or give --column "{role}={header}".'
                request.monitor.warn(
                    f'{table.attrs.get("source", wanted.name)}: The column "{header}" has no '
                    f"effect on this result of {analysis.name}.{remedy}"
                )


def _used(analysis: Analysis, request: Request, table: DataFrame, declared: set[str]) -> set[str]:
    tables, options = request.tables, request.options
    used = declared | _named_by(options, table)
    if analysis.name == "locate" and not {"sites", "matrix"} & set(tables):
        # The customers are the candidates too.
        own = match_headers(table.columns, SITES, {}, table.attrs.get("source", ""))
        if "status" in own and not any(str(s).lower() in STATUSES for s in table[own["status"]]):
            del own["status"]
        used |= set(own.values())
        limited = "capacity" in own
    else:
        limited = "capacity" in options or "capacity" in tables.get("sites", ())
    if not limited:
        used -= {"load"} - _named_by(options, table)
    return used


def _named_by(options: Mapping[str, Any], table: DataFrame) -> set[str]:
    named = {bare_key(value) for value in options.values() if isinstance(value, str)}
    return {header for header in table.columns if bare_key(header) in named}
