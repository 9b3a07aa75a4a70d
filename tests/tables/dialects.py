"""Writes a table in the ways that people and their programs do."""

import csv
import io
import random

import xlsxwriter

from geoplan.monitor import Monitor
from geoplan.tables import CUSTOMERS, ReadOptions, read_table


def read(path, spec=CUSTOMERS, **options):
    """The table, and the monitor that holds what was said about it."""
    monitor = Monitor(quiet=True)
    return read_table(path, spec, ReadOptions(**options), monitor=monitor), monitor


def write_xlsx(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


class Dialect:
    def __init__(self, seed):
        pick = self.pick = random.Random(seed).choice
        self.workbook = pick([False, False, False, True])
        self.encoding = pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
        self.delimiter = pick(",;\t|")
        self.decimal = pick(".,")
        self.thousands = pick(["", " ", "\xa0", "'", "," if self.decimal == "." else "."])
        self.currency = pick(["{}", "{}", "{} zł", "€{}", "$ {}", "{} PLN"])
        self.case = pick([str, str.upper, str.title])
        self.padding = pick(["{}", " {} ", "{}\xa0"])
        self.quoting = pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        self.newline = pick(["\n", "\r\n", "\r"])
        self.title, self.gaps, self.total, self.margin = (pick([0, 1]) for _ in range(4))

    def number(self, value, money):
        text = f"{value:,}".removesuffix(".0")
        text = text.translate({ord(","): self.thousands, ord("."): self.decimal})
        return self.currency.format(text) if money else text

    def rows(self, header, body, spec):
        declared = {column.name: column for column in spec.columns}
        wide = spec.grid and not declared.keys() & {header[1]}

        def cell(name, value):
            if isinstance(value, str):
                keyword = name in declared and declared[name].choices
                return self.padding.format(self.case(value) if keyword else value)
            if self.workbook and self.pick([0, 1]):
                return value
            return self.padding.format(self.number(value, "cost" in name))

        names = [self.case(h.replace("_", " ")) if h in self.known(spec) else h for h in header]
        rows = [[self.padding.format(name) for name in (header if wide else names)]]
        for row in body:
            rows += [[]] * (self.gaps * self.pick([0, 0, 1]))
            rows.append([cell(name, value) for name, value in zip(header, row, strict=True)])
        if self.total and isinstance(body[0][0], str) and len(body) > 1:
            sums = [self.sum(*column) for column in list(zip(header, *body, strict=True))[1:]]
            rows.append([self.pick(["Total", "RAZEM:", "Suma"]), *sums])
        rows = [["Plan sieci, Łódź 2027"], []] * self.title + rows + [[], []] * self.gaps
        return [[""] * self.margin + row + [""] * (len(header) - len(row)) for row in rows]

    def known(self, spec):
        return {"id", "name", "lon", "lat", "x", "y", *(column.name for column in spec.columns)}

    def sum(self, name, *values):
        if name in ("lon", "lat", "x", "y") or any(isinstance(v, str) for v in values):
            return ""
        return self.number(round(sum(values), 6), money=False)

    def write(self, folder, header, body, spec):
        rows = self.rows(header, body, spec)
        if self.workbook:
            return write_xlsx(folder / "table.xlsx", Arkusz1=rows)
        text = io.StringIO(newline="")
        settings = {"delimiter": self.delimiter, "lineterminator": self.newline}
        csv.writer(text, quoting=self.quoting, **settings).writerows(rows)
        (folder / "table.csv").write_bytes(text.getvalue().encode(self.encoding))
        return folder / "table.csv"
