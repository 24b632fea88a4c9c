"""How a table is laid out: its separator, what stands above it, and its header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from ..._base.messages import listed, option, shown
from ..._data.numbers import is_number
from ..._data.roles import candidates, matching, undecided
from ..._errors import InputError
from ..common.names import cell_to_name
from ..text.sizes import MAX_COLUMNS, MAX_LINE, check_columns
from ..text.source import Options

SAMPLE_LINES = 200
SPACES = " "
"""As a separator: any run of spaces and tabs."""
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_HINT = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_OPENING = re.compile(r' *"')
_GAP = re.compile(r"[ \t]+|\Z")


class Row(NamedTuple):
    line: int
    """The line on which the row starts, from 1."""
    cells: list[str]
    last_line: int


@dataclass(frozen=True)
class Layout:
    separator: str
    header: list[str] | None
    """The names of the columns. One with no name has "" here."""
    width: int
    source: int
    target: int
    lines_above: int
    """How many lines stand before the data, the header among them."""

    def fit(self, row: Row) -> list[str] | None:
        """A row's `width` cells, or None if it is blank or a comment."""
        cells = row.cells
        if not any(cells) or is_remark(cells, self.width):
            return None
        if len(cells) == self.width:
            return cells
        needed = self.width
        while self.header and not self.header[needed - 1]:
            needed -= 1
        if len(cells) < needed or any(cells[self.width :]):
            why = "the file may be truncated"
            if len(cells) > needed:
                why = f"a value that holds {self.separator!r} needs quotes"
            raise InputError(
                f"the row has {len(cells)} values where the "
                f"{'header has' if self.header else 'others have'} {needed}; {why}",
                line=row.line,
            )
        return (cells + [""] * self.width)[: self.width]


def is_remark(cells: Sequence[str], width: int) -> bool:
    """Whether a row is a comment or a code fence. A node may be called "#1"."""
    first = cells[0]
    if not first.startswith(("#", "```")):
        return False
    if not any(cells[1:]):
        return True
    return first[:2] in ("#", "# ", "##") and (len(cells) != width or first == "#")


def split_rows(lines: Iterable[str], separator: str, first_line: int = 1) -> Iterator[Row]:
    """Split lines into stripped cells. A quoted cell may hold separators and line ends."""
    numbered = enumerate(lines, first_line)
    for number, line in numbered:
        if '"' in line:
            try:
                yield _split_quoted(number, line, numbered, separator)
            except InputError:
                if not line.startswith("# "):
                    raise
                yield Row(number, ["#"], number)
        elif separator == SPACES:
            yield Row(number, line.split() or [""], number)
        else:
            yield Row(number, list(map(str.strip, line.split(separator))), number)


def _split_quoted(first: int, line: str, more: Iterator[tuple[int, str]], separator: str) -> Row:
    cells: list[str] = []
    gap = _GAP if separator == SPACES else re.compile(re.escape(separator) + r"|\Z")
    number, at = first, 0
    if line.startswith("# "):  # A comment's stray quote must not swallow the rows below it.
        more = iter(())
    line = line.lstrip() if separator == SPACES else line
    while True:
        pieces, size = [], 0
        if opening := _OPENING.match(line, at):
            at = opening.end()
            while (quote := line.find('"', at)) < 0 or line.startswith('""', quote):
                if quote >= 0:
                    pieces.append(line[at : quote + 1])
                    at = quote + 2
                    continue
                pieces.append(line[at:] + "\n")
                size += len(line) - at + 1
                (number, line), at = next(more, (0, "")), 0
                if not number or size > MAX_LINE:
                    raise InputError(
                        "a quote opens here and is not closed; the file may be truncated",
                        line=first,
                    )
            pieces.append(line[at:quote])
            at = quote + 1
        end = gap.search(line, at)
        assert end is not None
        rest = line[at : end.start()]
        if opening and rest.strip():
            raise InputError(
                f"{shown(rest)} follows a closing quote; a quote inside quotes must be doubled",
                line=number,
            )
        cells.append(("".join(pieces) if opening else rest).strip())
        check_columns(len(cells), first)
        if not end[0]:
            return Row(first, cells, number)
        at = end.end()


