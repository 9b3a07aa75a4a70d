"""Writes any result as map layers, spreadsheets and a report.

Every file appears whole or not at all. A failure raises `OutputError` and leaves earlier output.
"""

from geoplan.report.csv_file import write_csv
from geoplan.report.geojson import write_geojson
from geoplan.report.gis import write_geopackage, write_shapefile
from geoplan.report.outputs import write_outputs
from geoplan.report.page import write_pdf, write_report
from geoplan.report.workbook import write_workbook

__all__ = [
    "write_csv",
    "write_geojson",
    "write_geopackage",
    "write_outputs",
    "write_pdf",
    "write_report",
    "write_shapefile",
    "write_workbook",
]
