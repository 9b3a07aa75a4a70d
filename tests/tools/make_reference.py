"""Writes docs/reference.md from the commands' own parsers and declarations."""

from collections import Counter
from importlib import import_module

from geoplan import distance_matrix
from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.cli.arguments import AnalysisParser
from geoplan.cli.dispatch import TOOLS
from tests.shared_data import ROOT

PAGE = ROOT / "docs" / "reference.md"
HEAD = """# Reference

<!-- Made by `python -m tests.tools.make_reference`; change the declarations, not this page. -->

This page lists every command with its tables and options. `geoplan COMMAND --help` prints the same
options. In [Python](python.md), `--max-distance 200` is written `max_distance=200`.

A command prints its answer to standard output, and its progress and warnings to standard error. It
exits with 0 if there is a result, 2 for bad input, and 3 if no plan exists or none was found in
time. An exit code of 1 is a fault in geoplan. `geoplan --version` prints the version."""
# An option that more commands than this take is described once, at the end.
MOST_REPEATS = 3


def _table(head, rows):
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |" for row in lines)


def _arguments(parser):
    """Each as (its flags, its value's placeholder, its help), in the order of `--help`."""
    return [
        (", ".join(action.option_strings), action.metavar or "", action.help.replace("%%", "%"))
        for group in parser._action_groups
        for action in group._group_actions
        if action.dest != "help"
    ]


def _options(arguments):
    rows = [(f"`{f'{flags} {value}'.strip()}`", text) for flags, value, text in arguments]
    return _table(("Argument", "Meaning"), rows)


def _input(wanted):
    columns = ", ".join(f"**{c.name}**" if c.required else c.name for c in wanted.spec.columns)
    return f"`{wanted.name}`" + ("" if wanted.required else " (optional)"), columns


def _section(name, parser, inputs, shared):
    description, *examples = parser.description.split("\n\n")
    yield f"## {name}"
    yield description
    for block in examples:
        yield "\n".join(["```text", *map(str.strip, block.splitlines()[1:]), "```"])
    yield _options(each for each in _arguments(parser) if each not in shared)
    if flags := [f"`{each[0]}`" for each in _arguments(parser) if each in shared]:
        yield f"It also takes these [shared options](#shared-options): {', '.join(flags)}."
    if tables := [_input(wanted) for wanted in inputs if wanted.spec.columns]:
        yield _table(("Table", "Its columns, with the required ones in bold"), tables)


def page():
    analyses = {name: get_analysis(name) for name in CATALOGUE}
    parsers = {name: AnalysisParser(analysis) for name, analysis in analyses.items()}
    parsers |= {name: import_module(f"geoplan.cli.{name}").make_parser() for name in TOOLS}
    analyses["matrix"] = distance_matrix.ANALYSIS
    uses = Counter(each for parser in parsers.values() for each in _arguments(parser))
    shared = [each for each, count in uses.items() if count > MOST_REPEATS]
    summaries = {name: entry.summary for name, entry in CATALOGUE.items()} | TOOLS
    contents = [(f"[`{n}`](#{n.replace(' ', '-')})", text) for n, text in summaries.items()]
    parts = [HEAD, _table(("Command", "What it is for"), contents)]
    for name, parser in parsers.items():
        parts += _section(name, parser, analyses[name].inputs if name in analyses else (), shared)
    return "\n\n".join([*parts, "## Shared options", _options(shared)]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
