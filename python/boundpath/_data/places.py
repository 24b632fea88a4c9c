"""Nodes without coordinates: what leaving them out cuts, and where they may be."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._base.columns import as_number
from .._base.parts import Array, Mask, Parts
from .._errors import InputError

# Each round reaches one edge further into a run of such nodes. More rounds even out longer runs.
_MOST_ROUNDS = 2000
_SETTLED = 1e-10  # Of the Earth's radius, so under a millimetre.


def in_radians(parts: Parts) -> tuple[Array, Array]:
    """The longitude and latitude of each node, with NaN where it has none."""
    if not parts.geographic:
        raise InputError('"geo" needs the longitude and latitude of the nodes, and there are none')
    return _radians(parts.node_columns["x"]), _radians(parts.node_columns["y"])


def _radians(degrees: Array) -> Array:
    if degrees.dtype == object:
        degrees = np.array([as_number(value) for value in degrees], dtype=np.float64)
    return np.radians(np.where(np.isfinite(degrees), degrees, np.nan))


def with_estimated_places(parts: Parts) -> Parts:
    """Put each node without coordinates at the mean of its neighbours, and mark it "estimated".

    The mean is taken in space, so that it holds across the date line. A node with no route to any
    that has coordinates stays without.
    """
    if not parts.geographic:
        raise InputError("places are estimated from longitudes and latitudes, and there are none")
    longitude, latitude = in_radians(parts)
    unplaced = np.isnan(longitude + latitude)
    if not unplaced.any():
        return parts
    flat = np.cos(latitude)
    points = np.stack([flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude)])
    points[:, unplaced] = 0
    nodes = np.concatenate([parts.tails, parts.heads]).astype(np.intp)
    neighbours = np.concatenate([parts.heads, parts.tails])
    wanted = unplaced[nodes] & (nodes != neighbours)
    moving, rows = np.unique(nodes[wanted], return_inverse=True)
    neighbours = neighbours[wanted]
    for _ in range(_MOST_ROUNDS):
        sums = np.stack([np.bincount(rows, axis[neighbours], len(moving)) for axis in points])
        means = sums / np.maximum(np.linalg.norm(sums, axis=0), 1e-300)
        moved = abs(means - points[:, moving]).max(initial=0)
        points[:, moving] = means
        if moved < _SETTLED:
            break
    estimated, (x, y, z) = unplaced & points.any(axis=0), points
    columns = {**parts.node_columns, "estimated": estimated.astype(np.int64)}
    for axis, angles in (("x", np.arctan2(y, x)), ("y", np.arctan2(z, np.hypot(x, y)))):
        columns[axis] = np.where(estimated, np.degrees(angles), columns[axis])
    return replace(parts, node_columns=columns)


def pairs_cut_apart(parts: Parts, removed: Mask) -> int:
    """The pairs of other nodes that only the `removed` ones connect, whatever the directions."""
    kept = ~(removed[parts.tails] | removed[parts.heads])
    before = _components(len(removed), parts.tails, parts.heads)
    after = _components(len(removed), parts.tails[kept], parts.heads[kept])
    joined = [int((np.bincount(roots[~removed]) ** 2).sum()) for roots in (before, after)]
    return (joined[0] - joined[1]) // 2


def _components(count: int, tails: Array, heads: Array) -> Array:
    """The least node of each node's component, by hooking and pointer jumping."""
    roots = np.arange(count)
    while (apart := roots[tails] != roots[heads]).any():
        tails, heads = tails[apart], heads[apart]
        ends = roots[tails], roots[heads]
        np.minimum.at(roots, np.maximum(*ends), np.minimum(*ends))
        while not np.array_equal(further := roots[roots], roots):
            roots = further
    return roots
