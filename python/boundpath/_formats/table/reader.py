"""A table from text: CSV, TSV, and columns separated by spaces."""

from __future__ import annotations

from typing import Any

from ..._base.columns import as_objects
from ..._base.messages import shown, warn
from ..._data.table.model import Table
from ..._data.units import unit_named
from ..._errors import InputError
from ..._results import PERCENT
from ..common.names import cell_to_name, cells_to_names
from ..text.cells import Cells
from ..text.sizes import MAX_LINE, too_long
from ..text.source import Options, Source
from .column_types import Typing
from .ends import index_ends, only_edges, only_nodes
from .evidence import check_headerless, check_not_a_matrix, is_text
from .grid import Grid, split_columns
from .layout import SAMPLE_LINES, Layout, find_layout, node_layout


def recognise_tabs(source: Source) -> bool:
    return sum("\t" in line for line in source.head) > len(source.head) / 2


def text_table(source: Source, options: Options, *, with_ends: bool = True) -> Table:
    layout = (find_layout if with_ends else node_layout)(first_lines(source.data), options)
    grid, ends = grid_of(source.data, layout), None
    if with_ends:
        if not layout.header:
            check_headerless(grid, layout.separator, options, source.name)
        elif options.source is None:
            check_not_a_matrix(grid, layout)
        grid = only_edges(grid, layout, source.name)
        if not len(grid.columns[0]):
            warn(f"{source.name}: the table has a header but no edges")
        ends = index_ends(grid, layout, source.name)
    else:
        grid = only_nodes(grid, source.name)
    if layout.doubt:
        warn(f"{source.name}, {layout.doubt}")
    named = _named_columns(grid, layout, options)
    typing = Typing(named, grid, layout, options)
    header = layout.header or ["source", "target"]
    at_ends = (layout.source, layout.target) if layout.header else (0, 1)
    return Table(
        source.name,
        typing.columns(),
        ends,
        tuple(header[at] for at in at_ends) if with_ends else (),
        {**_described_units(layout), **typing.units},
        grid.line_of,
        lambda name: _as_names(named[name]),
        directed=not source.data.startswith(b"% sym "),  # KONECT's word for undirected.
    )


def first_lines(data: bytes, count: int = SAMPLE_LINES) -> list[str]:
    lines: list[bytes] = []
    start = 0
    while start < min(len(data), MAX_LINE) and len(lines) < count:
        end = data.find(b"\n", start, start + MAX_LINE + 1)
        if end < 0 and len(data) - start > MAX_LINE:
            raise too_long(len(lines) + 1)
        lines.append(data[start:end] if end >= 0 else data[start:])
        start += len(lines[-1]) + 1
    return [line.decode() for line in lines]


def grid_of(data: bytes, layout: Layout) -> Grid:
    start = 0
    for _ in range(layout.lines_above):
        start = data.find(b"\n", start) + 1 or len(data) + 1
    return split_columns(data, start, layout)


def _named_columns(grid: Grid, layout: Layout, options: Options) -> dict[str, Cells]:
    """The columns other than the two ends. With no header, the cost and the delay come first."""
    others = {
        at: c for at, c in enumerate(grid.columns) if at not in (layout.source, layout.target)
    }
    spare, texts = ([] if layout.header else ["cost", "delay"]), []
    if spare:
        texts = [at for at, cells in others.items() if is_text(cells)]
        # Words before the numbers may be nodes, after a column of ids. That stays an error.
        if options.source is None and 2 in texts and len(texts) < len(others):
            texts.remove(2)
    named: dict[str, Cells] = {}
    for at, cells in others.items():
        name = layout.header[at] if layout.header else ""
        if not name and not spare and (cells.starts == cells.ends).all():
            continue
        name = name or (spare.pop(0) if spare and at not in texts else f"column{at + 1}")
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


def _described_units(layout: Layout) -> dict[str, str]:
    return {
        name: unit
        for cells in layout.descriptions
        for name, cell in zip(layout.header or (), cells, strict=False)
        if (unit := PERCENT if cell.strip("()[]") == PERCENT else unit_named(cell.strip("()[]")))
    }


def _as_names(cells: Cells) -> list[Any]:
    texts, codes = cells.distinct()
    filled = [text for text in texts if text.strip()]
    try:
        names = dict(zip(filled, cells_to_names(filled), strict=True))
    except InputError:  # Large numbers, in a column that is only being tried as the ids.
        names = {text: cell_to_name(text) for text in filled}
    return as_objects(map(names.get, texts))[codes].tolist()  # type: ignore[no-any-return]
