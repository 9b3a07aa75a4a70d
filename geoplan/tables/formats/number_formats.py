"""Excel's number formats that make a code of a number, as 00000 shows 2494 as 02494."""

from __future__ import annotations

import re
import zipfile
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from geoplan.tables.cells import Code

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$-[^]]*\]|([-0 /])')


def code_styles(archive: zipfile.ZipFile) -> dict[bytes, list[str | None]]:
    """By the style's number, the literal texts of its format, with None for each digit."""
    try:
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    except (KeyError, ParseError, DefusedXmlException):
        return {}
    formats = {
        each.get("numFmtId"): _parts(each.get("formatCode", "").split(";")[0])
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (formats.get(each.get("numFmtId")) for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number: parts for number, parts in enumerate(used) if parts}


def _parts(code: str) -> list[str | None]:
    if len(code) > 60 or _TOKEN.sub("", code):
        return []
    texts = (("".join(groups), groups[2] == "0") for groups in _TOKEN.findall(code))
    parts = [None if is_digit else text for text, is_digit in texts if text]
    return parts if None in parts and len(parts) > 1 else []


def as_shown(cell: object, parts: list[str | None]) -> object:
    if not isinstance(cell, int | float) or isinstance(cell, bool) or cell < 0 or cell % 1:
        return cell
    places = parts.count(None)
    digits = f"{int(cell):0{places}d}"
    # The first place takes the digits that the format has no room for.
    spare = len(digits) - places + 1
    pieces = iter([digits[:spare], *digits[spare:]])
    code = Code(cell)
    code.shown = "".join(next(pieces) if part is None else part for part in parts).strip()
    return code
