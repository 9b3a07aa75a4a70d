"""Every analysis from tables to a result: `get_analysis("locate").run(tables, options)`."""

from geoplan.analyses.catalogue import get_analysis

__all__ = ["get_analysis"]
