"""What the shapes of a layer say about its nodes: which lines meet, and where the nodes lie."""

from __future__ import annotations

import re

import numpy as np

from ..._base.messages import option, shown, warn
from ..._base.parts import Array
from ..._errors import InputError
from ..coordinates import EARTH_RADIUS_KM
from ..geometry import Lines, parse_lines

# Points that agree to so many decimals are one: about a centimetre, in degrees. Fewer would join
# lines that only come close, and more would part those that a projection has rounded differently.
_DECIMALS = 7
_NUMBER = r"([-+]?[\d.]+(?:e[-+]?\d+)?)"
_POINT = re.compile(rf"\s*(?:MULTI)?POINT\s*Z?M?\s*\(+\s*{_NUMBER}\s+{_NUMBER}[^,]*", re.I)


def spots(points: Array) -> Array:
    """A number for each point, which is the same for those that coincide."""
    rounded = np.round(points, _DECIMALS) + 0.0
    return np.asarray(rounded[:, 0] + 1j * rounded[:, 1])


def parse_points(shapes: Array) -> Array:
    """A row (x, y) for each shape, which is NaN unless it is a point."""
    found = (_POINT.fullmatch(text) if isinstance(text, str) else None for text in shapes.tolist())
    pairs = [match.groups() if match else ("nan", "nan") for match in found]
    return np.array(pairs, np.float64).reshape(-1, 2)


def join_lines(shapes: Array, geographic: bool, origin: str) -> tuple[Array, Array, Array]:
    """The points at which lines end, the two of those that each line joins, and its length."""
    lines = parse_lines(shapes)
    if len(broken := np.flatnonzero(np.diff(lines.starts) == 0)):
        row = int(broken[0])
        raise InputError(
            f"no columns name the two ends, and the shape of row {row} is not one unbroken line "
            f"but {shown(shapes[row])}; name them with {option('source')} and {option('target')}",
            edge=row,
        )
    at_ends = np.column_stack((lines.starts[:-1], lines.starts[1:] - 1)).ravel()
    everywhere = spots(lines.points)
    distinct, firsts, codes = np.unique(everywhere[at_ends], return_index=True, return_inverse=True)
    if passed := np.count_nonzero(np.isin(distinct, np.delete(everywhere, at_ends))):
        warn(
            f"{origin}: lines are joined only at their ends, but at {passed:,} of those another "
            "line passes through; split the lines where they meet"
        )
    order = np.argsort(firsts)
    ends = np.argsort(order)[codes].reshape(-1, 2)
    return lines.points[at_ends[firsts[order]]], ends, _lengths(lines, geographic)


def _lengths(lines: Lines, geographic: bool) -> Array:
    """In metres along the great circle, or else in the plane's own unit."""
    if geographic:
        east, north = np.radians(lines.points).T
        across = np.cos(north[:-1]) * np.cos(north[1:]) * np.sin(np.diff(east) / 2) ** 2
        haversine = np.clip(np.sin(np.diff(north) / 2) ** 2 + across, 0, 1)
        steps = 2000 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
    else:
        steps = np.hypot(*np.diff(lines.points, axis=0).T)
    steps[lines.starts[1:-1] - 1] = 0  # From one line to the next.
    return np.add.reduceat(steps, lines.starts[:-1]) if len(steps) else steps


def points_from_lines(shapes: Array, tails: Array, heads: Array, count: int) -> tuple[Array, int]:
    """A row (x, y) for each node, from the ends of its lines, which may be drawn either way.

    Also how many lines do not fit: an end shares its spot with another node, or lies far from it.
    """
    lines, points = parse_lines(shapes), np.full((count, 2), np.nan)
    drawn = np.flatnonzero(np.diff(lines.starts))
    tails, heads = tails[drawn].astype(np.int64), heads[drawn].astype(np.int64)
    first, last = lines.points[lines.starts[drawn]], lines.points[lines.starts[drawn + 1] - 1]
    # A node lies where most of its lines end. In a tie, they run from source to target.
    nodes, offered = np.r_[tails, heads, tails, heads], np.r_[first, last, last, first]
    places = np.unique(spots(offered), return_inverse=True)[1]
    choices = np.unique(nodes * len(offered) + places, return_inverse=True)[1]
    votes = np.bincount(choices, np.repeat([1.001, 1], 2 * len(drawn)))[choices]
    order = np.argsort(votes, kind="stable")
    points[nodes[order]] = offered[order]
    # A dead end has no second line to outvote one that is drawn backwards.
    alone = np.bincount(np.r_[tails, heads], minlength=count) == 1
    for leaf, other, own, far in ((tails, heads, first, last), (heads, tails, last, first)):
        backwards = alone[leaf] & (points[other] == own).all(axis=1)
        points[leaf[backwards]] = far[backwards]
    crowds = np.unique(spots(points), return_inverse=True, return_counts=True)
    crowded, span = (crowds[2] > 1)[crowds[1]], np.hypot(*(last - first).T)
    misfit = crowded[tails] | crowded[heads]
    for end in (points[tails], points[heads]):
        misfit |= np.minimum(np.hypot(*(end - first).T), np.hypot(*(end - last).T)) > span
    return points, int(np.count_nonzero(misfit))