def find_layout(lines: Sequence[str], options: Options) -> Layout:
    """Work out the layout from a table's first `SAMPLE_LINES` lines."""
    hint = _HINT.fullmatch(lines[0]) if lines else None
    above = 1 if hint else 0
    given = options.separator or (hint[1] if hint else None)
    readings: dict[str, list[Row]] = {}
    failures: dict[str, InputError] = {}
    for separator in [given] if given else _SEPARATORS:
        rows = readings[separator] = []
        try:
            for row in split_rows(lines[above:], separator, above + 1):
                if any(row.cells):
                    rows.append(row)
        except InputError as error:  # Perhaps only the sample ends inside a quote.
            failures[separator] = error
    if options.header is not False:
        named, doubts = [], []
        for separator, rows in readings.items():
            try:
                if layout := _under_header(rows, separator, options):
                    named.append((layout, rows))
            except InputError as error:  # It counts only if no other separator gives a header.
                doubts.append(error)
        if named:
            return max(named, key=lambda pair: _agreement(*pair))[0]
        if doubts:
            raise doubts[0]
    separator = max(readings, key=lambda separator: _regularity(readings[separator], separator))
    if failures and not _regularity(readings[separator], separator)[0]:
        raise failures.get(",") or next(iter(failures.values()))
    return _by_position(readings[separator], separator, options)


def _agreement(layout: Layout, rows: list[Row]) -> tuple[int, bool]:
    """How many rows fit a layout. Spaces lose a tie, since names hold them."""
    count = 0
    for row in rows:
        with suppress(InputError):
            count += row.line > layout.lines_above and layout.fit(row) is not None
    return count, layout.separator != SPACES


def _usual_width(rows: list[Row]) -> tuple[int, int]:
    """The most common number of cells, above one, and how many rows have it."""
    widths = Counter(len(r.cells) for r in rows if len(r.cells) > 1 and not is_remark(r.cells, 0))
    return max(widths.items(), key=lambda item: item[::-1], default=(0, 0))


def _regularity(rows: list[Row], separator: str) -> tuple[bool, bool, int]:
    width, count = _usual_width(rows)
    usual = [row.cells for row in rows if len(row.cells) == width]
    numeric = any(is_number(cell) for cells in usual[-3:] for cell in cells[2:50])
    # "a b 1,5 2,5" splits evenly at its commas too, but not into names and then numbers.
    if separator == "," and usual and all(len(cells[0].split()) > 2 for cells in usual):
        numeric = numeric and not all(is_number(cells[0].split()[-1]) for cells in usual)
    return count > 0, numeric, count


def _header_cells(row: Row, separator: str) -> list[str]:
    cells = [" ".join(cell_to_name(cell).split()) for cell in row.cells]
    if cells[0] == "#" and separator == SPACES:
        return cells[1:]
    return [cells[0].removeprefix("#").strip() or cells[0], *cells[1:]]


def _under_header(rows: list[Row], separator: str, options: Options) -> Layout | None:
    """The layout under the first row that names a source and a target column."""
    seen = 0
    for at, row in enumerate(rows):
        check_columns(len(row.cells), row.line)
        seen += len(row.cells)
        if seen > 3 * MAX_COLUMNS:
            break
        if len(row.cells) < 2 or (at >= 20 and any(map(is_number, row.cells))):
            continue
        names = _header_cells(row, separator)
        sources = _columns(names, "source", options.source)
        targets = _columns(names, "target", options.target) if sources else []
        ends = sources + targets
        if not targets or not _is_header(names, ends, options):
            continue
        # Prose such as "Links from Oslo to Rome" names both ends too.
        prose = row.cells[0].startswith("#") or (separator == SPACES and max(ends) > 1)
        if prose and _usual_width(rows[at + 1 :])[0] != len(names) and rows[at + 1 :]:
            continue
        filled = sum(map(bool, names))
        for earlier in rows[:at]:
            cells = earlier.cells
            as_wide = len(cells) == len(names) and sum(map(bool, cells)) >= filled
            if as_wide and not is_remark(cells, 0) and any(map(is_number, cells[2:])):
                if options.header is None and len(names[sources[0]]) == 1:
                    return None
                raise InputError(
                    f"this looks like a row of data, but the header is below it on line {row.line}",
                    line=earlier.line,
                )
        source, target = _ends(names, sources, targets, row.line)
        last = row
        for units in rows[at + 1 : at + 2]:
            cells = units.cells
            ends_blank = len(cells) == len(names) and not {cells[source], cells[target]} - {"", "-"}
            if ends_blank and not any(map(is_number, cells)):
                last = units
        return Layout(separator, names, len(names), source, target, last.last_line)
    return None


