"""Writes a programme for another solver."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from geoplan.arrays import Indices
from geoplan.solver.programme import Programme


def write_mps(programme: Programme, path: str | Path, letters: Mapping[str, Indices]) -> None:
    """A column is named by its letter and its place among that letter's columns, or else "z"."""
    import pulp

    model = pulp.LpProblem("geoplan", pulp.LpMaximize if programme.maximise else pulp.LpMinimize)
    names = {at: f"{letter}{n}" for letter, own in letters.items() for n, at in enumerate(own)}
    limits = zip(programme.lower.tolist(), programme.upper.tolist(), programme.integer, strict=True)
    variables = [
        model.add_variable(
            names.get(at, f"z{at}"),
            lower if math.isfinite(lower) else None,
            upper if math.isfinite(upper) else None,
            "Integer" if integer else "Continuous",
        )
        for at, (lower, upper, integer) in enumerate(limits)
    ]
    total: Any = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    costs = list(zip(variables, programme.costs.tolist(), strict=True))
    model.setObjective(total(costs) + programme.offset)
    matrix, sides = programme.matrix, (programme.row_lower.tolist(), programme.row_upper.tolist())
    terms = [
        (variables[at], factor)
        for at, factor in zip(matrix.indices, matrix.data.tolist(), strict=True)
    ]
    for (first, end), lower, upper in zip(pairwise(matrix.indptr), *sides, strict=True):
        row = total(terms[first:end])
        if math.isfinite(lower):
            model += row == lower if lower == upper else row >= lower
        if math.isfinite(upper) and lower != upper:
            model += row <= upper
    model.writeMPS(str(path), with_objsense=True)
