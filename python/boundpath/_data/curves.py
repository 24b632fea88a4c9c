"""The line that an edge or a path takes between its nodes, by the edges' shapes."""

from __future__ import annotations

import numpy as np

from .._base.messages import warn
from .._base.parts import Array, Parts
from .coordinates import around_zero
from .geometry import GEOMETRY, Lines, parse_lines

# A shape may miss its nodes by this many times its own size. More admits a short slip road that
# stops at the kerb, and less notices sooner a shape that is in other coordinates than the nodes.
_MOST_MISS = 10


def straight(count: int) -> Lines:
    """Lines without points, for edges without shapes."""
    return Lines(np.zeros((0, 2)), np.zeros(count + 1, dtype=np.int64))


def shapes_of(parts: Parts, edges: Array | None = None) -> Lines:
    """The shapes of some edges, or of all, in whichever direction they were stored."""
    column = parts.columns.get(GEOMETRY)
    if column is None:
        return straight(len(parts.tails if edges is None else edges))
    return parse_lines(column if edges is None else column[edges])


def bends_between(shapes: Lines, starts: Array, ends: Array, degrees: bool) -> Lines:
    """The points of each shape in order from its start to its end, without those two.

    A shape may be stored in either direction: an undirected edge has only one, and some programs
    give both directions of a street the same. So its ends decide.
    """
    if not len(shapes.points):
        return shapes

    def apart(one: Array, other: Array) -> Array:
        east, north = (one - other).T
        return np.asarray(np.hypot(around_zero(east) if degrees else east, north))

    shaped = np.flatnonzero(shapes.sizes)
    heads, start, end = shapes.starts[shaped], starts[shaped], ends[shaped]
    first, last = shapes.points[heads], shapes.points[shapes.starts[shaped + 1] - 1]
    forth, back = apart(first, start) + apart(last, end), apart(last, start) + apart(first, end)
    box = np.maximum.reduceat(shapes.points, heads) - np.minimum.reduceat(shapes.points, heads)
    astray = np.minimum(forth, back) > _MOST_MISS * (apart(start, end) + np.hypot(*box.T))
    if degrees:
        astray |= abs(first[:, 1]) > 90
    if astray.any():
        warn(
            f"the geometry of {astray.sum():,} of {len(shaped):,} edges is far from their nodes, "
            "so they are taken as straight; it may be in another coordinate system"
        )
    backwards, ignored = np.zeros((2, len(starts)), dtype=bool)
    backwards[shaped], ignored[shaped] = back < forth, astray
    lines = shapes.take(np.arange(len(starts)), backwards)
    rows = np.repeat(np.arange(len(starts)), lines.sizes)
    at_a_node = (lines.points == starts[rows]).all(axis=1) | (lines.points == ends[rows]).all(
        axis=1
    )
    kept = ~(at_a_node | ignored[rows])
    return Lines.of_sizes(lines.points[kept], np.bincount(rows[kept], minlength=len(starts)))


def through(stops: Array, bends: Lines) -> Array:
    """One line through all the `stops`, with the bends of each leg between two of them."""
    return np.insert(bends.points, bends.starts, stops, axis=0)


def along(line: Array, shares: Array | list[float]) -> Array:
    """The points at these shares of a line's length."""
    lengths = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
    marks = np.multiply(shares, lengths[-1])
    return np.column_stack([np.interp(marks, lengths, axis) for axis in line.T])
