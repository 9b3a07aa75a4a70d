"""Names as they are matched: without case, accents or punctuation."""

import re
import unicodedata

# Letters that Unicode does not split into a base and an accent.
_PLAIN = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ı": "i", "ħ": "h", "æ": "ae", "œ": "oe", "þ": "th"}
)
_ACCENTS = re.compile("[\u0300-\u036f'’‘ʻʼ`]")
_GAPS = re.compile(r"[\W_]+")


def fold(name: str) -> str:
    """Both "Bielsko-Biała" and "BIELSKO BIALA" give "bielsko biala"."""
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_PLAIN)
    return _GAPS.sub(" ", _ACCENTS.sub("", letters)).strip()


def without_slips(name: str) -> str:
    """Gentler than `fold`: "RADOM" and "Radom." give "radom", but "A-1" and "A+1" stay apart."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())