def _is_header(names: list[str], ends: list[int], options: Options) -> bool:
    """Whether a row whose cells could name the two ends is a header, and not an edge."""
    if options.header or isinstance(options.source, str) or isinstance(options.target, str):
        return True
    if any(map(is_number, names)):
        return bool(candidates(names, "cost") or candidates(names, "delay"))
    if isinstance(options.source, int) and isinstance(options.target, int):
        return False
    only_ends = sum(map(bool, names)) == 2
    return not (only_ends and {names[at].lower() for at in ends} in ({"a", "b"}, {"s", "t"}))


def _columns(names: Sequence[str], role: str, chosen: str | int | None) -> list[int]:
    if chosen is None:
        return candidates(names, role)
    if isinstance(chosen, str):
        return matching(names, chosen)
    return [chosen] if 0 <= chosen < len(names) else []


def _ends(names: list[str], sources: list[int], targets: list[int], line: int) -> tuple[int, int]:
    if len(sources) > 1 or len(targets) > 1:
        exact = [
            [at for at in found if names[at].lower() == role]
            for role, found in (("source", sources), ("target", targets))
        ]
        if list(map(len, exact)) != [1, 1]:
            role, found = ("source", sources) if len(sources) > 1 else ("target", targets)
            raise undecided([names[at] for at in found], role, line)
        sources, targets = exact
    if sources == targets:
        raise InputError("the source and the target are the same column", line=line)
    return sources[0], targets[0]


def _by_position(rows: list[Row], separator: str, options: Options) -> Layout:
    """The layout of a table in which no row names the source and the target."""
    width = _usual_width(rows)[0]
    if not width:
        raise InputError(
            "this is not a table of edges, nor any other known format: no line has two columns",
            line=rows[0].line if rows else None,
        )
    rows = [row for row in rows if not is_remark(row.cells, 0)]
    top = next(at for at, row in enumerate(rows) if _is_full(row, width) or at == len(rows) - 1)
    first, *below = rows[top:]
    check_columns(width, first.line)
    has_header = options.header
    if has_header is None:
        has_header = not any(map(is_number, first.cells)) and (
            any(first.cells[2:])
            or (width == 2 and any(is_number(cell) for row in below[:5] for cell in row.cells))
        )
    names = _header_cells(first, separator) if has_header else []
    ends = []
    for position, role, chosen in ((0, "source", options.source), (1, "target", options.target)):
        if not has_header and isinstance(chosen, str):
            raise InputError(f"the table has no header, so no column is called {shown(chosen)}")
        default = position if chosen is None and not has_header else chosen
        ends.append(_columns(names or [""] * width, role, default))
        if not ends[-1]:
            which = f"the {role}" if chosen is None else shown(chosen)
            raise InputError(
                f"none of the columns {listed(names or range(width))} is {which}; name the two "
                f"ends with {option('source')} and {option('target')}",
                line=first.line,
            )
    source, target = _ends(names or [""] * width, ends[0], ends[1], first.line)
    if names:
        return Layout(separator, names, len(names), source, target, first.last_line)
    # With no header, only a title is passed over. Anything else may be a damaged edge.
    start = next((row for row in rows[:top] if not _is_title(row, separator)), first)
    return Layout(separator, None, width, source, target, start.line - 1)


def _is_full(row: Row, width: int) -> bool:
    return len(row.cells) == width and any(row.cells[1:])


def _is_title(row: Row, separator: str) -> bool:
    if separator == SPACES:
        return not any(map(is_number, row.cells[-1:]))
    return not any(row.cells[1:]) and not is_number(row.cells[0])
