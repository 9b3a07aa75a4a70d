"""Records what users' programs may rely on, in tests/public_surface.txt.

A line is a name, its positional arguments, and after `*` its keywords, members or flags.
"""

import inspect
from importlib import import_module

from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.cli.analyse import parser_for
from tests.shared_data import ROOT

RECORD = ROOT / "tests" / "public_surface.txt"
PACKAGES = (
    "analyses errors geo.gazetteer location monitor network ranking report results roads routing "
    "solver study tables travel"
)


def _arguments(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return [], []
    return tuple(
        [p.name for p in parameters if p.kind == kind]
        for kind in (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    )


def surface():
    found = {}
    for package in PACKAGES.split():
        module = import_module(f"geoplan.{package}")
        for name in module.__all__:
            thing = getattr(module, name)
            positional, named = _arguments(thing)
            if inspect.isclass(thing):
                named += [m for m in vars(thing) if m[0] != "_" and m not in positional + named]
            found[f"{module.__name__}.{name}"] = positional, sorted(named)
    for name in CATALOGUE:
        actions = parser_for(get_analysis(name))._actions
        found[f"geoplan {name}"] = (
            [action.dest for action in actions if not action.option_strings],
            sorted(flag for action in actions for flag in action.option_strings),
        )
    return found


def recorded():
    for line in RECORD.read_text().splitlines():
        name, arguments = line.split(":")
        yield name, *(part.split() for part in arguments.split("*"))


if __name__ == "__main__":
    lines = (" ".join([f"{name}:", *a, "*", *b]) for name, (a, b) in surface().items())
    RECORD.write_text("\n".join(lines) + "\n")
