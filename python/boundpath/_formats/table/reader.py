"""Reading a table of edges: CSV, TSV, and columns separated by spaces."""

from __future__ import annotations

import numpy as np

from ..._base.columns import as_objects
from ..._base.messages import option, shown, warn
from ..._base.parts import Array, Parts
from ..._data.numbers import (
    default_mark,
    is_ambiguous,
    is_missing,
    is_number,
    proven_marks,
    typed_texts,
)
from ..._data.roles import is_srlg, with_metrics
from ..._data.weights import is_loss
from ..._errors import InputError
from ..common.names import cell_to_name
from ..text.cells import Cells
from ..text.sizes import MAX_LINE, too_long
from ..text.source import Loaded, Options, Source
from .ends import index_ends, only_edges
from .grid import Grid, split_columns
from .layout import SAMPLE_LINES, Layout, find_layout

_DIRECTIONS = {
    "directed": {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False},
    "type": {"directed": True, "undirected": False},
}
_SAMPLE_ROWS = 50


def recognise_tabs(source: Source) -> bool:
    return sum("\t" in line for line in source.head) > len(source.head) / 2


def read(source: Source, options: Options) -> Loaded:
    sample = _first_lines(source.data)
    layout = find_layout([line.decode() for line in sample], options)
    start = sum(len(line) + 1 for line in sample[: layout.lines_above])
    grid = only_edges(split_columns(source.data, start, layout), layout, source.name)
    if not len(grid.columns[0]):
        warn(f"{source.name}: the table has a header but no edges")
    nodes, tails, heads = index_ends(grid, layout, source.name)
    named = _named_columns(grid, layout)
    directed = _take_direction(named, grid, options)
    columns = _Typing(named, grid, layout, options).columns()
    columns = with_metrics(columns, {"cost": options.cost, "delay": options.delay}, source.name)
    return Loaded(Parts(nodes, tails, heads, directed, columns), grid.line_of)


def _first_lines(data: bytes) -> list[bytes]:
    lines: list[bytes] = []
    start = 0
    while start < min(len(data), MAX_LINE) and len(lines) < SAMPLE_LINES:
        end = data.find(b"\n", start, start + MAX_LINE + 1)
        if end < 0 and len(data) - start > MAX_LINE:
            raise too_long(len(lines) + 1)
        lines.append(data[start:end] if end >= 0 else data[start:])
        start += len(lines[-1]) + 1
    return lines


def _named_columns(grid: Grid, layout: Layout) -> dict[str, Cells]:
    """The columns other than the two ends. With no header, the cost and the delay come first."""
    named: dict[str, Cells] = {}
    spare = [] if layout.header else ["cost", "delay"]
    for at, cells in enumerate(grid.columns):
        name = layout.header[at] if layout.header else ""
        if at in (layout.source, layout.target):
            continue
        if not name and not spare and (cells.starts == cells.ends).all():
            continue
        name = name or (spare.pop(0) if spare else f"column{at + 1}")
        if name in named:
            raise InputError(f"two columns are called {shown(name)}", line=layout.lines_above)
        named[name] = cells
    if (
        not layout.header
        and "delay" in named
        and not (named["delay"].ends - named["delay"].starts).any()
    ):
        del named["delay"]  # Only a separator at the end of each row.
    return named


def _take_direction(named: dict[str, Cells], grid: Grid, options: Options) -> bool:
    """Whether the edges are directed. A column that says so is removed from `named`."""
    for name, cells in named.items():
        meanings = _DIRECTIONS.get(name.lower())
        if not meanings or not len(cells) or cells.text(0).lower() not in meanings:
            continue
        texts, codes = cells.distinct()
        said = [meanings.get(text.strip().lower()) for text in texts]
        if len(set(said)) == 1:
            del named[name]
            return bool(said[0])
        if options.directed is None:
            raise InputError(
                f"the column {shown(name)} makes some edges directed and some not, but a network "
                f"is one or the other; choose with {option('directed', True)}",
                line=grid.line_of(int((np.array(said)[codes] != said[0]).argmax())),
            )
    return True


class _Typing:
    """Gives each column its type. Where a decimal mark is in doubt, the other columns settle it."""

    def __init__(
        self, named: dict[str, Cells], grid: Grid, layout: Layout, options: Options
    ) -> None:
        self._named, self._grid, self._separator = named, grid, layout.separator
        self._given = options.decimal
        self._integers = {name: cells.integers() for name, cells in named.items()}
        samples = {
            name: list(map(str.strip, cells[:_SAMPLE_ROWS].distinct()[0]))
            for name, cells in named.items()
            if self._integers[name] is None and not is_srlg(name)
        }
        # The columns of numbers, with the marks that their first rows prove.
        self._proven = {
            name: proven_marks(texts)
            for name, texts in samples.items()
            if 2 * sum(map(is_number, texts)) >= sum(not is_missing(text) for text in texts)
        }

    def columns(self) -> dict[str, Array]:
        for name, cells in self._named.items():
            if is_loss(name) and any(sign in name.lower() for sign in ("%", "percent", "pct")):
                texts = cells[:_SAMPLE_ROWS].distinct()[0]
                if texts and not any("%" in text for text in texts):
                    warn(f"in the column {shown(name)}, 0.5 is a loss of 50%; write 0.5% if not")
        return {name: self._column(name, cells) for name, cells in self._named.items()}

    def _column(self, name: str, cells: Cells) -> Array:
        if (integers := self._integers[name]) is not None:
            return integers
        if name in self._proven:
            mark = self._mark(name) or (None if self._separator == ";" else ".")
            # Between commas, a "1,2" in one column says nothing against plain numbers in another.
            plain = ["."] if self._separator == "," and not self._given else []
            for attempt in dict.fromkeys([*plain, mark]):
                if attempt and (decimals := cells.decimals(attempt)) is not None:
                    return decimals
        texts, codes = cells.distinct()
        texts = list(map(cell_to_name, texts))
        if name not in self._proven:
            return as_objects(text or None for text in texts)[codes]
        return typed_texts(texts, self._settled_mark(name, texts, codes))[codes]

    def _mark(self, name: str) -> str | None:
        marks = self._proven.get(name) or set().union(*self._proven.values())
        return self._given or (next(iter(marks)) if len(marks) == 1 else None)

    def _settled_mark(self, name: str, texts: list[str], codes: Array) -> str:
        """The decimal mark of a column that is not all plain numbers."""
        doubtful = [code for code, text in enumerate(texts) if is_ambiguous(text)]
        if not doubtful or self._given:
            return self._given or "."
        # The first rows may have proven nothing, and the later ones more.
        self._proven[name] = proven_marks(texts)
        for other, marks in self._proven.items():
            if not self._mark(name) and not marks:
                self._proven[other] = proven_marks(self._named[other].distinct()[0])
        if mark := self._mark(name):
            return mark
        for code in doubtful:
            try:
                mark = default_mark(texts[code], self._separator)
            except InputError as error:
                error.line = self._grid.line_of(int((codes == code).argmax()))
                raise
        return mark or "."
