"""Priorities from pairwise ratios, and how consistent the ratios are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.ranking.problem import frozen

PRIORITY_RULES = ("eigenvector", "geometric", "column-mean")
ACCEPTABLE_RATIO = 0.1
SCALE = (*(1 / k for k in range(9, 1, -1)), *(float(k) for k in range(1, 10)))
_RANDOM_INDEX = (0.52, 0.89, 1.11, 1.25, 1.35, 1.40, 1.45, 1.49, 1.52, 1.54)


def format_ratio(ratio: float) -> str:
    return f"{ratio:.3g}" if ratio >= 1 else f"1/{1 / ratio:.3g}"


def nearest_on_scale(ratio: float) -> float:
    return SCALE[np.abs(np.log(np.divide(SCALE, ratio))).argmin()]


@dataclass(frozen=True)
class Judgement:
    """`first` was judged `ratio` times `second`; the other judgements point to `suggested`."""

    first: str
    second: str
    ratio: float
    suggested: float

    def __str__(self) -> str:
        return (
            f'"{self.first}" against "{self.second}" is {format_ratio(self.ratio)}; '
            f"the other judgements suggest {format_ratio(self.suggested)}"
        )


@dataclass(frozen=True, eq=False)
class Priorities:
    """Weights that sum to 1. `matrix` has NaN for the `missing` pairs.

    `worst` is the judgement that fits the others worst, or None if they all agree.
    """

    names: tuple[str, ...]
    matrix: Floats
    weights: Floats
    eigenvalue: float
    missing: int
    worst: Judgement | None

    @property
    def consistency_index(self) -> float:
        size = len(self.names)
        excess = self.eigenvalue - size
        return excess / (size - 1) if size > 2 and excess > 1e-10 else 0.0

    @property
    def consistency_ratio(self) -> float:
        size = len(self.names)
        return self.consistency_index / random_index(size) if size > 2 else 0.0


def random_index(size: int) -> float:
    """The mean CI of random matrices: Saaty's table to 12, then Alonso and Lamata's fit."""
    return _RANDOM_INDEX[size - 3] if size <= 12 else (1.7699 * size - 4.3513) / (size - 1)


def connected_to_first(matrix: Floats) -> Flags:
    """Which rows a chain of comparisons joins to the first."""
    reached = np.arange(len(matrix)) == 0
    while not np.array_equal(wider := reached | ~np.isnan(matrix[reached]).all(axis=0), reached):
        reached = wider
    return reached


def priorities(
    matrix: ArrayLike, *, names: Sequence[str] | None = None, rule: str = "eigenvector"
) -> Priorities:
    """Weights from a square matrix in which [i, j] says how many times i outweighs j.

    One triangle is enough; leave the other NaN. Where a pair is missing altogether, the weights
    come from logarithmic least squares whatever the rule. λ is Σ weight × column sum for
    `column-mean`, else the largest eigenvalue, with missing pairs filled in from the weights.
    """
    if rule not in PRIORITY_RULES:
        raise InputError(f'There is no rule "{rule}".', f"Use {', '.join(PRIORITY_RULES)}.")
    ratios = _reciprocal(matrix)
    labels = tuple(map(str, range(1, len(ratios) + 1) if names is None else names))
    if len(labels) != len(ratios):
        raise InputError(f"There are {len(labels)} names for {len(ratios)} rows.", "Give one each.")
    for apart in np.flatnonzero(~connected_to_first(ratios))[:1]:
        raise InputError(
            f'No chain of comparisons joins "{labels[apart]}" to "{labels[0]}".', "Compare the two."
        )
    known = ~np.isnan(ratios)
    inverse = np.linalg.inv(np.diag(known.sum(axis=1)) - known + 1 / len(ratios))
    logs = inverse @ np.nansum(np.log(ratios), axis=1)
    weights = np.exp(logs - logs.max())
    values, vectors = np.linalg.eig(np.where(known, ratios, np.exp(logs[:, None] - logs)))
    eigenvalue = values.real.max()
    if known.all() and rule == "eigenvector":
        weights = np.abs(vectors[:, values.real.argmax()])
    elif known.all() and rule == "column-mean":
        weights = (ratios / ratios.sum(axis=0)).mean(axis=1)
        eigenvalue = weights @ ratios.sum(axis=0)
    return Priorities(
        labels,
        frozen(ratios),
        frozen(weights / weights.sum()),
        float(eigenvalue),
        int((~known).sum()) // 2,
        _worst_judgement(labels, ratios, logs, inverse),
    )


def are_reciprocal(ratio: ArrayLike, mirrored: ArrayLike) -> Flags:
    """Allows for two decimals, as in 0.13 for 1/8."""
    return np.abs(np.multiply(ratio, mirrored) - 1) <= 0.05


def _reciprocal(matrix: ArrayLike) -> Floats:
    ratios = np.array(matrix, dtype=float)
    if ratios.ndim != 2 or ratios.shape[0] != ratios.shape[1] or not ratios.size:
        raise InputError(f"The matrix has the shape {ratios.shape}.", "Give a square one.")
    unusable = (ratios < 1e-6) | (ratios > 1e6)
    clashing = ~np.isnan(ratios * ratios.T) & ~are_reciprocal(ratios, ratios.T)
    for row, column in np.argwhere(unusable if unusable.any() else clashing)[:1].tolist():
        raise InputError(
            "This is not a positive ratio that mirrors the one across the diagonal.",
            "Use 1 to 9, and 1/2 to 1/9 for the reverse.",
            row=row + 1,
            column=str(column + 1),
            value=ratios[row, column],
        )
    # Of 3 and 0.33, the larger is the one that was meant exactly.
    ratios = np.where(np.isnan(ratios) | (ratios < ratios.T), 1 / ratios.T, ratios)
    np.fill_diagonal(ratios, 1)
    return ratios


def _worst_judgement(
    names: tuple[str, ...], ratios: Floats, logs: Floats, inverse: Floats
) -> Judgement | None:
    """The one whose removal most improves the least-squares fit of the logarithms."""
    residuals = np.log(ratios) - (logs[:, None] - logs)
    leverage = np.diag(inverse)[:, None] + np.diag(inverse) - 2 * inverse
    candidates = []
    for a, b in np.argwhere((np.abs(residuals) > 1e-7) & (ratios >= 1)).tolist():
        surprise = residuals[a, b] / (1 - leverage[a, b])
        implied = ratios[a, b] / np.exp(surprise)
        judgement = Judgement(names[a], names[b], float(ratios[a, b]), nearest_on_scale(implied))
        miss = abs(np.log(judgement.suggested / implied))
        # In a triangle all three fit equally badly: take the one that the scale can mend best.
        order = (-round(surprise * residuals[a, b], 8), round(miss, 8), names[a], names[b])
        candidates.append((order, judgement))
    return min(candidates, key=lambda entry: entry[0])[1] if candidates else None
