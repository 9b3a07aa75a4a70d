"""`geoplan gui`."""

from __future__ import annotations

from importlib import import_module

from geoplan.cli.console import Console
from geoplan.cli.parser import Parser


def make_parser() -> Parser:
    parser = Parser("gui", "Open the window.")
    parser.add_argument("study", metavar="STUDY", nargs="?", help="A saved study to open.")
    return parser


def run(arguments: list[str], console: Console) -> int:
    study = make_parser().parse_args(arguments).study
    return int(import_module("geoplan_gui.launch").main(study))
