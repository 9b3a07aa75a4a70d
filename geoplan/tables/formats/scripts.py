"""Guesses the encoding of words that are not in Latin letters."""

from __future__ import annotations

import codecs
import re

# The byte pairs of each encoding's everyday characters. Rare ones decode too, but prove nothing.
_EVERYDAY = {
    "gb18030": rb"[\xb0-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "cp932": rb"[\x82\x83\x88-\x98].",
    "cp950": rb"[\xa4-\xc6].",
}
_ONE_BYTE = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874")
_ENOUGH_FOR_STATISTICS = 16


def other_script(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    pairs = re.findall(rb"[\x80-\xff].?", sample)
    shares = {
        encoding: sum(bool(re.fullmatch(everyday, pair)) for pair in pairs) / len(pairs)
        for encoding, everyday in _EVERYDAY.items()
        if len(pairs) > 1 and "\ufffd" not in sample.decode(encoding, "replace")
    }
    # Hangul lies within the Chinese range, and Chinese seldom stays in that part for long.
    if shares.get("cp949") == 1 and len(pairs) > 4:
        return "cp949"
    if max(shares.values(), default=0) > 0.65:
        return max(shares, key=shares.__getitem__)
    if len(sample) < _ENOUGH_FOR_STATISTICS and re.fullmatch(
        rb"([\xc0-\xdf][\xe0-\xff]+ ?)+", sample
    ):
        return "cp1251"
    long = len(sample) >= _ENOUGH_FOR_STATISTICS
    best = from_bytes(sample, cp_isolation=[*_ONE_BYTE, *(_EVERYDAY if long else ())]).best()
    return codecs.lookup(best.encoding).name if best else None
