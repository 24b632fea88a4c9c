"""Excel and OpenDocument workbooks, through python-calamine.

A sheet becomes text, so that titles, units, totals and names follow the rules of any other table.
A formula gives the value that was saved with it.
"""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from ..._base.messages import shown, warn
from ..._data.numbers import is_ambiguous
from ..._data.percentages import says_percent, with_sign
from ..._errors import InputError, import_extra
from ..text.archive import Archive, library_errors
from ..text.sizes import check_cells, check_size
from ..text.source import Source
from .workbook_markup import Markup

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br\s*=\s*["'](\d+)["'][^<>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\+?(\d{1,30})""")
_NEEDS_QUOTES = re.compile('["\t\n]')
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_HEADER_ROWS = 20


class Workbook:
    def __init__(self, source: Source) -> None:
        calamine = import_extra("python_calamine", "excel")
        self._stored, self._marks = source.stored, Markup()
        if source.data.startswith(b"PK"):
            archive = Archive(source.data, source.stored)
            for name in archive.names:
                content = archive.read(name)
                _check_extent(name, content, source.stored)
                self._marks.take(name, content)
        elif _ENCRYPTED in source.data:
            raise InputError("the workbook has a password; save it without one")
        with library_errors("workbook"):
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        self._origin = source.name
        self.names: list[str] = list(self._book.sheet_names)

    def tsv(self, name: str, most_rows: int | None = None) -> bytes:
        """A sheet, with a line for each of its rows from the first."""
        with library_errors("workbook"):
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is None:
                return b""
            rows = sheet.to_python(nrows=most_rows)
            _fill_merged(rows, getattr(sheet, "merged_cell_ranges", None) or (), sheet.start)
        if most_rows is None:
            self._marks.warn_of_gaps(name, f"{self._origin}, sheet {name!r}")
            if self._marks.may_have_percentages:
                _sign_percentages(rows, self._origin)
        return b"\n" * int(sheet.start[0]) + rows_as_tsv(rows, self._stored)


def _fill_merged(rows: list[list[Any]], ranges: Iterable[Any], start: tuple[int, int]) -> None:
    """A cell that is merged with those below it holds for each of their rows of numbers."""
    free = sum(map(len, rows))  # Ranges that overlap could otherwise take any time.
    for (top, left), (bottom, right) in ranges:
        top, bottom, at = top - start[0], bottom - start[0], left - start[1]
        if left == right and 0 <= top < len(rows) and 0 <= at < len(rows[top]) and free > 0:
            below = rows[top + 1 : bottom + 1]
            free -= len(below)
            for row in below:
                if any(type(cell) in (int, float) for cell in row):
                    row[at] = rows[top][at]


def _sign_percentages(rows: list[list[Any]], origin: str) -> None:
    """A cell that shows 0.5% holds 0.005, and the library does not tell how a cell is shown."""
    headers = [
        (top, at, cell)
        for top, row in enumerate(rows[:_HEADER_ROWS])
        for at, cell in enumerate(row)
        if type(cell) is str and says_percent(cell)
    ]
    for top, at, name in headers[:_HEADER_ROWS]:
        numbered = [row for row in rows[top:] if type(row[at]) in (int, float)]
        if 0 < (most := max((row[at] for row in numbered), default=0)) <= 1:
            for row in numbered:
                row[at] = with_sign(row[at])
            warn(
                f"{origin}: the cells of {shown(name)} are taken to be formatted as percentages, "
                f"so {most} is {100 * most:g}%; if it is {most}%, save the sheet as CSV"
            )


def rows_as_tsv(rows: Sequence[Sequence[Any]], stored: int) -> bytes:
    texts = [cell for row in rows for cell in row if type(cell) is str]
    check_size(sum(map(len, texts)), stored)
    # A number that we spell must not seem to prove what a typed "1,234" means.
    markless = any(map(is_ambiguous, set(texts)))
    lines = ("\t".join([_cell(value, markless) for value in row]) + "\n" for row in rows)
    return "".join(lines).encode(errors="replace")


def _cell(value: Any, markless: bool) -> str:
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 2**53:
            return str(int(value))
        text = repr(value)
        if markless and "." in text:
            sign, digits, exponent = Decimal(text).as_tuple()
            return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
        # 1.234 could be taken for a thousand and more, and 1.2340 cannot.
        return f"{text}0" if text[-4:-3] == "." and is_ambiguous(text) else text
    if isinstance(value, datetime.time):  # How a duration of under a day is often formatted.
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.6f}".removesuffix(".000000") + " s"
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    text = str(value).replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _check_extent(name: str, content: bytes, stored: int) -> None:
    """The library holds every cell up to the last that is filled, so two can fill the memory."""
    if name == "content.xml":
        check_cells(sum(_ods_extents(content)), stored)
    elif cells := _CELL.findall(content):
        letters = max({column.upper() for column, _ in cells}, key=lambda c: (len(c), c))
        columns = sum((code - 64) * 26**at for at, code in enumerate(letters[:9][::-1]))
        rows = max(int(row[:19]) for row in [*(row for _, row in cells), *_ROW.findall(content)])
        check_cells(rows * columns, stored)


def _ods_extents(content: bytes) -> Iterable[int]:
    """The rows times the columns of each sheet, up to its last filled cell."""
    row = column = rows = columns = 0
    for found in _ODS_TAG.finditer(content):
        repeated = _REPEATS.search(found[2])
        count = int(repeated[1]) if repeated else 1
        if found[1] == b"table":
            yield rows * columns
            row = column = rows = columns = 0
        elif found[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in found[2] or b"formula" in found[2]:
                rows, columns = row, max(columns, column)
    yield rows * columns
