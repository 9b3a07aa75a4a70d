"""The `geoplan` command."""

from geoplan.cli.dispatch import main

__all__ = ["main"]
