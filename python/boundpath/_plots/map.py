"""A network with paths drawn on it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.checks import flag
from .._base.parts import Array, Parts
from .._data.nodes import NodeIndex
from .._errors import InputError, import_extra
from .._interop.networkx_graphs import networkx_topology
from .._network import Network
from .._results import Path
from .canvas import COLOURS, DARK_GREY, GREY, INK, LITERAL, File, canvas, name_text, number_text
from .labels import Labeller
from .layout import lay_out
from .paths import as_paths, describe

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_WEIGHTS_SHOWN = 45
_MOST_NODES_NAMED = 80
_MOST_STOPS_NAMED = 30
_MOST_ARROWS = 400
_MOST_NODES_DOTTED = 5000
_MOST_NAMES_TRIED = 2000
_MOST_VECTOR_LINES = 20_000
_FEWEST_NODES_ZOOMED = 500


def plot(
    net: Network | Any,
    path: Path | Iterable[Path | None] | None = None,
    *,
    file: File | None = None,
    ax: Axes | None = None,
    title: str | None = None,
    labels: bool | None = None,
    zoom: bool | None = None,
) -> Axes:
    """Draw a network or networkx graph with one path or several, and return the matplotlib axes.

    Nodes sit at their coordinates if they have any. The picture goes on `ax` if given, and is
    saved to `file` if given; with neither, it is a new pyplot figure. `labels` names as many nodes
    as there is room for, or none; by default a large network shows only the names along the path.
    `zoom` frames the paths rather than the network, and is the default when they would be tiny.
    """
    parts = _parts_of(net)
    paths = as_paths(path, "path")
    routes = _routes(parts, paths)
    labels = None if labels is None else flag(labels, "labels")
    zoom = None if zoom is None else flag(zoom, "zoom")

    with canvas(ax, file, (10, 8)) as axes:
        drawing = _Drawing(axes, parts, routes, zoom)
        drawing.draw_paths(paths)
        drawing.draw_links()
        drawing.draw_nodes()
        if labels is not False:
            drawing.write_labels(every_node=bool(labels))
        axes.set_title(drawing.title() if title is None else title, pad=12, **LITERAL)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
    return axes


def _parts_of(net: Network | Any) -> Parts:
    if isinstance(net, Network):
        return net._parts
    if not hasattr(net, "is_multigraph"):
        raise InputError(f"expected a Network or a networkx graph, not {type(net).__name__}")
    return networkx_topology(net)


def _routes(parts: Parts, paths: Sequence[Path]) -> list[Array]:
    """The node indices along each path."""
    index = NodeIndex(parts.nodes)
    routes = [index.find_all(list(path.nodes)) for path in paths]
    for path, route in zip(paths, routes, strict=True):
        edges = np.array(path.edges, dtype=np.int64)
        if edges.max(initial=-1) >= len(parts.tails) or not np.array_equal(
            np.sort([parts.tails[edges], parts.heads[edges]], axis=0),
            np.sort([route[:-1], route[1:]], axis=0),
        ):
            raise InputError("the path was found in another network: its edges are not these")
    return routes


class _Drawing:
    """One picture. How much detail it has depends on how much of the network is in view."""

    def __init__(self, axes: Axes, parts: Parts, routes: list[Array], zoom: bool | None) -> None:
        self._axes, self._parts, self._routes = axes, parts, routes
        self._points, self._guessed = lay_out(parts)
        low, high = self._frame(zoom)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set_axis_off()

        self._nodes = np.flatnonzero(((self._points >= low) & (self._points <= high)).all(axis=1))
        # A link may cross the frame with both of its ends outside.
        beyond = np.packbits(np.hstack([self._points < low, self._points > high]), axis=1)[:, 0]
        crossing = (beyond[parts.tails] & beyond[parts.heads]) == 0
        self._edges = np.flatnonzero(crossing & (parts.tails != parts.heads))
        self._dot = min(7.0, 45 / math.sqrt(len(self._nodes) + 1) + 0.6)

    def _frame(self, zoom: bool | None) -> tuple[Array, Array]:
        shown = self._points if len(self._points) else np.zeros((1, 2))
        whole = np.ptp(shown, axis=0).max() or 1.0
        margin = whole * 0.04
        if self._routes and zoom is not False:
            along = self._points[np.concatenate(self._routes)]
            extent = np.ptp(along, axis=0).max()
            if zoom or (len(shown) >= _FEWEST_NODES_ZOOMED and extent < whole / 4):
                shown, margin = along, extent / 3 or whole / 50
        return shown.min(axis=0) - margin, shown.max(axis=0) + margin

    def _pairs(self, edges: Array, both_ways: bool) -> Array:
        """The distinct (tail, head) of `edges`, each as one number."""
        tails, heads = self._parts.tails[edges], self._parts.heads[edges]
        if both_ways:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        return np.unique(tails.astype(np.int64) * len(self._points) + heads)

    def _ends(self, pairs: Array) -> tuple[Array, Array]:
        tails, heads = np.divmod(pairs, max(len(self._points), 1))
        return self._points[tails], self._points[heads]

    def _open_edges(self) -> Array:
        excluded = self._parts.excluded_edges
        return self._edges if excluded is None else self._edges[~excluded[self._edges]]

    def draw_links(self) -> None:
        links = self._pairs(self._open_edges(), both_ways=True)
        starts, ends = self._ends(links)
        # Thinner and fainter as the total length grows, so that a dense network is not a blot.
        ink = np.hypot(*(ends - starts).T).sum() / np.ptp(self._axes.get_xlim())
        width = float(np.clip(5 / math.sqrt(ink + 1), 0.2, 1.2))
        self._lines(
            starts, ends, color=GREY, linewidth=width, alpha=np.clip(350 / (ink + 1), 0.08, 1)
        )
        if self._parts.excluded_edges is not None:
            removed = np.setdiff1d(self._pairs(self._edges, both_ways=True), links)
            style: dict[str, Any] = {
                "color": COLOURS[3],
                "linewidth": width,
                "linestyle": ":",
                "alpha": 0.7,
            }
            self._lines(*self._ends(removed), label="left out of this view", **style)
        if self._parts.directed and len(links) <= _MOST_ARROWS:
            self._draw_one_way_arrows()

    def _lines(self, starts: Array, ends: Array, **style: Any) -> None:
        if not len(starts):
            return
        # A few long broken lines draw far faster than a line for each link.
        broken = np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1)
        many = len(broken) > _MOST_VECTOR_LINES
        pieces = np.array_split(broken, min(len(broken), 2000))
        collection = import_extra("matplotlib.collections", "plot").LineCollection(
            [piece.reshape(-1, 2) for piece in pieces], rasterized=many, zorder=1, **style
        )
        self._axes.add_collection(collection, autolim=False)

    def _draw_one_way_arrows(self) -> None:
        pairs = self._pairs(self._open_edges(), both_ways=False)
        tails, heads = np.divmod(pairs, max(len(self._points), 1))
        starts, ends = self._ends(pairs[~np.isin(pairs, heads * len(self._points) + tails)])
        arrow = {"arrowstyle": "-|>", "color": DARK_GREY, "shrinkA": 0, "shrinkB": 0, "lw": 0}
        arrow["mutation_scale"] = 2.8 * self._dot
        for start, end in zip(starts, ends, strict=True):
            tip, back = start + 0.8 * (end - start), start + 0.7 * (end - start)
            self._axes.annotate("", tuple(tip), tuple(back), arrowprops=arrow, zorder=4)

    def draw_nodes(self) -> None:
        if len(self._nodes) > _MOST_NODES_DOTTED:
            return
        guessed = self._guessed[self._nodes]
        style: dict[str, Any] = {"ms": self._dot, "color": DARK_GREY, "zorder": 2}
        self._axes.plot(*self._points[self._nodes[~guessed]].T, "o", mew=0, **style)
        if guessed.any():
            label = "no coordinates: drawn near its neighbours"
            points = self._points[self._nodes[guessed]]
            self._axes.plot(*points.T, "o", mfc="white", label=label, **style)

    def draw_paths(self, paths: Sequence[Path]) -> None:
        few = len(paths) <= len(COLOURS)
        for rank, (path, route) in enumerate(zip(paths, self._routes, strict=True)):
            style: dict[str, Any]
            if few:
                # Each path is narrower than the last, so that a shared link shows them all.
                width = 2.6 if len(paths) == 1 else 1.6 + 1.7 * (len(paths) - 1 - rank)
                label = f"{describe(path)}, {len(path.edges):,} hop{'s' * (len(path.edges) != 1)}"
                style = {"color": COLOURS[rank], "linewidth": width, "label": label}
                if len(paths) == 1 and len(route) <= _MOST_STOPS_NAMED:
                    style.update(marker="o", ms=max(self._dot, 5))
            else:
                style = {"color": COLOURS[1], "linewidth": 1.5, "alpha": 0.5}
                if rank == 0 and not self._share_their_ends():
                    style["label"] = f"{len(paths):,} paths"
                elif rank == 0:
                    label = f"first of {len(paths):,} paths: {describe(path)}"
                    style = {"color": COLOURS[0], "linewidth": 2.6, "label": label, "zorder": 3.5}
            self._axes.plot(
                *self._points[route].T, solid_capstyle="round", **{"zorder": 3, **style}
            )
        for end, marker, fill in ((-1, "s", INK), (0, "o", "white")):
            points = self._points[self._path_ends(end)]
            size = 9 if len(points) <= _MOST_STOPS_NAMED else 3
            self._axes.plot(*points.T, marker, ms=size, mfc=fill, mec=INK, mew=size / 5, zorder=5)

    def _path_ends(self, end: int) -> list[int]:
        return list(dict.fromkeys(int(route[end]) for route in self._routes))

    def _share_their_ends(self) -> bool:
        return len(self._path_ends(0)) == len(self._path_ends(-1)) == 1

    def write_labels(self, every_node: bool) -> None:
        ends = list(dict.fromkeys([*self._path_ends(0), *self._path_ends(-1)]))[:_MOST_STOPS_NAMED]
        stops = list(dict.fromkeys(node for route in self._routes for node in route.tolist()))
        named = [*ends, *(stops if len(stops) <= _MOST_STOPS_NAMED else [])]
        if every_node or len(self._nodes) <= _MOST_NODES_NAMED:
            degrees = np.bincount(
                np.concatenate([self._parts.tails, self._parts.heads]), minlength=len(self._points)
            )
            busiest_first = self._nodes[np.argsort(-degrees[self._nodes], kind="stable")]
            named += busiest_first[:_MOST_NAMES_TRIED].tolist()
        named = list(dict.fromkeys(named))

        lines = [self._points[route] for route in self._routes[: len(COLOURS)]]
        dots = self._points[named[:_MOST_NODES_NAMED]]
        labeller = Labeller(self._axes, lines, dots, self._dot / 2)
        for node in named:
            text, point = self._name(node), self._points[node]
            if node in ends:
                labeller.put(text, point, 10, 6, always=len(ends) <= 2, fontweight="bold")
            else:
                labeller.put(text, point, 8, self._dot / 2 + 1.5)
        self._write_weights(labeller)

    def _write_weights(self, labeller: Labeller) -> None:
        edges = self._open_edges()
        columns = [self._parts.columns.get(metric) for metric in ("cost", "delay")]
        weights = [column for column in columns if column is not None and column.dtype != object]
        if len(weights) < 2 or len(edges) > 2 * _MOST_WEIGHTS_SHOWN:
            return
        texts: dict[frozenset[int], dict[str, None]] = {}
        for edge in edges.tolist():
            link = frozenset((int(self._parts.tails[edge]), int(self._parts.heads[edge])))
            text = " / ".join(number_text(column[edge], 3) for column in weights)
            texts.setdefault(link, {})[text] = None
        if 0 < len(texts) <= _MOST_WEIGHTS_SHOWN:
            for link, lines in texts.items():
                middle = self._points[list(link)].mean(axis=0)
                labeller.put("\n".join(lines), middle, 7, 0, color=DARK_GREY)
            self._axes.plot([], [], " ", label="on a link: cost / delay")

    def _name(self, node: int) -> str:
        labels = self._parts.node_columns.get("label")
        label = None if labels is None else labels[node]
        missing = label is None or label == "" or label != label
        return name_text(self._parts.nodes[int(node)] if missing else label)

    def title(self) -> str:
        if self._share_their_ends():
            return f"From {self._name(self._routes[0][0])} to {self._name(self._routes[0][-1])}"
        return f"{len(self._points):,} nodes, {len(self._parts.tails):,} edges"
