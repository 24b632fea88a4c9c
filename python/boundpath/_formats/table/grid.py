"""Cut a table's body into columns: all at once where it is regular, and otherwise row by row."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._base.parts import Array
from ..text.cells import NEWLINE, Buffer, Cells
from ..text.words import Lines
from .layout import Layout
from .split import SPACES, is_remark, split_rows

_QUOTE = ord('"')
_BLOCK = 2**17  # Bytes at a time, so that the masks stay in cache.


class Grid(NamedTuple):
    columns: list[Cells]
    line_of: Callable[[int], int]

    def without(self, rows: Sequence[int] | Array) -> Grid:
        kept = np.delete(np.arange(len(self.columns[0])), rows)
        return Grid([cells[kept] for cells in self.columns], lambda row: self.line_of(kept[row]))


def split_columns(data: bytes, start: int, layout: Layout) -> Grid:
    """The rows of data from byte `start` on, without blank rows and comments."""
    if layout.separator == SPACES:
        columns = _between_spaces(data, start, layout.width)
    else:
        columns = _between_separators(data, start, layout)
    if columns is not None:
        return Grid(columns, columns[0].line)
    Buffer(data).check_line_lengths()
    rows, lines = [], []
    body = data[start:].decode().split("\n")
    for row in split_rows(body, layout.separator, layout.lines_above + 1):
        if (cells := layout.fit(row)) is not None:
            rows.append("\0".join(cells))
            lines.append(row.line)
    return Grid(Cells.of(rows, layout.width), lines.__getitem__)


def _between_spaces(data: bytes, start: int, width: int) -> list[Cells] | None:
    if not data.isascii() or any(data.find(odd, start) >= 0 for odd in (b'"', b"#", b"`")):
        return None
    lines = Lines.of(data, comments=b"")
    lines = lines[lines.words.starts[lines.firsts] >= start]
    return lines.fields("_ " * width) if (lines.counts == width).all() else None


def _between_separators(data: bytes, start: int, layout: Layout) -> list[Cells] | None:
    """None where only `split_rows` can tell what the rows are, or what is wrong with them."""
    if not layout.separator.isascii() or start >= len(data):
        return None
    buffer = Buffer(data)
    buffer.check_line_lengths()
    text = buffer.bytes
    quoted = data.find(b'"', start) >= 0
    inside = _inside_quotes(buffer, start, layout.separator) if quoted else None
    if quoted and inside is None:
        return None
    marks, line_count = _marks(buffer, start, layout.separator, inside)
    width = layout.width
    borders = [marks[at::width][:line_count] for at in range(width + 1)]
    if (
        len(marks) != line_count * width + 1
        or (text[borders[-1]] != NEWLINE).any()
        or data.find(b"#", start) >= 0
    ):
        firsts = _full_rows(buffer, marks, layout)
        if firsts is None:
            return None
        borders = [marks[firsts + at] for at in range(width + 1)]
    columns = [Cells(buffer, borders[at] + 1, borders[at + 1], quoted) for at in range(width)]
    if quoted:
        columns = list(map(_unquoted, columns))
    if data.find(b" ", start) >= 0:
        columns = list(map(_trimmed, columns))
    blank = np.flatnonzero(columns[0].starts == columns[0].ends)
    for column in columns[1:]:
        blank = blank[column.starts[blank] == column.ends[blank]]
    return Grid(columns, columns[0].line).without(blank).columns if len(blank) else columns


def _marks(buffer: Buffer, start: int, separator: str, quoted: Array | None) -> tuple[Array, int]:
    """The offsets between which the cells lie, from the line end before the body, and its lines."""
    kind = np.int32 if buffer.size < 2**30 else np.int64
    marks: list[Array] = [np.array([start - 1], kind)]
    line_count = 0
    for low in range(start, buffer.size, _BLOCK):
        block = slice(low, min(low + _BLOCK, buffer.size))
        is_mark = buffer.bytes[block] == NEWLINE
        line_count += int(np.count_nonzero(is_mark))
        is_mark |= buffer.bytes[block] == ord(separator)
        if quoted is not None:
            is_mark &= ~quoted[block]
        marks.append(np.flatnonzero(is_mark).astype(kind))
        marks[-1] += low
    return np.concatenate(marks), line_count


def _full_rows(buffer: Buffer, marks: Array, layout: Layout) -> Array | None:
    """The mark before each row of data, if every other line is blank or a comment."""
    line_ends = np.append(0, np.flatnonzero(buffer.bytes[marks[1:]] == NEWLINE) + 1)
    firsts: Array = line_ends[:-1]
    odd = (np.diff(line_ends) != layout.width) | (buffer.bytes[marks[firsts] + 1] == ord("#"))
    rows = np.flatnonzero(odd)
    lines = Cells(buffer, marks[firsts[rows]] + 1, marks[line_ends[rows + 1]])
    for at in np.flatnonzero(lines.ends > lines.starts).tolist():
        if "\n" in (line := lines.text(at)):
            return None
        cells = next(split_rows([line], layout.separator)).cells
        if any(cells) and not is_remark(cells, layout.width):
            if len(cells) != layout.width:
                return None
            odd[rows[at]] = False
    return firsts.compress(~odd)


def _inside_quotes(buffer: Buffer, start: int, separator: str) -> Array | None:
    """Which bytes are quoted, if quotes stand only around whole cells or doubled in them."""
    is_quote = buffer.bytes == _QUOTE
    is_quote[:start] = False
    quotes = np.flatnonzero(is_quote)
    allowed = np.zeros(256, dtype=bool)
    allowed[[_QUOTE, NEWLINE, ord(separator)]] = True  # The last line end comes before byte 0.
    if len(quotes) % 2 or not (
        allowed[buffer.bytes[quotes[0::2] - 1]].all()
        and allowed[buffer.bytes[quotes[1::2] + 1]].all()
    ):
        return None
    # As bytes, because NumPy 1.24.0 accumulates booleans wrongly.
    return np.bitwise_xor.accumulate(is_quote.view(np.uint8)).view(bool)


def _unquoted(cells: Cells) -> Cells:
    quoted = cells.buffer.bytes[cells.starts] == _QUOTE
    return Cells(cells.buffer, cells.starts + quoted, cells.ends - quoted, doubled_quotes=True)


def _trimmed(cells: Cells) -> Cells:
    """Without the spaces that commonly pad a cell. Its text is stripped of any others."""
    text, starts, ends = cells.buffer.bytes, cells.starts.copy(), cells.ends.copy()
    for edge, inward, look in ((starts, 1, 0), (ends, -1, -1)):
        rows = np.flatnonzero((text[edge + look] == ord(" ")) & (starts < ends))
        for _ in range(40):
            edge[rows] += inward
            rows = rows[(text[edge[rows] + look] == ord(" ")) & (starts[rows] < ends[rows])]
            if not len(rows):
                break
    return Cells(cells.buffer, starts, ends, cells.doubled_quotes)
