"""How a table is laid out: its separator, what stands above it, and its header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from ..._base.messages import listed, option, shown
from ..._data.numbers import is_number
from ..._data.roles import candidates, columns_for, settle_ends
from ..._data.table.node_list import is_id
from ..._errors import InputError
from ..common.names import cell_to_name
from ..text.sizes import MAX_COLUMNS, check_columns
from ..text.source import Options
from .header import describes_columns, is_an_edge
from .split import SPACES, Row, is_remark, split_rows

SAMPLE_LINES = 200
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
# As KONECT and the Network Repository write them. "%,a,b" may be a row.
_PERCENT_COMMENT = re.compile(r"%(%|[a-z]* [^,;\t|]*\Z|\Z)")
_HINT = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)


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
    descriptions: tuple[list[str], ...] = ()
    """The rows of units or types below the header."""
    doubt: str | None = None
    """What to warn of, if this layout is the one that is used."""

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


def readings_of(
    lines: Sequence[str], options: Options
) -> tuple[dict[str, list[Row]], dict[str, InputError]]:
    """The rows that each likely separator makes of a table's first lines, and where it fails."""
    hint = _HINT.fullmatch(lines[0]) if lines else None
    above = 1 if hint else 0
    while above < len(lines) and _PERCENT_COMMENT.match(lines[above]):
        above += 1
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
    return readings, failures


def find_layout(lines: Sequence[str], options: Options) -> Layout:
    """Work out the layout from a table's first `SAMPLE_LINES` lines."""
    readings, failures = readings_of(lines, options)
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


def node_layout(lines: Sequence[str], options: Options) -> Layout:
    """The layout of a table of nodes, which has a header and no ends."""
    readings, failures = readings_of(lines, options)
    layouts = []
    for separator, rows in readings.items():
        width = _usual_width(rows)[0] or 1
        full = [at for at, row in enumerate(rows[:20]) if sum(map(bool, row.cells)) > width / 2]
        headers = {at: _header_cells(rows[at], separator) for at in full}
        wordy = [at for at in full if not any(map(is_number, headers[at]))]
        fitting = [at for at in wordy if abs(len(headers[at]) - width) <= (separator != SPACES)]
        named = [at for at in fitting if any(map(is_id, headers[at]))]
        for at in (named or [at for at in fitting if at == full[0] and width > 1])[:1]:
            names, below = headers[at], rows[at + 1 :]
            check_columns(len(names), rows[at].line)
            described = [row for row in below[:1] if describes_columns(row.cells, (0,), names)]
            above = [rows[at], *described][-1].last_line
            layout = Layout(separator, names, len(names), -1, -1, above)
            layouts.append(((bool(named), width > 1, *_agreement(layout, rows)), layout))
    if not layouts:
        raise next(iter(failures.values()), None) or InputError(
            "a table of nodes needs a header, such as id,x,y"
        )
    return max(layouts, key=lambda pair: pair[0])[1]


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
        sources = columns_for(names, "source", options.source)
        targets = columns_for(names, "target", options.target) if sources else []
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
        source, target = settle_ends(names, sources, targets, row.line)
        ends, below, doubt = [source, target], rows[at + 1 :], None
        if _is_left_open(options) and len(names[source]) == len(names[target]) == 1:
            if verdict := is_an_edge(row.cells, below, ends):
                return None
            if verdict is None and names[source].lower() != "u":
                doubt = _header_doubt(row)
            elif "".join(names[1:4]).lower() == "abc" and source == 1:
                doubt = (
                    f"line {row.line}: the columns {listed(names[1:3])} are read as the ends of "
                    "edges; a matrix needs the same names on both sides"
                )
        described = _descriptions(below, ends, names)
        above, descriptions = [row, *described][-1].last_line, tuple(r.cells for r in described)
        return Layout(separator, names, len(names), source, target, above, descriptions, doubt)
    return None


def _descriptions(below: list[Row], ends: list[int], names: list[str]) -> list[Row]:
    """A row of units, a row of types, or both."""
    return list(takewhile(lambda row: describes_columns(row.cells, ends, names), below[:2]))


def _is_left_open(options: Options) -> bool:
    """Whether the caller has not said, even by naming a column, that there is a header."""
    return options.header is None and str not in (type(options.source), type(options.target))


def _header_doubt(row: Row) -> str:
    return (
        f"line {row.line}: {listed(row.cells, 4)} is taken for the header, but may be an edge; "
        "header=True or header=False (--header, --no-header) settles it"
    )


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
    doubt = None
    if has_header and _is_left_open(options):
        placed = [options.source or 0, 1 if options.target is None else options.target]
        verdict = is_an_edge(first.cells, below, [at for at in range(width) if at in placed])
        has_header, doubt = not verdict, _header_doubt(first) if verdict is None else None
    names = _header_cells(first, separator) if has_header else []
    ends = []
    for position, role, chosen in ((0, "source", options.source), (1, "target", options.target)):
        if not has_header and isinstance(chosen, str):
            raise InputError(f"the table has no header, so no column is called {shown(chosen)}")
        default = position if chosen is None and not has_header else chosen
        ends.append(columns_for(names or [""] * width, role, default))
        if not ends[-1]:
            which = f"the {role}" if chosen is None else shown(chosen)
            raise InputError(
                f"none of the columns {listed(names or range(width))} is {which}; name the two "
                f"ends with {option('source')} and {option('target')}"
                + (", or pass header=False (--no-header) if this is an edge" if doubt else ""),
                line=first.line,
            )
    source, target = settle_ends(names or [""] * width, ends[0], ends[1], first.line)
    if names:
        return Layout(separator, names, len(names), source, target, first.last_line, doubt=doubt)
    # With no header, only a title is passed over. Anything else may be a damaged edge.
    start = next((row for row in rows[:top] if not _is_title(row, separator)), first)
    return Layout(separator, None, width, source, target, start.line - 1)


def _is_full(row: Row, width: int) -> bool:
    return len(row.cells) == width and any(row.cells[1:])


def _is_title(row: Row, separator: str) -> bool:
    if separator == SPACES:
        return not any(map(is_number, row.cells[-1:]))
    return not any(row.cells[1:]) and not is_number(row.cells[0])
