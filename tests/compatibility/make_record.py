"""Records a release: `python -m tests.compatibility.make_record`, with that release installed.

The record of a published release is never made again.
"""

import contextlib
import inspect
import json
import tempfile
from importlib import import_module
from pathlib import Path

import geoplan
from geoplan.analyses import get_analysis
from tests.compatibility.command_facts import copy_inputs, observe
from tests.compatibility.command_lines import LINES, PLAIN
from tests.compatibility.python_calls import returned_objects
from tests.compatibility.python_facts import analysis_facts, members, name_facts, resolve

PACKAGES = (
    "analyses errors geo.gazetteer location monitor network ranking report results roads routing "
    "solver study tables travel"
)


def _names():
    for package in PACKAGES.split():
        for public in import_module(f"geoplan.{package}").__all__:
            yield (name := f"geoplan.{package}:{public}")
            if inspect.isclass(thing := resolve(name)):
                methods = (m for m in sorted(members(thing)) if _is_method(thing, m))
                yield from (f"{name}.{method}" for method in methods)


def _is_method(thing, member):
    found = getattr(thing, member, None)
    return inspect.isfunction(found) or inspect.ismethod(found)


def _command(line):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        copy_inputs(Path(folder))
        facts, objective = observe(line)
    return {"objective": objective, "facts": sorted(facts)}


def record():
    return {
        "names": {name: sorted(name_facts(name)) for name in _names()},
        "returned": {
            call: sorted(m for m in members(thing) if not _is_method(thing, m))
            for call, thing in returned_objects().items()
        },
        "analyses": {name: sorted(analysis_facts(name)) for name in PLAIN},
        "defaults": {
            name: {option.name: option.default for option in get_analysis(name).options}
            for name in PLAIN
        },
        "commands": {line: _command(line) for line in LINES},
    }


if __name__ == "__main__":
    # An entry a line keeps the file short, and a search finds the subject with its facts.
    parts = (
        f'"{part}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for part, entries in record().items()
    )
    text = "{\n" + ",\n".join(parts) + "\n}\n"
    with (Path(__file__).parent / f"release-{geoplan.__version__}.json").open("x") as file:
        file.write(text)
