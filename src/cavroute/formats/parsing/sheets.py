"""Finds a table in delimited text or in a workbook."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from cavroute.base.errors import suggestion
from cavroute.formats.parsing.fields import SHARED, Fields
from cavroute.formats.parsing.source import Source, clean
from cavroute.formats.parsing.table import NAME_FIELDS, Table
from cavroute.model.network import MAX_LINKS

HEADER_WITHIN = 50  # rows

Rows = Iterator[tuple[int, list[str]]]


class _Fraction(str):
    """A number with three decimals, from a cell of a workbook that holds a number."""


def read_table(source: Source, *choices: Fields) -> Table:
    """The rows below the first header that has the required fields of one of the choices."""
    nearest: tuple[int, int, int, list[str]] = (0, 0, 0, [])
    for separator, rows in _ways_to_read(source):
        for line, row in islice(rows, HEADER_WITHIN):
            header = [clean(cell) for cell in row]
            for fields in choices:
                present = len(fields.find(header).keys() & set(fields.required))
                if present == len(fields.required):
                    return _table(source, fields, line, header, rows, separator)
                nearest = max(nearest, (present, len(header), -line, header))
    _, _, line, header = nearest
    absent = [name for name in choices[0].required if name not in choices[0].find(header)]
    seen = ", ".join(repr(heading[:40]) for heading in header[:30]) or "nothing"
    cause = f"no column for {' or '.join(map(repr, absent))} among {seen}"
    if absent[0] in choices[0].named:
        raise source.error(f"{cause}: none is {choices[0].named[absent[0]]!r}", -line)
    raise source.error(f"{cause}; rename it, or use --column {absent[0]}=HEADING", -line)


def _table(
    source: Source, fields: Fields, line: int, header: list[str], rows: Rows, separator: str
) -> Table:
    found = fields.find(header)
    for name in fields.optional:
        if name in fields.named and name not in found and name not in SHARED:
            wanted = fields.named[name]
            raise source.error(f"no column {wanted!r}{suggestion(wanted, header)}", line)
    for name, places in found.items():
        if len(places) > 1:
            raise source.error(f"{len(places)} columns are headed {name!r}; keep one", line)

    place_of = {name: places[0] for name, places in found.items()}
    width = len(header)
    if separator == ",":  # an unquoted 1,5 shifts the later cells, even under a blank heading
        width = max(place for place, heading in enumerate(header) if heading) + 1
    lines: list[int] = []
    columns: dict[str, list[str]] = {name: [] for name in found}
    for number, row in rows:
        if not clean("".join(row)):
            continue
        if separator and clean("".join(row[width:])):
            cause = f"the row has more cells than the header; quote any that holds {separator!r}"
            raise source.error(cause, number)
        lines.append(number)
        for name, place in place_of.items():
            cell = row[place] if place < len(row) else ""
            if separator and "\n" in cell and separator in cell:
                raise source.error(f"{name!r} runs over several rows; is a quote stray?", number)
            # A workbook's own 1.125 must not be taken for typed text that may mean 1125.
            in_doubt = isinstance(cell, _Fraction) and name not in NAME_FIELDS
            columns[name].append(f"{cell}0" if in_doubt else clean(cell))
    if not lines:
        raise source.error("there are no rows below the header", line)
    unused = [text for place, text in enumerate(header) if text and place not in place_of.values()]
    headings = {name: header[place] for name, place in place_of.items()}
    return Table(source, lines, columns, separator, unused, headings)


def _ways_to_read(source: Source) -> Iterator[tuple[str, Rows]]:
    if source.data.startswith(b"PK\x03\x04"):
        yield from (("", rows) for rows in _worksheets(source))
    elif source.text.count("\n") > MAX_LINKS + HEADER_WITHIN:
        raise source.error(f"it has more than the limit of {MAX_LINKS:,} rows")
    else:
        yield from ((separator, _delimited(source, separator)) for separator in ",;\t|")


def _delimited(source: Source, separator: str) -> Rows:
    # One empty line is added: only a quote that is never closed swallows it.
    last_line = source.text.count("\n") + 2
    reader = csv.reader(
        io.StringIO(source.text + "\n\n"), delimiter=separator, skipinitialspace=True
    )
    line = 1
    try:
        for row in reader:
            if row and reader.line_num == last_line:
                raise source.error("a quotation mark is never closed", line)
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise source.error("a cell is too long; is a quotation mark never closed?", line) from None


def _worksheets(source: Source) -> Iterator[Rows]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except zipfile.BadZipFile:
        raise source.error("the workbook is damaged or cut short") from None
    source.check_size(size)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and the like
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs record too few rows
                if sheet.sheet_state == "visible":
                    sheets.append([[_shown(cell) for cell in row] for row in sheet.iter_rows()])
    except Exception as error:  # openpyxl has no error class of its own for a bad file
        raise source.error(f"this is not a readable .xlsx workbook ({error})") from None
    return (enumerate(rows, 1) for rows in sheets)


def _shown(cell: Any) -> str:
    """A cell as the spreadsheet shows it, but in full precision: 7 in the format 000 is 007."""
    value = cell.value
    if type(value) in (int, float) and value % 1 == 0:
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
        return str(int(value)).zfill(digits)
    if type(value) is float and str(value)[-4:-3] == "." and "e" not in str(value):
        return _Fraction(value)
    return "" if value is None else str(value)
