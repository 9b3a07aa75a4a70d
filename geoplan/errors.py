"""The errors and the warning that geoplan raises on purpose."""

from __future__ import annotations

from collections.abc import Callable

__all__ = [
    "GeoplanError",
    "GeoplanWarning",
    "InputError",
    "OutputError",
    "PlanCheckError",
    "Stopped",
]


class GeoplanError(Exception):
    """A fault that the user can mend. Its text is fit to show as it is."""

    def reword(self, change: Callable[[str], str]) -> None:
        """Messages name options by their flags; Python and the window have other names for them."""
        self.args = tuple(change(part) if isinstance(part, str) else part for part in self.args)


class InputError(GeoplanError, ValueError):
    """Bad input: where it is, what is wrong, and the remedy.

    `source` is a file or a table, and `row` is the row's number as the user sees it there.
    """

    def __init__(
        self,
        problem: str,
        remedy: str = "",
        *,
        source: str | None = None,
        row: int | None = None,
        column: str | None = None,
        value: object = None,
    ) -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy
        self.source = source
        self.row = row
        self.column = column
        self.value = value

    def reword(self, change: Callable[[str], str]) -> None:
        super().reword(change)
        self.problem, self.remedy = change(self.problem), change(self.remedy)
        self.source = self.source and change(self.source)

    def __str__(self) -> str:
        place = [self.source] if self.source else []
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f'column "{self.column}"')
        if self.value is not None:
            place.append(f'value "{str(self.value)[:80]}"')
        text = f"{self.problem} {self.remedy}".strip()
        return f"{', '.join(place)}: {text}" if place else text


class OutputError(GeoplanError):
    """A result could not be written. Earlier output is as it was."""


class PlanCheckError(GeoplanError):
    """A solver's plan failed the independent recheck, so it is withheld."""


class Stopped(GeoplanError):
    """The user stopped the work before there was anything to keep."""

    def __str__(self) -> str:
        return "Stopped before there was a result."


class GeoplanWarning(UserWarning):
    """Something that the user should know before trusting a result."""
