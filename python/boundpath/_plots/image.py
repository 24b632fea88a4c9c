"""A scene on matplotlib's axes. How much detail it has depends on how much of it is in view."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.parts import Array
from .._data.curves import along
from .._data.geometry import Lines
from .._errors import import_extra
from .canvas import COLOURS, DARK_GREY, INK, LITERAL, number_text, with_unit
from .labels import Labeller
from .scene import MOST_ARROWS, MOST_NODES_NAMED, MOST_STOPS_NAMED, SCALE, Scene, Shading

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_WEIGHTS_SHOWN = 45
_MOST_NODES_DOTTED = 5000
_MOST_NAMES_TRIED = 2000
_MOST_VECTOR_LINES = 20_000
# A few long broken lines draw far faster than one for each link, but one alone may overflow Agg.
_MOST_PIECES = 2000


def draw_image(
    axes: Axes, scene: Scene, title: str, labels: bool | None, zoom: bool | None
) -> None:
    drawing = _Drawing(axes, scene, zoom)
    drawing.draw_paths()
    drawing.draw_links()
    drawing.draw_nodes()
    if scene.shading is not None:
        _draw_scale(axes, scene.shading)
    if labels is not False:
        drawing.write_labels(every_node=bool(labels))
    axes.set_title(title, pad=12, **LITERAL)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)


def _draw_scale(axes: Axes, shading: Shading) -> None:
    colors, cm, ticker = (
        import_extra(f"matplotlib.{name}", "plot") for name in ("colors", "cm", "ticker")
    )
    scale = cm.ScalarMappable(
        colors.Normalize(*shading.ends()), colors.LinearSegmentedColormap.from_list("", SCALE)
    )
    bar = axes.figure.colorbar(
        scale,
        cax=axes.inset_axes((1.02, 0.15, 0.02, 0.7)),
        format=ticker.PercentFormatter(1) if shading.percent else None,
    )
    bar.set_label(shading.name, **LITERAL)


class _Drawing:
    def __init__(self, axes: Axes, scene: Scene, zoom: bool | None) -> None:
        self._axes, self._scene, self._parts, self._points = axes, scene, scene.parts, scene.points
        low, high = scene.frame(zoom)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_axis_off()

        def beyond(points: Array) -> Array:
            """A bit for each side of the frame."""
            return np.packbits(np.hstack([points < low, points > high]), axis=1)[:, 0]

        sides = beyond(self._points)
        self._nodes = np.flatnonzero(sides == 0)
        # A link may cross the frame with all of its points outside.
        shared = sides[self._parts.tails] & sides[self._parts.heads]
        bent = np.flatnonzero(scene.bends.sizes)
        shared[bent] &= np.bitwise_and.reduceat(
            beyond(scene.bends.points), scene.bends.starts[bent]
        )
        self._edges = np.flatnonzero(shared == 0)
        self._dot = min(7.0, 45 / math.sqrt(len(self._nodes) + 1) + 0.6)

    def draw_links(self) -> None:
        layers = self._scene.layers(self._edges)
        pieces = [_broken(self._scene.edge_lines(layer.edges)) for layer in layers]
        count = sum(len(layer.edges) for layer in layers)
        # Thinner and fainter as the total length grows, so that a dense network is not a blot.
        steps = (np.diff(np.vstack(lines), axis=0) for lines in pieces)
        ink = sum(np.nansum(np.hypot(*step.T)) for step in steps) / np.ptp(self._axes.get_xlim())
        width = float(np.clip(5 / math.sqrt(ink + 1), 0.2, 1.2))
        alpha = 1 if self._scene.shading else np.clip(350 / (ink + 1), 0.08, 1)
        for layer, lines in zip(layers, pieces, strict=True):
            style: dict[str, Any] = {"alpha": alpha, "capstyle": "round"}
            if layer.closed:
                style = {"alpha": 0.7, "linestyle": ":", "label": "left out of this view"}
            collection = import_extra("matplotlib.collections", "plot").LineCollection(
                lines,
                color=layer.colour,
                linewidth=width * layer.width,
                rasterized=count > _MOST_VECTOR_LINES,
                zorder=1,
                **style,
            )
            self._axes.add_collection(collection, autolim=False)
        if count <= MOST_ARROWS:
            self._draw_one_way_arrows()

    def _line_of(self, edge: int) -> Array:
        return self._scene.edge_lines(np.array([edge])).points

    def _draw_one_way_arrows(self) -> None:
        arrow = {"arrowstyle": "-|>", "color": DARK_GREY, "shrinkA": 0, "shrinkB": 0, "lw": 0}
        arrow["mutation_scale"] = 2.4 * self._dot
        edges = self._scene.one_way(self._edges)
        for edge in edges[np.unique(self._scene.link_numbers(edges), return_index=True)[1]]:
            tip, back = along(self._line_of(edge), [0.78, 0.72])
            self._axes.annotate("", tuple(tip), tuple(back), arrowprops=arrow, zorder=4)

    def draw_nodes(self) -> None:
        if len(self._nodes) > _MOST_NODES_DOTTED:
            return
        guessed = self._scene.guessed[self._nodes]
        style: dict[str, Any] = {"ms": self._dot, "color": DARK_GREY, "zorder": 2}
        self._axes.plot(*self._points[self._nodes[~guessed]].T, "o", mew=0, **style)
        if guessed.any():
            label = "no coordinates: drawn near its neighbours"
            points = self._points[self._nodes[guessed]]
            self._axes.plot(*points.T, "o", mfc="white", label=label, **style)

    def draw_paths(self) -> None:
        scene = self._scene
        for rank, stroke in enumerate(scene.strokes()):
            self._axes.plot(
                *scene.path_line(rank).T,
                color=stroke.colour,
                linewidth=stroke.width,
                label=stroke.label,
                alpha=stroke.opacity,
                solid_capstyle="round",
                zorder=3 + stroke.opacity / 2,
            )
        if len(scene.routes) == 1 and len(scene.routes[0]) <= MOST_STOPS_NAMED:
            stops = self._points[scene.routes[0]]
            self._axes.plot(*stops.T, "o", ms=max(self._dot, 5), color=COLOURS[0], zorder=3.5)
        for end, marker, fill in ((-1, "s", INK), (0, "o", "white")):
            points = self._points[scene.path_ends(end)]
            size = 9 if len(points) <= MOST_STOPS_NAMED else 3
            self._axes.plot(*points.T, marker, ms=size, mfc=fill, mec=INK, mew=size / 5, zorder=5)

    def write_labels(self, every_node: bool) -> None:
        scene = self._scene
        ends = list(dict.fromkeys([*scene.path_ends(0), *scene.path_ends(-1)]))[:MOST_STOPS_NAMED]
        named = list(ends)
        if every_node or not scene.has_only_ids:
            stops = list(dict.fromkeys(node for route in scene.routes for node in route.tolist()))
            named += stops if len(stops) <= MOST_STOPS_NAMED else []
            if every_node or len(self._nodes) <= MOST_NODES_NAMED:
                named += self._busiest_first()[:_MOST_NAMES_TRIED].tolist()
        named = list(dict.fromkeys(named))

        lines = [scene.path_line(rank) for rank in range(min(len(scene.routes), len(COLOURS)))]
        labeller = Labeller(
            self._axes, lines, self._points[named[:MOST_NODES_NAMED]], self._dot / 2
        )
        labeller.keep_clear(self._points[ends], 5.5)
        for node in named:
            text, point = scene.name(node), self._points[node]
            if node in ends:
                labeller.put(text, point, 10, 6, always=len(ends) <= 2, fontweight="bold")
            else:
                labeller.put(text, point, 8, self._dot / 2 + 1.5)
        if scene.shading is None and (every_node or not scene.has_only_ids):
            self._write_weights(labeller)

    def _busiest_first(self) -> Array:
        ends = np.concatenate([self._parts.tails, self._parts.heads])
        degrees = np.bincount(ends, minlength=len(self._points))
        return self._nodes[np.argsort(-degrees[self._nodes], kind="stable")]

    def _write_weights(self, labeller: Labeller) -> None:
        parts, edges = self._parts, self._edges
        edges = edges[parts.tails[edges] != parts.heads[edges]]
        if parts.excluded_edges is not None:
            edges = edges[~parts.excluded_edges[edges]]
        columns = [parts.columns.get(metric) for metric in ("cost", "delay")]
        weights = [column for column in columns if column is not None and column.dtype != object]
        if len(weights) < 2 or len(edges) > 2 * _MOST_WEIGHTS_SHOWN:
            return
        texts: dict[int, dict[str, int]] = {}
        for edge, link in zip(edges, self._scene.link_numbers(edges).tolist(), strict=True):
            text = " / ".join(number_text(column[edge], 3) for column in weights)
            texts.setdefault(link, {})[text] = edge
        if 0 < len(texts) <= _MOST_WEIGHTS_SHOWN:
            for lines in texts.values():
                (middle,) = along(self._line_of(min(lines.values())), [0.5])
                labeller.put("\n".join(lines), middle, 7, 0, color=DARK_GREY)
            names = (with_unit(name, parts.units.get(name), True) for name in ("cost", "delay"))
            self._axes.plot([], [], " ", label=f"on a link: {' / '.join(names)}")


def _broken(lines: Lines) -> list[Array]:
    """All the lines as a few, with a row of NaN where one ends and the next begins."""
    points = np.insert(lines.points, lines.starts[1:], np.nan, axis=0)
    starts = lines.starts[:-1] + np.arange(len(lines.starts) - 1)
    return np.split(points, starts[:: len(starts) // _MOST_PIECES + 1][1:])
