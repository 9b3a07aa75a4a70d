"""The table editor."""

from .editor import TableEditor

__all__ = ["TableEditor"]
