"""The stated limits on input, each checked before the memory is taken."""

from __future__ import annotations

from typing import NamedTuple

from geoplan.errors import InputError

__all__ = ["LIMITS", "Limit", "check_limit"]

_MB = 1_000_000


class Limit(NamedTuple):
    most: int
    unit: str
    remedy: str


_SMALLER = "Remove the rows and columns that the study does not need."
LIMITS = {
    "file_size": Limit(500 * _MB, "bytes in a file", _SMALLER),
    "unpacked_size": Limit(1000 * _MB, "bytes once unpacked", _SMALLER),
    "rows": Limit(5_000_000, "rows", "Add up the rows by postcode or by town."),
    "columns": Limit(20_000, "columns", "Check the delimiter, or give a matrix in the long form."),
    "cells": Limit(25_000_000, "cells in a table", _SMALLER),
    "matrix_cells": Limit(
        100_000_000,
        "pairs of a customer and a site",
        "Use fewer candidate sites, or add up the customers by postcode or by town.",
    ),
    "network_flows": Limit(
        1_000_000, "possible flows in a network", "Merge nearby customers, or use fewer sites."
    ),
    "network_cells": Limit(
        20_000_000,
        "combinations of places, products and periods",
        "Merge nearby customers or like products, or use fewer sites, periods or scenarios.",
    ),
    "network_variables": Limit(
        5_000_000,
        "possible flows over all periods and scenarios",
        "Shut far pairs with max_distance, merge nearby customers, or use fewer periods.",
    ),
    "criteria": Limit(200, "criteria", "Merge or remove criteria."),
    "electre_alternatives": Limit(
        1000, "alternatives for ELECTRE III", "Shortlist them with limits or another method first."
    ),
    "tour_places": Limit(5000, "places for tours", "Plan each region or day by itself."),
}


def check_limit(
    name: str, amount: float, *, source: str | None = None, remedy: str | None = None
) -> None:
    """Raise `InputError` if `amount` is beyond the limit of this name."""
    limit = LIMITS[name]
    if amount > limit.most:
        raise InputError(
            f"Too large: {amount:,.0f} {limit.unit}, and the limit is {limit.most:,}.",
            remedy or limit.remedy,
            source=source,
        )
