"""Which encoding a text is in, where it does not say."""

from __future__ import annotations

import codecs
import re
from collections import Counter

from geoplan.errors import InputError
from geoplan.tables.formats.scripts import other_script

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "äöüß àâçèéêëîïôùûœ áéíñóúü ãõáàâçéêíóôú àèéìòù åäöæøé"
# The letters of the languages that are written in each code page, the likelier first.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "iso8859-2": "ąćęłńóśźż áčďéěíňóřšťúůýž",
    "cp1254": "çğıöşüi̇â",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
    "cp852": "ąćęłńóśźż áčďéěíňóřšťúůýž",
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
}
_RARE = ("iso8859-2", "cp1257", "cp852", "cp850", "mac-roman")
_SIGNS = frozenset("°€£–—’‘“”„\xa0²×§")
_WORD = re.compile(rb"[A-Za-z]{0,30}(?:[\x80-\xff][@-~]{0,30}){1,40}")
_STRAY = re.compile("[\udc80-\udcff]")
_SAMPLE_WORDS = 400


def known_encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        remedy = "Use a name such as utf-8, cp1250 or cp1252."
        raise InputError(
            "There is no such encoding.", remedy, source="--encoding", value=name
        ) from None


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def decode(data: bytes, asked: str | None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a warning if that is a guess.

    A byte-order mark or valid UTF-8 outranks `asked`, which may be meant for another file.
    """
    asked = known_encoding(asked) if asked else None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if not encoding and max(even, odd) > min(len(data), 2000) / 8 > 4 * min(even, odd):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    encoding = encoding or ("utf-8" if is_utf8(data) else asked)
    warnings = []
    if encoding is None and (mended := _nearly_utf8(data)):
        return mended[0].lstrip("\ufeff"), "utf-8", [mended[1]]
    if encoding is None:
        encoding, warning = guess_code_page(data)
        warnings.append(warning)
    try:
        return data.decode(encoding).lstrip("\ufeff"), encoding, warnings
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        raise InputError(
            f"The text is not valid {encoding}.",
            "Give the right --encoding, or save the file as UTF-8.",
            row=data.count(b"\n", 0, start) + 1,
        ) from None


def _nearly_utf8(data: bytes) -> tuple[str, str] | None:
    """UTF-8 into which a few bytes of a code page were pasted: the text, and a warning."""
    text = data.decode(errors="surrogateescape")
    strays = len(data) - len(text.encode(errors="ignore"))
    sound = len(text) - strays - len(text.encode("ascii", "ignore"))
    if sound < 3 * strays:
        return None
    line = text.count("\n", 0, next(_STRAY.finditer(text)).start()) + 1
    text = _STRAY.sub(lambda s: bytes([ord(s[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    return (
        text,
        f"The text is UTF-8 but for a few bytes, the first in line {line}. Check its names.",
    )


def guess_code_page(data: bytes) -> tuple[str, str]:
    """The likeliest code page, and the sentence that states the guess."""
    lines = (line for line in re.finditer(rb"[\x80-\xff][^\n]{0,400}", data))
    words: dict[bytes, None] = {}
    for count, line in enumerate(lines):
        words.update(dict.fromkeys(_WORD.findall(data[max(0, line.start() - 30) : line.end()])))
        if len(words) > _SAMPLE_WORDS or count > 20 * _SAMPLE_WORDS:
            break
    sample = b" ".join(words)
    scores = {name: _plausibility(sample, name) for name in _ALPHABETS}
    likely = [name for name in scores if name not in _RARE or scores[name] > 0.75]
    encoding = max(likely, key=scores.__getitem__)
    high, length = sum(byte > 127 for byte in sample), len(sample.replace(b" ", b""))
    # Few Latin words are all accents, and those few keep to one language.
    foreign = high > 0.7 * length and (length > 5 or (high == length > 3 and scores[encoding] < 1))
    if foreign or (scores[encoding] < 0.6 and high > 3):
        encoding = other_script(sample) or encoding
    example = max(list(words)[:20], key=len, default=b"").decode(encoding, "replace")
    return encoding, (
        f'The encoding is not stated, and is taken to be {encoding}, which gives "{example}". '
        "If that is wrong, give --encoding."
    )


def _plausibility(sample: bytes, encoding: str) -> float:
    """The share of the special characters that one language accounts for."""
    try:
        text = sample.decode(encoding)
    except UnicodeDecodeError:
        return -1.0
    counts = Counter(letter for letter in text if not letter.isascii())
    # A sign between letters, or a capital after a small letter, is a misread letter.
    odd = sum(
        not b.isascii()
        and a.isalpha()
        and ((b in "£²×§°€" and c.isalpha()) or (a.islower() and b.isupper()))
        for a, b, c in zip(text, text[1:], text[2:] + " ", strict=False)
    )
    odd += len(re.findall(r"£[^\W\d]|(?<![^ ])[œŒ]|Œ[a-z]", text))
    signs = sum(count for letter, count in counts.items() if letter in _SIGNS)
    alphabets = _ALPHABETS[encoding].split()

    def within(alphabet: str) -> int:
        return sum(
            n for letter, n in counts.items() if letter.lower() in alphabet and letter.isalpha()
        )

    letters = 0.3 * max(map(within, alphabets)) + 0.7 * within("".join(alphabets))
    return (letters + signs - odd) / max(1, counts.total())
