"""A pair of adjacency matrices, one of costs and one of delays."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.columns import as_column
from .._base.parts import MAX_NODES, Array, Mask, Parts
from .._errors import InputError, import_extra


def parts_from_scipy(cost_matrix: Any, delay_matrix: Any, directed: bool = True) -> Parts:
    """Edges by row and then column.

    Each stored entry of a sparse matrix is an edge, zeros included. In a pair of dense arrays, an
    edge is wherever either is neither zero nor infinite; in masked arrays a zero counts too.
    """
    sparse = import_extra("scipy.sparse", "scipy")
    costs, delays = _square(cost_matrix, "cost", sparse), _square(delay_matrix, "delay", sparse)
    if costs.shape != delays.shape:
        raise InputError(f"the cost matrix is {costs.shape} but the delay matrix is {delays.shape}")
    count = costs.shape[0]

    stored = [_stored(matrix) if sparse.issparse(matrix) else None for matrix in (costs, delays)]
    patterns = [entries[0] for entries in stored if entries is not None]
    if len(patterns) == 2:
        _check_same_entries(patterns[0], patterns[1], count)
    keys = patterns[0] if patterns else np.flatnonzero(_dense_edges(costs, delays))
    tails, heads = np.divmod(keys, max(count, 1))
    cost, delay = (
        as_column(matrix[tails, heads] if entries is None else entries[1])
        for matrix, entries in zip((costs, delays), stored, strict=True)
    )
    if not directed and len(keys):
        # A symmetric matrix lists each edge twice. Entries that differ are parallel edges.
        mirrored = heads * count + tails
        twin = np.minimum(np.searchsorted(keys, mirrored), len(keys) - 1)
        alike = (keys[twin] == mirrored) & (cost[twin] == cost) & (delay[twin] == delay)
        kept = ~alike | (tails <= heads)
        tails, heads, cost, delay = tails[kept], heads[kept], cost[kept], delay[kept]
    return Parts(range(count), tails, heads, directed, {"cost": cost, "delay": delay})


def _square(matrix: Any, name: str, sparse: Any) -> Any:
    if isinstance(matrix, np.matrix):
        matrix = np.asarray(matrix)
    if not (sparse.issparse(matrix) or isinstance(matrix, np.ndarray)):
        kind = type(matrix).__name__
        raise InputError(f"the {name} must be a SciPy sparse matrix or a NumPy array, not {kind}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the {name} matrix must be square, not {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"the {name} matrix must hold real numbers, not {matrix.dtype}")
    if matrix.shape[0] > MAX_NODES:
        raise InputError(f"the {name} matrix has more than {MAX_NODES:,} rows")
    return matrix


def _stored(matrix: Any) -> tuple[Array, Array]:
    """`row * size + column` for each entry in ascending order, and the entries' values."""
    entries = matrix.tocoo(copy=True)
    # To SciPy, an entry that is stored twice is the sum of the two.
    entries.sum_duplicates()
    keys = entries.row.astype(np.int64) * matrix.shape[0] + entries.col
    order = np.argsort(keys, kind="stable")
    return keys[order], entries.data[order]


def _check_same_entries(cost_keys: Array, delay_keys: Array, count: int) -> None:
    if not np.array_equal(cost_keys, delay_keys):
        key = int(np.setxor1d(cost_keys, delay_keys)[0])
        has, lacks = ("cost", "delay") if key in cost_keys else ("delay", "cost")
        raise InputError(
            f"the edge {divmod(key, count)} is in the {has} matrix, but its {lacks} is missing; "
            f"both matrices must store the same entries, with an explicit zero for no {lacks}"
        )


def _dense_edges(costs: Array, delays: Array) -> Mask:
    def entries(matrix: Array) -> Array:
        masked = isinstance(matrix, np.ma.MaskedArray)
        present = ~np.ma.getmaskarray(matrix) if masked else np.asarray(matrix != 0)
        return np.asarray(present & (np.asarray(matrix) != np.inf))

    return entries(costs) | entries(delays)
