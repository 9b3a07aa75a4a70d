"""Writes the typed functions of geoplan/api from the analyses' declarations.

Editors and mypy read signatures from source, so they cannot be made at run time.
"""

import re
import subprocess
import sys
import textwrap
from typing import NamedTuple

from geoplan import distance_matrix
from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.analyses.machine_options import all_options
from geoplan.api.arguments import with_keywords
from tests.shared_data import ROOT

FOLDER = ROOT / "geoplan" / "api"
DESIGNS = [name for name in CATALOGUE if name.startswith("design ")]
RENAMED = {"from": "origin", "to": "destination"}
TYPES = {"integer": "int", "number": "float", "flag": "bool", "file": "FilePath"}
OWN_TYPES = {
    "rate": "float | str",
    "curve": "Iterable[int] | str",
    "fuel": "Sequence[float]",
    "reach": "Sequence[float] | float | str",
    "pick": "Iterable[Hashable]",
    "from": "Place",
    "to": "Place",
}
IMPORTS = {
    "collections.abc": "Hashable Iterable Mapping Sequence",
    "typing": "Any Literal",
    "pandas": "DataFrame",
    "geoplan.analyses": "get_analysis",
    "geoplan.api.arguments": "FilePath Place TableLike",
    "geoplan.api.calling": "call",
    "geoplan.api.result": "AnalysisResult",
    "geoplan.distance_matrix": "ANALYSIS",
    "geoplan.monitor": "Monitor",
}
PLANNED = "The plan with its `status`, `objective`, `bound` and `gap`."
RETURNS = {
    "greenfield": f"{PLANNED} `sites` has the centres, and `assignments` who serves whom.",
    "locate": f"{PLANNED} `sites` has the open sites, and `assignments` who serves whom.",
    "candidates": "The suggested sites in `sites`, which `locate` takes as its own.",
    "design": f'{PLANNED} `sites` has the open sites, and `frame("flows")` what moves where.',
    "routes": 'The routes, ranked, in `frame("routes")`.',
    "tours": f'{PLANNED} `frame("tours")` has the tours, and `frame("stops")` their order.',
    "select_routes": f'{PLANNED} `sites` has the sites in use, and `data["routes"]` the routes.',
    "rank": 'The ranking in `frame("ranking")`, best first; on the map, in `sites`.',
    "weights": 'The weights in `data["weights"]`, and `data["consistency_ratio"]`.',
    "matrix": "The distances, labelled by the places' ids. NaN means that there is no way.",
}


class Parameter(NamedTuple):
    name: str
    type: str
    default: str | None
    help: str
    positional: bool = False


def _literal(choices):
    return f"Literal[{', '.join(map(repr, dict.fromkeys(choices)))}]"


def _table(wanted, *, second=False):
    columns = ", ".join(column.name for column in wanted.spec.columns)
    text = wanted.spec.help + (f" Columns: {columns}." if columns else "")
    if wanted.required and not wanted.in_study:
        return Parameter(wanted.name, "TableLike", None, text, wanted.positional or second)
    return Parameter(wanted.name, "TableLike | None", "None", text, wanted.positional or second)


def _option(option, every):
    kind = OWN_TYPES.get(option.name) or TYPES.get(option.kind, "str")
    if option.choices:
        kind = _literal(c for other in every if other.name == option.name for c in other.choices)
    elif option.kind == "list" and option.name not in OWN_TYPES:
        kind = "Mapping[str, Any] | str" if "=" in option.placeholder else "Sequence[str] | str"
    default = None if option.required else repr(option.default)
    kind += " | None" if default == "None" else ""
    name = RENAMED.get(option.name, option.name)
    return Parameter(name, kind, default, option.description, option.positional)


def _parameters(analyses):
    options = [option for analysis in analyses for option in all_options(analysis)]
    tables = [wanted for analysis in analyses for wanted in analysis.inputs if not wanted.in_study]
    found = {}
    for parameter in (
        *(_table(wanted, second=wanted.name == "sites") for wanted in tables),
        *(_option(option, options) for option in options),
    ):
        found.setdefault(parameter.name, parameter)
    text = "Reports progress, and can stop the search."
    return [*found.values(), Parameter("monitor", "Monitor | None", "None", text)]


def _design():
    analyses = list(map(get_analysis, DESIGNS))
    kinds = [name.split()[1] for name in DESIGNS]
    about = " ".join(f'"{k}": {a.help}' for k, a in zip(kinds, analyses, strict=True))
    study = "A folder, a workbook or a GeoPackage, or the tables by their names."
    changed = 'New values for the study\'s settings, such as {"speed": 50}.'
    parameters = [
        Parameter("kind", _literal(kinds), None, f"Which network. {about}", True),
        Parameter("study", "Mapping[str, TableLike] | FilePath", None, study, True),
        *(p._replace(help=changed) if p.name == "set" else p for p in _parameters(analyses)),
    ]
    body = 'return call(get_analysis(f"design {kind}"), {**locals(), "kind": None})'
    return "Design a supply network: which sites open, and what flows where.", parameters, body


def _functions():
    yield "design", *_design()
    matrix = distance_matrix.ANALYSIS
    yield (
        "matrix",
        matrix.help,
        _parameters([matrix]),
        'return call(ANALYSIS, locals()).table("matrix")',
    )
    for analysis in (get_analysis(name) for name in CATALOGUE if name not in DESIGNS):
        body = f'return call(get_analysis("{analysis.name}"), locals())'
        yield analysis.name.replace("-", "_"), analysis.help, _parameters([analysis]), body


def _wrapped(text, indent, more=0):
    first, rest = " " * indent, " " * (indent + more)
    text = with_keywords(text, distance_matrix.ANALYSIS.options)
    return textwrap.fill(text, 100, initial_indent=first, subsequent_indent=rest)


def _module(name, help, parameters, body):
    def typed(p):
        return f"{p.name}: {p.type}" + ("" if p.default is None else f" = {p.default}")

    first, rest = ([p for p in parameters if p.positional is flag] for flag in (True, False))
    signature = ", ".join([*map(typed, first), "*", *map(typed, rest)])
    returns = "DataFrame" if name == "matrix" else "AnalysisResult"
    docstring = [
        _wrapped(f'"""{help}', 4),
        "\n    Args:",
        *(_wrapped(f"{p.name}: {p.help}", 8, 4) for p in (*first, *rest)),
        "\n    Returns:",
        _wrapped(RETURNS[name], 8),
        "\n    Raises:",
        "        InputError: A table or an option is wrong. It says where, and the remedy.",
        '    """',
    ]
    used = set(re.findall(r"\w+", f"{signature} {returns} {body}"))
    imports = [
        f"from {module} import {', '.join(own)}"
        for module, names in IMPORTS.items()
        if (own := [each for each in names.split() if each in used])
    ]
    head = f'"""`geoplan.{name}`. Written by tests.tools.make_api from the declaration."""'
    lines = [head, *imports, f"def {name}({signature},) -> {returns}:", *docstring, f"    {body}"]
    return "\n".join(lines) + "\n"


def modules():
    return {FOLDER / f"{function[0]}.py": _module(*function) for function in _functions()}


if __name__ == "__main__":
    written = modules()
    for path, text in written.items():
        path.write_text(text, encoding="utf-8")
    for step in (["check", "--quiet", "--select", "I", "--fix"], ["format", "--quiet"]):
        subprocess.run([sys.executable, "-m", "ruff", *step, *map(str, written)], check=True)
