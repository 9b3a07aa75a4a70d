"""One cell's text as a number, a ratio or an angle."""

from __future__ import annotations

import datetime
import math
import re
import unicodedata
from typing import Literal, NamedTuple

from geoplan.errors import InputError

Axis = Literal["lon", "lat"]

_LONGEST = 80
CURRENCY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₽₴₩₺₪฿₫]|zł|zl|kč|kr\.?|ft|lei|pln|eur|usd|gbp|chf|czk|sek|nok|dkk|huf|ron"
    r"|cad|aud|nzd|jpy|cny|inr|brl|mxn|zar|uah)"
)
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY})? ?(?P<inner>[-+]?)"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<power>e[-+]?[0-9]{1,3})?(?:(?<=[.,])-)?"
    rf" ?(?P<after>{CURRENCY}|%)?",
    re.IGNORECASE,
)
# As SAP writes a credit. After a decimal mark or a currency, the dash only ends a price.
_TRAILING_MINUS = re.compile(r"[0-9.,' ]*[0-9]-")


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if other == "," else ""
    return re.compile(rf"(?:\d+|{grouped}{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_DIGITS = {
    ".": str.maketrans("", "", ",' "),
    ",": str.maketrans(",", ".", ".' "),
}
_LOOKALIKES = str.maketrans("−–’‘´′″”“º˚", "--''''\"\"\"°°", "\u200b\u200e\u200f\ufeff")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?){_PART}(?: ?[°: ] ?(?:{_PART}(?: ?[': ] ?(?:{_PART} ?\"?)?)?)?)?"
    r" ?([NSEW]?)",
    re.ASCII,
)
_MONTHS = "jan sty|feb lut|mar mär mrz|apr kwi|may maj mai|jun cze|jul lip|aug sie|sep wrz"
_MONTH = {name: n for n, names in enumerate(_MONTHS.split("|"), 1) for name in names.split()}
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./-]\d\d?[./-]\d{2,4}", re.ASCII)


class Readings(NamedTuple):
    """A text's value with a decimal point and with a decimal comma; NaN where it has none."""

    point: float
    comma: float
    sign: str = ""


_NO_NUMBER = Readings(math.nan, math.nan)


def _plain(text: str) -> str:
    if not text.isascii():
        # Not NFKC as a whole, which would turn 10² into 102.
        wide = (unicodedata.normalize("NFKC", c) if c >= "\uff00" else c for c in text)
        text = "".join(wide).translate(_LOOKALIKES)
    return " ".join(text.split())


def readings(text: str) -> Readings:
    """Accepts thousands separators, a currency sign, a per cent sign and accountants' brackets."""
    text = _plain(text).removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif _TRAILING_MINUS.fullmatch(text):
        text = "-" + text[:-1]
    found = _DRESSED.fullmatch(text) if len(text) <= _LONGEST else None
    if not found or (found["sign"] and found["inner"]) or (found["before"] and found["after"]):
        return _NO_NUMBER
    sign = (found["before"] or found["after"] or "").casefold()
    power = int((found["power"] or "e0")[1:]) - 2 * (sign == "%")
    values = []
    for mark, grammar in _GRAMMARS.items():
        value = math.nan
        if grammar.fullmatch(found["digits"]):
            digits = found["digits"].translate(_DIGITS[mark])
            if not (found["power"] and _other(mark) in found["digits"]):
                value = float(f"{found['sign']}{found['inner']}{digits}e{power}")
        values.append(value if math.isfinite(value) else math.nan)
    return Readings(values[0], values[1], sign)


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def ambiguity(text: object, point: float, comma: float) -> InputError:
    return InputError(
        f"This is ambiguous: {point:.12g} with a decimal point, {comma:.12g} with a decimal comma.",
        'Settle it with --decimal "." or --decimal ",".',
        value=text,
    )


def not_a_number(value: object) -> InputError:
    if isinstance(value, datetime.date | datetime.time) or _DATE.fullmatch(str(value)):
        problem = "This is a date or a time, not a number; a spreadsheet may have changed it."
        return InputError(problem, "Format the cell as a number and type it again.", value=value)
    return InputError("This is not a number.", "Type it like 1250.5, with no unit.", value=value)


def parse_number(text: str, *, decimal: str | None = None) -> float:
    """A finite number. `decimal` settles a text such as 1,250, which is otherwise refused."""
    point, comma, _ = readings(text)
    if math.isnan(point) and math.isnan(comma):
        raise not_a_number(text)
    if math.isnan(point) or math.isnan(comma) or point == comma:
        return comma if math.isnan(point) else point
    if decimal is None and "," in text:
        raise ambiguity(text, point, comma)
    return comma if decimal == "," else point


def parse_ratio(value: object) -> float:
    """A positive ratio such as 3, 0,5, 1/3, 1:3 or ⅓, or the date that Excel makes of 1/3."""
    if (ratio := ratio_from_date(value)) is not None:
        return ratio
    text = _plain(str(value)).lstrip("='")
    if len(text) == 1:
        text = str(unicodedata.numeric(text, math.nan))
    if isinstance(value, datetime.date | datetime.time) or _DATE.fullmatch(text):
        raise InputError(
            "A spreadsheet has turned this ratio into a date or a time.",
            "Format the column as text and type the ratio again, or type =1/3.",
            value=value,
        )
    parts = re.split("[/:⁄÷]", text.removeprefix("0 "))
    terms = [readings(part.replace(",", ".")).point for part in parts]
    if len(terms) <= 2 and all(term > 0 for term in terms):
        ratio = terms[0] / terms[1] if len(terms) == 2 else terms[0]
        if 0 < ratio < math.inf:
            return ratio
    raise InputError("This is not a ratio.", "Type it like 3 or 1/3.", value=value)


def ratio_from_date(value: object) -> float | None:
    """1/3 becomes 1 March or 3 January; either way the part that is not 1 is the divisor.

    3/1 gives the same dates, but nobody types that for 3. The caller warns.
    """
    parts: list[int] = []
    if isinstance(value, datetime.date):
        parts = [value.day, value.month]
    elif isinstance(value, str) and len(value) < _LONGEST:
        text = value.strip().casefold()
        if found := re.fullmatch(r"\d{4}-(\d\d)-(\d\d)(?:[ t]00:00:00)?", text) or re.fullmatch(
            r"(\d\d?)[./-](\d\d?)[./-]\d{4}", text
        ):
            parts = [int(part) for part in found.groups()]
        elif found := re.fullmatch(r"(\d\d?)[-. ]+(\w{3})\.?|(\w{3})[-. ]+(\d\d?)", text):
            parts = [int(found[1] or found[4]), _MONTH.get(found[2] or found[3], 0)]
    return 1 / max(parts) if parts and min(parts) == 1 and max(parts) <= 9 else None


def parse_coordinate(text: str, axis: Axis) -> float:
    """Degrees from 52.23, 52,23, 52°13'47"N, N 52 13.78 and the like. The range is not checked."""
    plain = _plain(text).upper().replace("''", '"').removeprefix("'")
    found = _ANGLE.fullmatch(plain) if len(plain) <= _LONGEST else None
    if not found:
        if math.isnan(value := readings(plain.replace(",", ".")).point) or "%" in plain:
            remedy = "Type it like 52.2297 or 52°13'47\"N."
            raise InputError("This is not a coordinate.", remedy, value=text)
        return value
    before, sign, *typed, after = found.groups()
    parts = [float(part.replace(",", ".")) for part in typed if part]
    side = before + after
    if len(side) > 1 or (sign == "-" and side in ("N", "E")):
        raise InputError("This has two directions.", "Keep one sign or letter.", value=text)
    if side not in ("EW" if axis == "lon" else "NS"):
        wanted, given = ("longitude", "latitude") if axis == "lon" else ("latitude", "longitude")
        problem = f"This is a {given} where a {wanted} belongs."
        raise InputError(problem, "The two look swapped: exchange them.", value=text)
    if any(part >= 60 for part in parts[1:2]) or any(part > 60 for part in parts[2:]):
        raise InputError("Minutes and seconds end at 60.", "Mend the coordinate.", value=text)
    if any(part % 1 for part in parts[:-1]):
        raise InputError("Only the last part may have decimals.", "Mend it.", value=text)
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    return -degrees if sign == "-" or side in ("S", "W") else degrees
