"""What a program can see of the Python API: names, arguments, defaults and members."""

import inspect
import json
from importlib import import_module

from geoplan import errors
from geoplan.analyses import get_analysis

BASES = {
    "Warning": Warning,
    "ValueError": ValueError,
    "OSError": OSError,
    "GeoplanError": errors.GeoplanError,
    "InputError": errors.InputError,
}


def resolve(name):
    """The object at "package:Name" or "package:Name.member"."""
    package, path = name.split(":")
    thing = import_module(package)
    assert path.split(".")[0] in thing.__all__
    for part in path.split("."):
        thing = getattr(thing, part)
    return thing


def _plain(value):
    """The value as JSON text in which 0 and 0.0 agree, or None if it is no plain value."""
    if isinstance(value, int) and not isinstance(value, bool):
        value = float(value)
    try:
        return json.dumps(value)
    except TypeError:
        return None


def signature_facts(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return
    for position, parameter in enumerate(p for p in parameters if p.name != "self"):
        name = parameter.name
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"position {position}: {name}"
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"keyword {name}"
        if parameter.default is parameter.empty:
            yield f"needs {name}"
        elif default := _plain(parameter.default):
            yield f"default {name} = {default}"


def members(thing):
    """Attributes, properties and methods alike, whether its own or inherited."""
    kind = thing if inspect.isclass(thing) else type(thing)
    fields = [name for base in kind.__mro__ for name in inspect.get_annotations(base)]
    builtin = {*dir(tuple), *dir(OSError)}
    return {name for name in {*fields, *set(dir(thing)) - builtin} if not name.startswith("_")}


def name_facts(name):
    thing = resolve(name)
    facts = set(signature_facts(thing))
    if inspect.isclass(thing):
        facts.update(f"member {member}" for member in members(thing))
        facts.update(f"is a {word}" for word, base in BASES.items() if issubclass(thing, base))
    return facts


def analysis_facts(name):
    analysis = get_analysis(name)
    facts = {f"run: {fact}" for fact in signature_facts(analysis.run)}
    for table in analysis.inputs:
        facts.add(f"table {table.name}")
        if table.required:
            facts.add(f"needs table {table.name}")
    for option in analysis.options:
        facts.add(f"option {option.name}")
        facts.add(f"default {option.name} = {_plain(option.default)}")
        facts.update(f"choice {option.name} = {choice}" for choice in option.choices)
        if option.required:
            facts.add(f"needs option {option.name}")
    return facts
