"""Matrix Market: each entry of a square matrix is an edge from its row to its column, from 1."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._base.messages import in_file, shown
from ..._base.parts import Array
from ..._data.table.model import Table
from ..._errors import InputError
from ..text.sizes import check_counts
from ..text.source import Options, Source
from ..text.words import Lines, indices, numbers
from .matrix import Matrix, matrix_table

_FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern")


def recognise(source: Source) -> bool:
    return source.head[0].lstrip("%").lower().startswith("matrixmarket")


def market_table(source: Source, options: Options) -> Table:
    costs = _read(source)
    if options.delay_file is None:
        return costs if isinstance(costs, Table) else matrix_table(costs, None, options.directed)
    second = Source(options.delay_file, options.encoding)
    with in_file(second.name):
        delays = _read(second)
        if isinstance(costs, Matrix) and isinstance(delays, Matrix):
            return matrix_table(costs, delays, options.directed)
        if isinstance(costs, Matrix) or isinstance(delays, Matrix) or not delays.columns:
            raise InputError(f"it must hold numbers, and be sparse or dense as {source.name} is")
        return replace(costs, columns={**costs.columns, "delay": _aligned(delays, costs)})


def _read(source: Source) -> Table | Matrix:
    banner = source.head[0].lower().split() if source.head else []
    if (
        len(banner) != 5
        or not recognise(source)
        or banner[2] not in ("coordinate", "array")
        or banner[3] not in _FIELDS
        or banner[4] not in ("general", "symmetric")
    ):
        raise InputError(
            "expected '%%MatrixMarket matrix', then coordinate or array, real, integer or pattern, "
            f"and general or symmetric, not {shown(' '.join(banner[2:] or banner))}",
            line=1,
        )
    lines, symmetric = Lines.of(source.data, b"%#"), banner[4] == "symmetric"
    rows, columns, *count = lines.header(
        0, "<rows> <columns>" + " <entries>" * (banner[2] != "array")
    )
    if rows != columns:
        raise InputError(
            f"a network's matrix is square, but this has {rows:,} rows and {columns:,} columns",
            line=lines.line(0),
        )
    nodes = range(1, rows + 1)
    if not count:
        return Matrix(source.name, nodes, _dense(lines[1:], rows, symmetric))
    check_counts(rows, count[0], lines.line(0))
    entries = lines[1:].declared(count[0], "entries")
    tails, heads, *values = entries.fields("row column" + " value" * (banner[3] != "pattern"))
    return Table(
        source.name,
        {"cost": numbers(values[0], "value")} if values else {},
        (nodes, indices(tails, nodes), indices(heads, nodes)),
        ("source", "target"),
        line_of=entries.line,
        directed=not symmetric,
    )


def _dense(lines: Lines, size: int, symmetric: bool) -> Array:
    """The values go down each column, and only from the diagonal on if it is `symmetric`."""
    lines.declared(size * (size + 1) // 2 if symmetric else size * size, "values")
    values = numbers(lines.fields("value")[0], "value")
    if values.dtype == object:
        raise InputError("a value is too large an integer")
    if not symmetric:
        return values.reshape(size, size).T
    matrix, upper = np.zeros((size, size), values.dtype), np.triu_indices(size)
    matrix[upper] = matrix.T[upper] = values
    return matrix


def _aligned(delays: Table, costs: Table) -> Array:
    """The second file's values in the order of the first. Repeated entries pair up in turn."""
    assert delays.ends is not None and costs.ends is not None
    keys = []
    for _, tails, heads in (costs.ends, delays.ends):
        if not costs.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        keys.append(tails << 32 | heads)
    first, second = (np.argsort(key, kind="stable") for key in keys)
    if delays.directed != costs.directed or not np.array_equal(keys[0][first], keys[1][second]):
        raise InputError(f"it must have the same entries and the same symmetry as {costs.origin}")
    values: Array = delays.columns["cost"][second[np.argsort(first)]]
    return values
