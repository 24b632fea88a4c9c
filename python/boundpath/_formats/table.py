"""Reading a table of edges: CSV, TSV, and columns separated by spaces."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np

from .._columns import as_objects
from .._errors import InputError
from .._nodes import index_edges
from .._parts import Array, Parts
from .cells import Cells
from .grid import Grid, split_columns
from .kernels import factorize
from .layout import SAMPLE_LINES, Layout, find_layout
from .limits import MAX_LINE, too_long
from .messages import option, shown, warn
from .names import cell_to_name, cells_to_names, whole_number
from .numbers import default_mark, is_ambiguous, is_number, proven_marks, typed_texts
from .roles import is_srlg, with_metrics
from .source import Loaded, Options, Source

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt)\b:?", re.IGNORECASE)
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
    grid = _without_totals(split_columns(source.data, start, layout), layout, source.name)
    if not len(grid.columns[0]):
        warn(f"{source.name}: the table has a header but no edges")
    nodes, tails, heads = _ends(grid, layout, source.name)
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


def _without_totals(grid: Grid, layout: Layout, file: str) -> Grid:
    """Drop a last row that is labelled "Total" and cannot be an edge."""
    last = len(grid.columns[0]) - 1
    if last < 1 or not any(_TOTAL.fullmatch(cells.text(last)) for cells in grid.columns):
        return grid
    ends = [grid.columns[layout.source], grid.columns[layout.target]]
    stray = [
        not cells.text(last)
        or (_TOTAL.fullmatch(cells.text(last)) and cells[:last].integers() is not None)
        for cells in ends
    ]
    if not any(stray):
        return grid
    warn(f"{file}, line {grid.line_of(last)}: this row of totals is left out")
    return Grid([cells[:last] for cells in grid.columns], grid.line_of)


def _ends(grid: Grid, layout: Layout, file: str) -> tuple[Sequence[Hashable] | Array, Array, Array]:
    tails, heads = grid.columns[layout.source], grid.columns[layout.target]
    tail_ids = tails.integers(canonical=True)
    head_ids = None if tail_ids is None else heads.integers(canonical=True)
    if tail_ids is not None and head_ids is not None:
        return _index_ids(tail_ids, head_ids)
    texts, codes = tails.interleaved(heads).distinct()

    def first_end(code: int) -> int:
        return int((codes == code).argmax())

    try:
        names = cells_to_names(texts)
    except InputError as error:
        for code, text in enumerate(texts):
            error.line = grid.line_of(first_end(code) // 2) if shown(text) in error.cause else None
            if error.line:
                break
        raise
    if "" in names:
        edge, end = divmod(first_end(names.index("")), 2)
        raise InputError(f"the row has no {('source', 'target')[end]}", line=grid.line_of(edge))
    nodes: Sequence[Hashable] | Array = names
    if names != texts:  # Several spellings may now be one name.
        nodes, merged, _ = index_edges(names, names)
        codes = merged[codes]
    if isinstance(nodes, list) and (pair := _lookalikes(nodes, codes)):
        warn(
            f"{file}, line {grid.line_of(first_end(pair[0]) // 2)}: {shown(nodes[pair[0]])} and "
            f"{shown(nodes[pair[1]])} are read as two nodes; if they are one, spell them alike"
        )
    return nodes, codes[0::2], codes[1::2]


def _index_ids(tails: Array, heads: Array) -> tuple[Sequence[Hashable] | Array, Array, Array]:
    if not len(tails) or np.ptp(tails) <= 8 * len(tails):
        return index_edges(tails, heads)
    # Scattered ids have to be sorted, which is quicker once the repeats are gone.
    ends = np.concatenate((tails, heads))
    firsts, codes = factorize([ends.view(np.uint64)])
    names, ranks = np.unique(ends[firsts], return_inverse=True)
    indices = ranks.take(codes)
    return names, indices[: len(tails)], indices[len(tails) :]


def _lookalikes(names: list[Hashable], codes: Array) -> tuple[int, int] | None:
    """A name that is used once and is probably a slip for another, and that other."""
    if not isinstance(names[0], str):
        return None
    joined = "\0".join(names) + "\0"  # type: ignore[arg-type]
    folded = unicodedata.normalize("NFKC", joined).casefold().replace("\u2019", "'")
    folded = folded.replace(".\0", "\0").replace(".0\0", "\0").replace("\u2013", "-")
    if folded == joined:
        return None
    keys = folded.split("\0")
    if len(set(keys)) == len(keys):
        return None
    uses = np.bincount(codes)
    seen: dict[str, int] = {}
    for index, key in enumerate(keys[:-1]):
        other = seen.setdefault(key, index)
        if other != index and min(uses[index], uses[other]) == 1 and _is_wordlike(key):
            return (index, other) if uses[index] == 1 else (other, index)
    return None


def _is_wordlike(name: str) -> bool:
    """Short codes such as "a" and "A" differ on purpose."""
    return bool(re.search(r"[^\W\d_]{3}", name)) or whole_number(name) is not None


def _named_columns(grid: Grid, layout: Layout) -> dict[str, Cells]:
    """The columns other than the two ends. With no header, the cost and the delay come first."""
    named: dict[str, Cells] = {}
    spare = [] if layout.header else ["cost", "delay"]
    for at, cells in enumerate(grid.columns):
        name = layout.header[at] if layout.header else ""
        if at in (layout.source, layout.target) or (
            not name and (cells.starts == cells.ends).all()
        ):
            continue
        name = name or (spare.pop(0) if spare else f"column{at + 1}")
        if name in named:
            raise InputError(f"two columns are called {shown(name)}", line=layout.lines_above)
        named[name] = cells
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
        self._proven = {
            name: proven_marks(texts)
            for name, texts in samples.items()
            if 2 * sum(map(is_number, texts)) >= sum(map(bool, texts))
        }

    def columns(self) -> dict[str, Array]:
        return {name: self._column(name, cells) for name, cells in self._named.items()}

    def _column(self, name: str, cells: Cells) -> Array:
        if (integers := self._integers[name]) is not None:
            return integers
        if name in self._proven:
            mark = self._mark(name) or (None if self._separator == ";" else ".")
            if mark and (decimals := cells.decimals(mark)) is not None:
                return decimals
        texts, codes = cells.distinct()
        texts = list(map(cell_to_name, texts))
        if is_srlg(name):
            return as_objects(text or None for text in texts)[codes]
        return typed_texts(texts, self._settled_mark(name, texts, codes))[codes]

    def _mark(self, name: str) -> str | None:
        marks = self._proven.get(name) or set().union(*self._proven.values())
        return self._given or (next(iter(marks)) if len(marks) == 1 else None)

    def _settled_mark(self, name: str, texts: list[str], codes: Array) -> str:
        """The decimal mark of a column that is not all plain numbers."""
        if name not in self._proven:
            return self._mark(name) or "."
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
