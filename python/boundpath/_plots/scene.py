"""What a map shows, whether it becomes an image or a page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.parts import Array, Parts
from .._data.curves import through
from .._data.geometry import Lines
from .._results import Path
from .canvas import COLOURS, GREY, name_text
from .layout import lay_out
from .paths import describe, routes_of

SCALE = ("#9cc3de", "#e9b949", "#e4572e", "#6e0b3c")
"""The colours of a `Shading` from low to high. They darken steadily, so grey print keeps them."""

# How much is in view, at most, for each kind of detail. More shows more, and clutters.
MOST_NODES_NAMED = 80
MOST_STOPS_NAMED = 30
MOST_ARROWS = 400
_FEWEST_NODES_ZOOMED = 500
# Steps of the colour scale. Each is drawn in one go, and the eye tells no more of them apart.
_SHADES = 48


class Shading(NamedTuple):
    """Colour and widen each edge by a value. Of edges that overlap, the largest value shows."""

    values: Array
    """A number for each edge. One that is NaN leaves its edge grey."""
    name: str
    """The title of the colour scale."""
    span: tuple[float, float] | None = None
    """The values at the two ends of the scale. By default, the least and the largest."""
    percent: bool = False
    """Whether to show 0.25 as 25%."""

    def ends(self) -> tuple[float, float]:
        known = self.values[np.isfinite(self.values)]
        low, high = self.span or ((known.min(), known.max()) if len(known) else (0, 1))
        return float(low), float(high if high > low else low + max(abs(low), 1))


class Layer(NamedTuple):
    """Edges that are drawn alike. No two edges of any layers lie on one another."""

    edges: Array
    colour: str
    width: float = 1
    """As a multiple of the usual width."""
    closed: bool = False
    """Whether a view has left them out."""


class Stroke(NamedTuple):
    """How one path is drawn."""

    colour: str
    width: float
    label: str | None = None
    opacity: float = 1


class Scene:
    def __init__(self, parts: Parts, paths: Sequence[Path], shading: Shading | None = None) -> None:
        self.parts, self.paths, self.shading = parts, paths, shading
        self.routes = routes_of(parts, paths)
        self.points, self.guessed, self.bends = lay_out(parts)

    def edge_lines(self, edges: Array) -> Lines:
        """The whole line of each edge, from its tail to its head."""
        tails, heads = self.parts.tails[edges], self.parts.heads[edges]
        return self.bends.take(edges).between(self.points[tails], self.points[heads])

    def path_line(self, rank: int) -> Array:
        route, edges = self.routes[rank], np.array(self.paths[rank].edges, dtype=np.int64)
        backwards = self.parts.tails[edges] != route[:-1]
        return through(self.points[route], self.bends.take(edges, backwards))

    def path_ends(self, end: int) -> list[int]:
        """The distinct sources for 0, and targets for -1."""
        return list(dict.fromkeys(int(route[end]) for route in self.routes))

    def frame(self, zoom: bool | None) -> tuple[Array, Array]:
        """The lower left and the upper right corner of what is in view."""
        shown = (
            np.vstack([self.points, self.bends.points]) if len(self.points) else np.zeros((1, 2))
        )
        whole = np.ptp(shown, axis=0).max() or 1.0
        margin = whole * 0.04
        if self.routes and zoom is not False:
            along = np.vstack([self.path_line(rank) for rank in range(len(self.routes))])
            extent = np.ptp(along, axis=0).max()
            if zoom or (len(self.points) >= _FEWEST_NODES_ZOOMED and extent < whole / 4):
                # Wider than the paths, since a narrow strip shows nothing of the surroundings.
                shown = along
                margin = (extent / 4 or whole / 50) + (extent - np.ptp(along, axis=0)) * [0.5, 0.2]
        return shown.min(axis=0) - margin, shown.max(axis=0) + margin

    def link_numbers(self, edges: Array) -> Array:
        """A number for each edge, shared by those on one line, as both ways of a street are."""
        tails, heads = self.parts.tails[edges], self.parts.heads[edges]
        pairs = np.minimum(tails, heads).astype(np.int64) * len(self.points) + np.maximum(
            tails, heads
        )
        if not len(self.bends.points) or not len(edges):
            return np.asarray(pairs)
        # The middle of its bends tells a line from another between the same nodes.
        first, sizes = self.bends.starts[edges], self.bends.sizes[edges]
        middles = (
            self.bends.points.take(first + half, 0, mode="clip")
            for half in ((sizes - 1) // 2, sizes // 2)
        )
        keys = [*np.where(sizes[:, None] > 0, sum(middles), 0).T, pairs]
        order = np.lexsort(keys)
        numbers = np.zeros(len(edges), dtype=np.int64)
        numbers[order[1:]] = np.any([np.diff(key[order]) != 0 for key in keys], axis=0).cumsum()
        return numbers

    def layers(self, edges: Array) -> list[Layer]:
        """`edges` in the order of drawing, without hidden ones and shapeless loops."""
        parts = self.parts
        edges = edges[(parts.tails[edges] != parts.heads[edges]) | (self.bends.sizes[edges] > 0)]
        # -2 is left out of the view, -1 has no value, and from 0 on they are steps of the scale.
        shades = np.full(len(edges), -1)
        if self.shading is not None:
            (low, high), values = self.shading.ends(), self.shading.values[edges]
            shares = np.clip((values - low) / (high - low), 0, 1)
            shades = np.nan_to_num(np.rint(shares * _SHADES), nan=-1).astype(int)
        if parts.excluded_edges is not None:
            shades[parts.excluded_edges[edges]] = -2
        order = np.argsort(-shades, kind="stable")
        on_top = order[np.unique(self.link_numbers(edges)[order], return_index=True)[1]]
        edges, shades = edges[on_top], shades[on_top]
        return [_layer(edges[shades == shade], shade) for shade in np.unique(shades).tolist()]

    def one_way(self, edges: Array) -> Array:
        """Those of `edges` that are open and have no open twin in the other direction."""
        parts = self.parts
        if parts.excluded_edges is not None:
            edges = edges[~parts.excluded_edges[edges]]
        if not parts.directed:
            return edges[:0]
        links, tails, heads = self.link_numbers(edges), parts.tails[edges], parts.heads[edges]
        both_ways = np.isin(links, np.intersect1d(links[tails < heads], links[tails > heads]))
        return np.asarray(edges[~both_ways & (tails != heads)])

    def strokes(self) -> list[Stroke]:
        paths, count = self.paths, len(self.paths)
        if count <= len(COLOURS):
            # Each path is narrower than the last, so that a shared link shows them all.
            widths = [2.6] if count == 1 else [1.6 + 1.7 * rank for rank in range(count)][::-1]
            labels = [describe(path, hops=True) for path in paths]
            return list(map(Stroke, COLOURS, widths, labels))
        faint = Stroke(COLOURS[1], 1.5, opacity=0.5)
        first = faint._replace(label=f"{count:,} paths")
        if self._share_their_ends():
            first = Stroke(COLOURS[0], 2.6, f"first of {count:,} paths: {describe(paths[0])}")
        return [first, *[faint] * (count - 1)]

    def _share_their_ends(self) -> bool:
        return len(self.path_ends(0)) == len(self.path_ends(-1)) == 1

    @property
    def has_only_ids(self) -> bool:
        """Whether it is a street map whose nodes have long numbers, which would only clutter it."""
        if "label" in self.parts.node_columns or not len(self.bends.points):
            return False
        return self.name(0).isdigit()

    def name(self, node: int) -> str:
        labels = self.parts.node_columns.get("label")
        label = None if labels is None else labels[node]
        missing = label is None or label == "" or label != label
        return name_text(self.parts.nodes[int(node)] if missing else label)

    def title(self) -> str:
        if self._share_their_ends():
            return f"From {self.name(self.routes[0][0])} to {self.name(self.routes[0][-1])}"
        return f"{len(self.points):,} nodes, {len(self.parts.tails):,} edges"


def _layer(edges: Array, shade: int) -> Layer:
    if shade < 0:
        return Layer(edges, GREY) if shade == -1 else Layer(edges, COLOURS[3], closed=True)
    share, stops = shade / _SHADES, np.linspace(0, 1, len(SCALE))
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in SCALE), strict=True)
    mixed = bytes(round(float(np.interp(share, stops, channel))) for channel in channels)
    return Layer(edges, f"#{mixed.hex()}", 1.2 + 1.8 * share)
