"""The library writes for the command line. The window's user sees labels and plain words."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache, partial

from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.analyses.options import Option
from geoplan.analyses.reading_options import READING_OPTIONS
from geoplan.location.models.by_name import MODELS
from geoplan.results import Result
from geoplan.study import Scenario
from geoplan.tables.schema import Column

from .declarations import MAIN_ANALYSIS, analyses, option_text

_FLAG = re.compile(r"(?<![\w-])(--[a-z][a-z-]*)(?: ([a-z][a-z0-9-]*))?|^[A-Z]+(?=[:,])")
_MODEL = "|".join(MODELS)
_COMMAND = re.compile(rf"\b(with|to) ({'|'.join(CATALOGUE)})(?=\.| as )")
_PLAIN_WORDS = {
    rf" \((?:{_MODEL})\)": "",
    r"\b[Tt]he plain MILP in HiGHS": "the general solver alone",
    r"\bosmnx GraphML": "a GraphML file",
    r"\bWeber point": "best position",
    r"\bThe gazetteer has\b": "geoplan knows",
    r"\bby a heuristic": "by a quick search",
    r"\bmuz is zero unitarization,": "Zero unitarization is",
    r"\bmuz\b": "Zero unitarization",
    r"\bfuzzy-saw\b": "Fuzzy SAW",
    r"\belectre3\b": "ELECTRE III",
    r"\bpromethee2\b": "PROMETHEE II",
    r"Default: geodesic, or road with": "Default: on the globe, or along roads with",
    r" Give the sites\.geojson of the output to .*": "",
}


def in_form_words(text: str, scenario: Scenario | None) -> str:
    for pattern, words in _PLAIN_WORDS.items():
        text = re.sub(pattern, words, text)
    text = _FLAG.sub(partial(_label, scenario.analysis if scenario else MAIN_ANALYSIS), text)
    text = re.sub(rf"(?<![\w-])(?:{_MODEL})(?![\w-])", lambda m: f"“{MODELS[m[0]].title}”", text)
    return _COMMAND.sub(lambda m: f"{m[1]} “{get_analysis(m[2]).title}”", text)


def option_help(option: Option, analysis: str) -> str:
    """Where the help explains its keywords one by one, they become what the list shows."""
    text = option.help
    for choice in option.choices:
        text = re.sub(
            rf"(?<![\w-]){re.escape(choice)}: ", f"“{option_text(option, choice)}”: ", text
        )
    return in_form_words(text, Scenario("", analysis))


def column_help(column: Column | None) -> str:
    return in_form_words(column.help, None) if column else ""


def result_in_form_words(result: Result, scenario: Scenario | None) -> Result:
    worded = partial(in_form_words, scenario=scenario)
    return replace(result.reworded(worded), title=worded(result.title))


def _label(analysis: str, match: re.Match[str]) -> str:
    flag, after = match[1] or match[0], match[2]
    named = _flags(analysis).get(flag)
    if named is None:
        return match[0]
    if isinstance(named, Option) and after in named.choices:
        return f"“{named.label}: {option_text(named, after)}”"
    name = f"“{named.label}”" if isinstance(named, Option) else named
    return f"{name} {after}" if after else name


@cache
def _flags(analysis: str) -> dict[str, Option | str]:
    """The analysis's own flags come last, and so win over another's of the same name."""
    named: dict[str, Option | str] = {option.flag: option for option in READING_OPTIONS}
    for each in (*analyses(), get_analysis(analysis)):
        for wanted in each.inputs:
            named["--" + wanted.name.replace("_", "-")] = f"the {wanted.name} table"
        named |= {o.flag: o for o in each.options if each.name == analysis or not o.positional}
    return named
