"""Which reader a file needs."""

from __future__ import annotations

from pathlib import Path

from geoplan.errors import InputError
from geoplan.tables.formats.base import Source
from geoplan.tables.formats.delimited import Delimited
from geoplan.tables.formats.geojson import GeoJson
from geoplan.tables.formats.gis import GeoPackage, Shapefile
from geoplan.tables.formats.kml import Kml
from geoplan.tables.formats.other_workbooks import Ods, Xls
from geoplan.tables.formats.workbook import Workbook

READERS: dict[str, type[Source]] = {
    ".csv": Delimited,
    ".tsv": Delimited,
    ".txt": Delimited,
    ".xlsx": Workbook,
    ".xlsm": Workbook,
    ".xls": Xls,
    ".ods": Ods,
    ".shp": Shapefile,
    ".geojson": GeoJson,
    ".json": GeoJson,
    ".gpkg": GeoPackage,
    ".kml": Kml,
}
SUFFIXES = (*READERS, ".kmz", ".zip")


def source_for(path: Path) -> Source:
    suffix = path.suffix.lower()
    with path.open("rb") as file:
        start = file.read(16)
    if not start:
        raise InputError("The file is empty.", "Save the table again.")
    if start.startswith(b"SQLite format 3") and suffix not in READERS:
        return GeoPackage(path)
    if start.startswith(b"PK\3\4") and READERS.get(suffix) in (Delimited, Xls):
        return Workbook(path)
    if suffix == ".xls" and not start.startswith(b"\xd0\xcf"):
        # Many business systems give this ending to what is not a workbook.
        if start.lstrip(b"\xef\xbb\xbf \r\n").startswith((b"<", b"MIME")):
            problem = "This is a web page or XML with the ending .xls."
            raise InputError(problem, "Open it in Excel, and save it as XLSX.")
        return Delimited(path)
    if suffix in (".dbf", ".shx", ".prj", ".cpg"):
        raise InputError("This is one part of a shapefile.", f"Give {path.stem}.shp.")
    if suffix not in (*READERS, "", ".tab", ".dat"):
        raise InputError(
            f"Files of the type {suffix} are not read.",
            "Save the table as CSV, XLSX, XLS, ODS, a shapefile, GeoJSON, GeoPackage or KML.",
        )
    return READERS.get(suffix, Delimited)(path)
