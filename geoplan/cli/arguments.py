"""Turns an analysis's declaration into command-line arguments, and back."""

from __future__ import annotations

import argparse
from functools import cache
from typing import Any

from geoplan.analyses.declaration import Analysis, Input
from geoplan.analyses.machine_options import all_options
from geoplan.analyses.options import Option
from geoplan.api.running import Call
from geoplan.cli.parser import Parser, add_output

_COMMON_GROUPS = ("Model", "Distance", "Search")


class AnalysisParser(Parser):
    """Its help has the common options first, and then the others by topic."""

    def __init__(self, analysis: Analysis, output: str | None = None) -> None:
        super().__init__(analysis.name, analysis.help, analysis.examples)
        self._analysis = analysis
        self._group = cache(self.add_argument_group)
        common = self._group("common options")
        if in_study := [wanted.name for wanted in analysis.inputs if wanted.in_study]:
            text = f"A folder, workbook or GeoPackage with the tables {', '.join(in_study)}."
            self.add_argument("study", metavar="STUDY", help=text)
        for wanted in analysis.inputs:
            self._add_table(wanted)
        for option in all_options(analysis):
            self._add_option(option)
        add_output(common, output)
        needed = (action for action in self._actions if action.required or action.nargs == "?")
        words = [
            _as_typed(action) for action in sorted(needed, key=lambda a: bool(a.option_strings))
        ]
        self.usage = " ".join(["%(prog)s", *words, "[options]"])

    def call(self, arguments: list[str]) -> Call:
        given = vars(self.parse_args(arguments))
        for option in self._analysis.options:
            if option.kind == "list" and given[option.name]:
                given[option.name] = ",".join(given[option.name])
        return Call(self._analysis, given)

    def _add_table(self, wanted: Input) -> None:
        text = wanted.spec.help.replace("%", "%%")
        if wanted.positional:
            count = None if wanted.required else "?"
            self.add_argument(wanted.name, metavar=wanted.name.upper(), help=text, nargs=count)
            return
        title = "tables that replace the study's" if wanted.in_study else "common options"
        self._group("trade-offs" if wanted.name == "goals" else title).add_argument(
            "--" + wanted.name.replace("_", "-"),
            metavar="FILE",
            required=wanted.required and not wanted.in_study,
            help=text,
        )

    def _add_option(self, option: Option) -> None:
        text = option.description.replace("%", "%%")
        if option.positional:
            self.add_argument(option.name, metavar=option.flag, help=text)
            return
        is_common = option.group in _COMMON_GROUPS and not option.advanced
        group = self._group("common options" if is_common else option.group.lower())
        group.add_argument(option.flag, help=text, **_behaviour(option))


def _behaviour(option: Option) -> dict[str, Any]:
    if option.kind == "flag":
        action = argparse.BooleanOptionalAction if option.default else "store_true"
        return {"action": action, "default": None}
    return {"action": "append" if option.kind == "list" else "store", "metavar": option.metavar}


def _as_typed(action: argparse.Action) -> str:
    typed = " ".join([*action.option_strings[:1], str(action.metavar)])
    return typed if action.required else f"[{typed}]"
