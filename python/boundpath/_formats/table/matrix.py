"""A square matrix of weights, with a row for each source and a column for each target."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.messages import listed, shown, warn
from ..._base.parts import Array
from ..._data.numbers import is_missing, is_number, plain_number
from ..._data.roles import candidates
from ..._data.table.model import Table
from ..._errors import InputError
from ..common.names import cell_to_name, cells_to_names, tidy
from ..text.sizes import check_columns
from ..text.source import Options, Source
from .column_types import Typing
from .layout import Layout, readings_of
from .reader import first_lines, grid_of
from .split import Row, is_remark

_SAMPLE_LINES = 16
_SAMPLE_CELLS = 50
_TO_FIRST = re.compile(r"(to|target|destination)\s*([/\\]|$)", re.IGNORECASE)


class Matrix(NamedTuple):
    origin: str
    nodes: Sequence[Hashable]
    values: Array
    """NaN or infinity where there is no edge."""
    unit: str | None = None


def recognise(source: Source, options: Options | None = None) -> bool:
    """Whether it names its nodes. A matrix of bare numbers may as well be a list of edges."""
    return _named_layout(source, options or Options()) is not None


def _named_layout(source: Source, options: Options) -> Layout | None:
    """Its `source` is the column of names, or -1, and its `target` the first column of values."""
    readings, _ = readings_of(first_lines(source.data, _SAMPLE_LINES), options)
    for separator, rows in readings.items():
        for at, top in enumerate(rows[:-2]):
            header = _without_padding(top.cells)
            if len(header) < 2 or is_remark(header, 0):
                continue
            below = [row.cells for row in rows[at + 1 :] if not is_remark(row.cells, 0)]
            indent = min(map(_indent, [header, *below]))
            names, below = header[indent:], [cells[indent:] for cells in below]
            if _names_its_rows(names, below):
                if len(_without_padding(below[0])) > len(names) and names[0]:
                    header = ["", *header]  # R leaves out the corner.
                return Layout(separator, header, len(header), indent, indent + 1, top.last_line)
            if _is_square_below(names, below, source.data, top):
                return Layout(separator, header, len(header), -1, indent, top.last_line)
            if any(map(is_number, names[1:_SAMPLE_CELLS])):
                break
    return None


def _indent(cells: list[str]) -> int:
    return next(at for at, cell in enumerate(cells) if cell)


def _without_padding(cells: list[str]) -> list[str]:
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell), default=0)]


def _are_weights(cells: Sequence[str]) -> bool:
    return all(is_missing(cell) or is_number(cell) for cell in cells[:_SAMPLE_CELLS])


def _names_its_rows(names: list[str], below: list[list[str]]) -> bool:
    if len(below) < 2 or not all(len(cells) >= len(names) for cells in below[:2]):
        return False
    has_corner = len(_without_padding(below[0])) <= len(names)
    columns, labels = names[has_corner:], [cells[0] for cells in below]
    shared = len({tidy(n).casefold() for n in labels} & {tidy(n).casefold() for n in columns})
    if len(set(labels)) < len(labels) or 2 * shared <= len(labels):
        return False
    # A row of numbers above others may be the first of some edges, unless its corner is empty.
    in_doubt = labels != columns[: len(labels)] or (has_corner and is_number(names[0]))
    if in_doubt and names[0] and any(map(is_number, labels)):
        return False
    # A stray word is reported later. It must not turn a matrix into rows of edges.
    weights = [_are_weights([cell]) for cells in below for cell in cells[1:_SAMPLE_CELLS]]
    return len(columns) > 1 and 3 * sum(weights) >= 2 * len(weights)


def _is_square_below(names: list[str], below: list[list[str]], data: bytes, top: Row) -> bool:
    """Names above as many rows of numbers, with nothing on the diagonal."""
    if (
        len(names) < 3
        or len(below) > len(names)
        or not all(names)
        or any(map(is_number, names[:9]))
    ):
        return False
    for at, cells in enumerate(below):
        if len(cells) != len(names) or not _are_weights(cells):
            return False
        if plain_number(cells[at].replace(",", ".")) not in (0, None, np.inf):
            return False
    if candidates(names, "cost") or candidates(names, "delay"):
        return False
    ends = candidates(names, "source") + candidates(names, "target")
    if any(len(names[at]) > 1 or names[at] in "uv" for at in ends):
        return False
    return data.rstrip(b",;\t \n").count(b"\n") + 1 - top.last_line == len(names)


def _bare_layout(source: Source, options: Options) -> Layout:
    readings, _ = readings_of(first_lines(source.data, _SAMPLE_LINES), options)
    for separator, rows in readings.items():
        for row in [row for row in rows if not is_remark(row.cells, 0)][:1]:
            if len(row.cells) > 1 and _are_weights(row.cells):
                return Layout(separator, None, len(row.cells), -1, 0, row.line - 1)
    raise InputError("this is not a matrix: it needs the same names on both sides, or only numbers")


def read_matrix(source: Source, options: Options) -> Matrix:
    layout = _named_layout(source, options) or _bare_layout(source, options)
    check_columns(layout.width)
    grid = grid_of(source.data, layout)
    if not layout.header and len(grid.columns[0]) == layout.width + 1:  # Numbers for names.
        layout = replace(layout, header=[cells.text(0) for cells in grid.columns])
        grid = grid.without([0])
    cells, count = grid.columns[layout.target :], len(grid.columns[0])
    if count != len(cells):
        raise InputError(
            f"a matrix must be square, but has {count:,} rows of {len(cells):,} values"
        )
    nodes: Sequence[Hashable] = range(count)
    order = np.arange(count)
    if layout.header:
        labels = texts = layout.header[layout.target :]
        if layout.source >= 0:
            distinct, codes = grid.columns[layout.source].distinct()
            labels = [distinct[code] for code in codes.tolist()]
        names = cells_to_names([*labels, *texts])
        nodes, order = names[:count], _order(names[:count], names[count:])
        if layout.source >= 0 and _TO_FIRST.match(corner := layout.header[layout.source]):
            warn(
                f"{source.name}: each row is read as a source, though the corner says "
                f"{shown(corner)}; if the rows are targets, transpose the matrix"
            )
    # As one long column, so that all the cells share a decimal mark and a unit.
    starts, ends = (np.stack([getattr(c, edge) for c in cells], 1) for edge in ("starts", "ends"))
    flat = replace(cells[0], starts=starts[:, order].ravel(), ends=ends[:, order].ravel())
    by_cell = grid._replace(line_of=lambda cell: grid.line_of(cell // count))
    typing = Typing({"weight": flat}, by_cell, layout, options)
    values = typing.columns()["weight"]
    if values.dtype == object:
        odd = (at for at in range(len(flat)) if not _are_weights([cell_to_name(flat.text(at))]))
        at = next(odd, 0)
        raise InputError(
            f"the cell {shown(flat.text(at))} is not a number like the others; leave a cell empty "
            "where there is no edge",
            line=by_cell.line_of(at),
        )
    return Matrix(source.name, nodes, values.reshape(count, count), typing.units.get("weight"))


def _order(wanted: Sequence[Hashable], given: Sequence[Hashable]) -> Array:
    """Where each of the `wanted` nodes is among those `given`, which must be the same."""
    spelt = {str(name).casefold(): name for name in wanted}
    if len(spelt) == len(wanted):  # A header may be in capitals.
        given = [spelt.get(str(name).casefold(), name) for name in given]
    places = {name: at for at, name in enumerate(given)}
    if odd := [name for name in (*wanted, *given) if name not in places or name == ""]:
        raise InputError(
            f"the nodes must be the same on both sides, but one lacks {listed(odd, 5)}"
        )
    if len(set(wanted)) < len(wanted) or len(places) < len(given) or len(wanted) != len(given):
        raise InputError("the nodes must be the same on both sides, and none may be named twice")
    return np.array([places[name] for name in wanted], np.intp)


def matrix_table(costs: Matrix, delays: Matrix | None, directed: bool | None) -> Table:
    """An edge for each cell off the diagonal that is not empty or infinite.

    Where no cell is empty, zero stands for no edge, as it does in an adjacency matrix.
    """
    weights, units = {"cost": costs.values}, {"cost": costs.unit}
    if delays is not None:
        try:
            order = _order(costs.nodes, delays.nodes)
        except InputError as error:
            cause = error.cause.replace("on both sides", f"as in {costs.origin}")
            raise InputError(cause, file=delays.origin) from None
        weights["delay"], units["delay"] = delays.values[np.ix_(order, order)], delays.unit
    present = _edges_among(list(weights.values()), costs)
    if directed is False:  # Each pair once, if its two cells agree.
        present &= ~np.tril(np.all([values == values.T for values in weights.values()], axis=0))
    elif directed is None and present.sum() > 1 and _is_triangular(present):
        warn(
            f"{costs.origin}: only one triangle of the matrix is filled, so each edge goes one "
            "way; pass directed=False (--undirected) or directed=True to settle it"
        )
    columns = {role: whole_if_it_is(values[present]) for role, values in weights.items()}
    known = {role: unit for role, unit in units.items() if unit}
    tails, heads = np.nonzero(present)
    return Table(costs.origin, columns, (costs.nodes, tails, heads), ("source", "target"), known)


def _edges_among(weights: list[Array], costs: Matrix) -> Array:
    apart = ~np.eye(len(costs.nodes), dtype=bool)
    empty = np.array([np.isnan(values) for values in weights])
    closed = empty | [values == np.inf for values in weights]
    void = (closed | [values == 0 for values in weights]).all(axis=0)
    if len(odd := np.argwhere(empty.any(axis=0) & ~void & apart)):
        ends = " to ".join(shown(costs.nodes[at]) for at in odd[0])
        raise InputError(f"the edge from {ends} has a number in only one of the two matrices")
    present: Array = apart & ~closed.any(axis=0)
    if np.array_equal(present, apart) and (zeros := np.count_nonzero(void & apart)):
        warn(
            f"{costs.origin}: {zeros:,} zeros off the diagonal are read as no edge; if they are "
            "edges that cost nothing, list the edges as rows"
        )
        present &= ~void
    elif 4 * (zeros := np.count_nonzero(void & present)) > np.count_nonzero(present):
        warn(
            f"{costs.origin}: since other cells are empty, {zeros:,} zeros off the diagonal are "
            "read as edges that cost nothing; if they are no edges, leave them empty too"
        )
    return present


def _is_triangular(present: Array) -> bool:
    return not (np.tril(present).any() and np.triu(present).any())


def whole_if_it_is(values: Array) -> Array:
    """Empty cells have made floats of integers."""
    whole = values.dtype.kind == "f" and ((values % 1 == 0) & (abs(values) < 2**53)).all()
    return values.astype(np.int64) if whole else values
