"""Text on a map, placed so that no two labels overlap and the paths stay in sight."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.parts import Array
from .._data.curves import along
from .canvas import INK, LITERAL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS_PER_INCH = 72
_CHARACTER_WIDTH = 0.62
_LINE_HEIGHT = 1.3
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (1, -1), (-1, 1)])
_SAMPLES_ALONG_A_LINE = 500


class Labeller:
    """First come, first placed. The axes' limits must be final, and sizes are in points."""

    def __init__(self, axes: Axes, lines: Sequence[Array], dots: Array, radius: float) -> None:
        """No label will cover one of the `dots`, and each covers as little of `lines` as it can."""
        axes.apply_aspect()
        self._axes = axes
        self._on_lines = self._in_points(np.vstack([np.zeros((0, 2)), *map(_sampled, lines)]))
        self._centres = self._in_points(dots)
        self._half_sizes = np.full(dots.shape, radius)

    def keep_clear(self, dots: Array, radius: float) -> None:
        """No label will cover these either."""
        self._centres = np.vstack([self._centres, self._in_points(dots)])
        self._half_sizes = np.vstack([self._half_sizes, np.full(dots.shape, radius)])

    def put(
        self, text: str, point: Array, size: float, gap: float, always: bool = False, **style: Any
    ) -> None:
        """Write `text` at `gap` from `point`, or on it if that is 0, provided there is room."""
        lines = text.split("\n")
        extent = [max(map(len, lines)) * _CHARACTER_WIDTH, len(lines) * _LINE_HEIGHT]
        half_size = np.array(extent) * size / 2
        offsets = _SIDES * (gap + half_size) if gap else np.zeros((1, 2))
        centres = self._in_points(point) + offsets

        def overlaps(others: Array, reach: Array) -> Array:
            return np.asarray((np.abs(centres[:, None] - others) < reach).all(axis=2).sum(axis=1))

        clashes = overlaps(self._centres, self._half_sizes + half_size)
        best = np.lexsort((overlaps(self._on_lines, half_size), clashes))[0]
        if clashes[best] and not always:
            return
        self._centres = np.vstack([self._centres, centres[best]])
        self._half_sizes = np.vstack([self._half_sizes, half_size])
        backing = {"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.75 if gap else 1}
        self._axes.annotate(
            text,
            tuple(point),
            tuple(offsets[best]),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=size,
            bbox=backing,
            **{"color": INK, "zorder": 6, **style, **LITERAL},
        )

    def _in_points(self, points: Array) -> Array:
        pixels = self._axes.transData.transform(points)
        return np.asarray(pixels * _POINTS_PER_INCH / self._axes.figure.dpi)


def _sampled(line: Array) -> Array:
    return along(line, np.linspace(0, 1, _SAMPLES_ALONG_A_LINE))
