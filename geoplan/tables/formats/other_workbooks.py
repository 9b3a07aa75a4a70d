"""Workbooks of old Excel (XLS) and of LibreOffice (ODS). Formulas give their saved values."""

from __future__ import annotations

from functools import cached_property
from xml.etree.ElementTree import ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.formats.base import check_shape, damaged
from geoplan.tables.formats.packed import opened_zip
from geoplan.tables.formats.sheet import table_of_sheet
from geoplan.tables.formats.workbook import Workbook, calamine_faults
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Xls(Workbook):
    kind = "an XLS workbook"

    @cached_property
    def _book(self) -> CalamineWorkbook:
        with calamine_faults(self.kind), self.path.open("rb") as file:
            return CalamineWorkbook.from_filelike(file)

    def layers(self) -> list[str]:
        with calamine_faults(self.kind):
            sheets = self._book.sheets_metadata
            used = [sheet for sheet in sheets if self._book.get_sheet_by_name(sheet.name).height]
        if not used:
            raise InputError("The workbook is empty.", "Add a header and some rows.")
        visible = [sheet for sheet in used if sheet.visible == SheetVisibleEnum.Visible]
        return [sheet.name for sheet in visible or used]

    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable:
        with calamine_faults(self.kind):
            rows = self._book.get_sheet_by_name(layer or "").to_python(skip_empty_area=False)
        return table_of_sheet(np.array(rows, dtype=object), options, spec)


class Ods(Xls):
    kind = "an ODS workbook"

    @cached_property
    def _book(self) -> CalamineWorkbook:
        with opened_zip(self.path, self.kind) as archive:
            try:
                with archive.open("content.xml") as content:
                    _check_extent(content)
            except InputError:
                raise
            except (KeyError, ValueError, ParseError, DefusedXmlException) as error:
                raise damaged(self.kind, error) from None
        return super()._book


def _check_extent(content: object) -> None:
    """A few bytes can repeat a cell a billion times, and calamine unfolds every sheet at once."""
    row = height = width = cells = letters = 0
    for _, element in ElementTree.iterparse(content):
        if element.tag == f"{_TABLE}table-row":
            times, column = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
            row += times
            for cell in element:
                across = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                column += across
                if len(cell) or any("value" in name for name in cell.attrib):
                    height, width = row, max(width, column)
                    letters += times * across * sum(map(len, cell.itertext()))
            element.clear()
            check_shape(height, width)
            check_limit("cells", cells + height * width)
            check_limit("unpacked_size", letters)
        elif element.tag == f"{_TABLE}table":
            cells += height * width
            row = height = width = 0
