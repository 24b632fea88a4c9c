"""The node nearest to a point on the globe, by branch and bound in a packed R-tree.

Nodes are sorted along a Z-order curve, and each run of a few gets a bounding box, as does each run
of boxes. The boxes are in space, around points on the unit sphere, so the poles and the
antimeridian are nothing special. The order only makes boxes small: the answer is exact because a
box is skipped only when it is farther than a node already seen. Building takes O(n log n) time,
and a point O(log n) as a rule. All points go down the tree together, as arrays.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.columns import as_column, as_number
from .._base.messages import shown
from .._base.parts import Array, Mask, Parts
from .._errors import InputError
from .coordinates import around_zero, node_degrees, unit_vectors

# Boxes in a box. More makes the tree smaller and shallower, and tests more of them at each level.
_FAN_OUT = 4
# Pairs of a point and a box that are tested at once. More saves calls, and fewer stay in cache.
_MOST_PAIRS = 2**13


class NearestNodes:
    """Finds the nodes that have coordinates, but for those that a view removed or cut off."""

    def __init__(self, parts: Parts) -> None:
        points = node_degrees(parts, "finding the nearest node")
        nodes = np.flatnonzero(_in_view(parts) & ~np.isnan(points[:, 0]))
        if not len(nodes):
            raise InputError("this view leaves no node that has coordinates")
        east, north = points[nodes, 0], points[nodes, 1]
        codes = _z_order(east, north)
        order = np.argsort(codes, kind="stable")
        east, north = east[order], north[order]
        # Of many nodes at one spot only the first can be the answer, and no box could part them.
        new = np.concatenate([[True], (east[1:] != east[:-1]) | (north[1:] != north[:-1])])
        self._nodes, self._codes = nodes[order[new]], codes[order[new]]
        self._vectors = unit_vectors(around_zero(east[new]), north[new])
        self._boxes = [(self._vectors, self._vectors)]
        while (count := self._boxes[-1][0].shape[1]) > 1:
            (low, high), runs = self._boxes[-1], np.arange(0, count, _FAN_OUT)
            self._boxes.append(
                (np.minimum.reduceat(low, runs, axis=1), np.maximum.reduceat(high, runs, axis=1))
            )

    def find(self, east: Array, north: Array) -> Array:
        """The index of the nearest node to each point: the first, if several are as near."""
        vectors = unit_vectors(around_zero(east), north)
        beside = np.minimum(
            np.searchsorted(self._codes, _z_order(east, north)), len(self._codes) - 1
        )
        least, found = _squared(vectors - self._vectors[:, beside]), self._nodes[beside]
        # The least distance to any node seen, which `least` only reaches at the leaves.
        reach = least.copy()
        waiting = [(len(self._boxes) - 1, np.arange(len(east)), np.zeros(len(east), dtype=np.intp))]
        while waiting:
            level, points, boxes = waiting.pop()
            if len(points) > _MOST_PAIRS:
                half = len(points) // 2
                waiting.append((level, points[half:], boxes[half:]))
                waiting.append((level, points[:half], boxes[:half]))
            elif level and len(points):
                waiting.append(
                    (level - 1, *self._descend(level - 1, vectors, points, boxes, reach))
                )
            else:
                distances = _squared(vectors[:, points] - self._vectors[:, boxes])
                found[points[distances < least[points]]] = np.iinfo(found.dtype).max
                np.minimum.at(least, points, distances)
                best = distances == least[points]
                np.minimum.at(found, points[best], self._nodes[boxes[best]])
        return np.asarray(found)

    def _descend(
        self, level: int, vectors: Array, points: Array, parents: Array, reach: Array
    ) -> tuple[Array, Array]:
        """The pairs of a point and a box within a parent that may hold its nearest node."""
        low, high = self._boxes[level]
        boxes = (parents[:, None] * _FAN_OUT + np.arange(_FAN_OUT)).ravel()
        exists = boxes < low.shape[1]
        points, boxes = np.repeat(points, _FAN_OUT)[exists], boxes[exists]
        at = vectors.take(points, axis=1)
        np.minimum.at(reach, points, _squared(at - self._vectors.take(boxes * _FAN_OUT**level, 1)))
        closest = np.minimum(np.maximum(at, low.take(boxes, axis=1)), high.take(boxes, axis=1))
        near = _squared(at - closest) <= reach[points]
        return points[near], boxes[near]


def checked_point(lat: Any, lon: Any) -> tuple[Array, Array]:
    """The longitudes and the latitudes, with no dimension for one point and one for many."""
    east, north = _angles(lon, "lon", 360), _angles(lat, "lat", 90)
    if east.shape != north.shape:
        raise InputError("lat and lon must be two numbers, or two arrays of the same length")
    return east, north


def _angles(given: Any, name: str, most: int) -> Array:
    single = (
        isinstance(given, str) or not hasattr(given, "__iter__") or getattr(given, "ndim", 1) == 0
    )
    column = as_column([given[()] if isinstance(given, np.ndarray) else given] if single else given)
    numbers = column
    if column.dtype == object:
        numbers = np.array(
            [n if n is None else min(max(n, -999), 999) for n in map(as_number, column)]
        )
    angles = numbers.astype(np.float64)
    if len(wrong := np.flatnonzero(~(abs(angles) <= most))):
        value = given if single else column[wrong[:1]].tolist()[0]
        where = "" if single else f" at position {wrong[0]}"
        raise InputError(
            f"{name} must be in degrees from -{most} to {most}, not {shown(value)}{where}"
        )
    return angles.reshape(()) if single else angles


def _in_view(parts: Parts) -> Mask:
    """False for the nodes that a view has removed, or has left with none of their edges."""
    kept = np.ones(len(parts.nodes), dtype=bool)
    if parts.excluded_edges is not None:
        for edges, state in ((parts.excluded_edges, False), (~parts.excluded_edges, True)):
            kept[parts.tails[edges]] = kept[parts.heads[edges]] = state
    return kept if parts.excluded_nodes is None else kept & ~parts.excluded_nodes


def _squared(offsets: Array) -> Array:
    return np.asarray(offsets[0] ** 2 + offsets[1] ** 2 + offsets[2] ** 2)


def _z_order(east: Array, north: Array) -> Array:
    """The bits of the two angles, interleaved."""
    codes = np.zeros(len(east), dtype=np.int64)
    for place, angles in enumerate((around_zero(east), north)):
        bits = ((angles + 180) * (2**31 / 361)).astype(np.int64)
        for shift in (16, 8, 4, 2, 1):
            bits |= bits << shift
            bits &= (2**64 - 1) // (2**shift + 1)
        codes |= bits << place
    return codes
