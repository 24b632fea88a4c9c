"""Where to draw each node: at its coordinates, or else by its distance in hops from the others."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.parts import Array, Mask, Parts
from .._data.coordinates import node_points
from .._data.curves import bends_between, shapes_of, straight
from .._data.geometry import Lines
from .._network import Network
from .._queries.least_delays import least_delays

_PIVOTS = 24
_MOST_NODES_REFINED = 700
_REFINEMENTS = 120
_HOPS_BETWEEN_COMPONENTS = 2
_GOLDEN_ANGLE = 2.399963229728653


class Layout(NamedTuple):
    points: Array
    """A row (x, y) for each node, with both axes on one scale."""
    guessed: Mask
    """The nodes without coordinates in a network that is drawn by coordinates."""
    bends: Lines
    """The points that each edge passes on its way from its tail to its head."""


def lay_out(parts: Parts) -> Layout:
    points, shapes = node_points(parts), shapes_of(parts)
    _place_by_shapes(points, shapes, parts)
    has_coordinates = ~np.isnan(points[:, 0])
    # Some formats require coordinates, and their files then put every node at the origin.
    if (
        3 * has_coordinates.sum() <= len(points)
        or not np.ptp(points[has_coordinates], axis=0).any()
    ):
        return Layout(_by_hops(parts), np.zeros(len(points), bool), straight(len(parts.tails)))
    bends = bends_between(shapes, points[parts.tails], points[parts.heads], parts.geographic)
    if parts.geographic:
        project = _projection(points[has_coordinates])
        points, bends = project(points), Lines(project(bends.points), bends.starts)
    if not has_coordinates.all():
        _place_by_neighbours(points, has_coordinates, parts)
    return Layout(points, ~has_coordinates, bends)


def _place_by_shapes(points: Array, shapes: Lines, parts: Parts) -> None:
    """Where only the edges have coordinates, put the nodes at the ends of their shapes."""
    if np.isnan(points).all():
        shaped = np.flatnonzero(shapes.sizes)
        points[parts.heads[shaped]] = shapes.points[shapes.starts[shaped + 1] - 1]
        points[parts.tails[shaped]] = shapes.points[shapes.starts[shaped]]


def _projection(nodes: Array) -> Callable[[Array], Array]:
    """An equirectangular map, cut open amid the widest stretch of longitude that has no node."""
    ordered, latitude = np.sort(nodes[:, 0] % 360), nodes[:, 1]
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    west, margin = ordered[np.argmax(gaps)], gaps.max() / 2
    shrink = np.cos(np.radians(np.clip((latitude.min() + latitude.max()) / 2, -80, 80)))
    return lambda degrees: np.column_stack(
        [((degrees[:, 0] - west + margin) % 360 - margin) * shrink, degrees[:, 1]]
    )


def _directions(indices: Array) -> Array:
    """A unit vector for each index, no two alike."""
    return np.column_stack([np.cos(indices * _GOLDEN_ANGLE), np.sin(indices * _GOLDEN_ANGLE)])


def _place_by_neighbours(points: Array, placed: Mask, parts: Parts) -> None:
    """Put each other node near the middle of its neighbours, or else below the map."""
    low, high = points[placed].min(axis=0), points[placed].max(axis=0)
    step = (high - low).max() / 60
    placed = placed.copy()
    here = np.concatenate([parts.tails, parts.heads])
    there = np.concatenate([parts.heads, parts.tails])
    for _ in range(100):
        here, there = here[~placed[here]], there[~placed[here]]
        anchored = placed[there]
        nodes, rows, counts = np.unique(here[anchored], return_inverse=True, return_counts=True)
        sums = np.zeros((len(nodes), 2))
        np.add.at(sums, rows, points[there[anchored]])
        points[nodes] = sums / counts[:, None] + step * _directions(nodes)
        placed[nodes] = True
    points[~placed, 0] = np.linspace(low[0], high[0], np.count_nonzero(~placed))
    points[~placed, 1] = low[1] - 3 * step


def _by_hops(parts: Parts) -> Array:
    """Pivot MDS (Brandes and Pich), refined by stress majorisation when the network is small."""
    count = len(parts.nodes)
    if count < 3:
        return np.column_stack([np.arange(count, dtype=np.float64), np.zeros(count)])
    hops_from = _hop_counter(parts)
    rows = [hops_from(0)]
    nearest = rows[0]
    while len(rows) < min(count, _PIVOTS):
        rows.append(hops_from(int(np.argmax(nearest))))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(squares @ squares.T)
    scales = np.maximum(values[:-3:-1], values[-1] * 1e-12) ** 0.25
    points: Array = squares.T @ vectors[:, :-3:-1] / scales
    points *= np.max(rows) / np.ptp(points[:, 0])
    # Nodes with the same neighbours would otherwise share one point.
    points += 0.1 * _directions(np.arange(count))
    if count <= _MOST_NODES_REFINED:
        points = _refined(points, np.array([hops_from(node) for node in range(count)]))
    return points


def _refined(points: Array, hops: Array) -> Array:
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    weights /= weights.sum(axis=1, keepdims=True)
    pushes = weights * hops
    for _ in range(_REFINEMENTS):
        dx, dy = (axis[:, None] - axis for axis in points.T)
        push = pushes / np.sqrt(dx * dx + dy * dy + 1e-12)
        points = (weights - push) @ points + push.sum(axis=1, keepdims=True) * points
    return points


def _hop_counter(parts: Parts) -> Callable[[int], Array]:
    """Hops from a node to all others, with the small components tied to the edge of the largest."""
    count = len(parts.nodes)

    def counter(tails: Array, heads: Array, hops: Array) -> Callable[[int], Array]:
        columns = {"cost": hops, "delay": hops}
        net = Network._from_parts(Parts(range(count), tails, heads, False, columns))
        return lambda node: np.array(least_delays(net, node), dtype=np.float64)

    ones = np.ones(len(parts.tails), dtype=np.int64)
    hops_from = counter(parts.tails, parts.heads, ones)
    roots, sizes = np.unique(_component_roots(parts), return_counts=True)
    if len(roots) == 1:
        return hops_from
    hops = hops_from(int(roots[np.argmax(sizes)]))
    rim = np.argmax(np.where(np.isfinite(hops), hops, -1))
    others = np.delete(roots, np.argmax(sizes))
    return counter(
        np.concatenate([parts.tails, others]),
        np.concatenate([parts.heads, np.full(len(others), rim)]),
        np.concatenate([ones, np.full(len(others), _HOPS_BETWEEN_COMPONENTS)]),
    )


def _component_roots(parts: Parts) -> Array:
    """The lowest node of each node's component."""
    roots = np.arange(len(parts.nodes))
    while True:
        one, other = roots[parts.tails], roots[parts.heads]
        if np.array_equal(one, other):
            return roots
        np.minimum.at(roots, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(above := roots[roots], roots):
            roots = above
