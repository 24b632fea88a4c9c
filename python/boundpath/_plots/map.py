"""A network with paths drawn on it.

`draw` is the way in for other pictures of a network. It can colour the edges by a value, with a
colour scale, in an image and in a page alike:

    draw(net, shading=Shading(utilization, "utilization", (0, 1), percent=True), file=file)
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .._base.checks import flag
from .._network import Network
from .._placement.plan import Plan
from .._results import Path
from .canvas import File, canvas, is_page
from .image import draw_image
from .page import write_page
from .paths import as_paths, parts_of
from .scene import Scene, Shading
from .utilization import shading_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    net: Network | Any,
    path: Path | Iterable[Path | None] | None = None,
    *,
    file: File | None = None,
    ax: Axes | None = None,
    title: str | None = None,
    labels: bool | None = None,
    zoom: bool | None = None,
) -> Any:
    """Draw a network with one path or several, as an image or as a web page.

    Up to six paths each get a colour. A circle marks the source and a square the target. Nodes sit
    at their coordinates. One without any is hollow and sits near its neighbours, and if two thirds
    have none, the network is laid out by distance in hops. Edges follow their `geometry`, and are
    dotted if a view has removed them. They show their cost and delay when at most 45 are in view,
    and their direction when at most 400 are.

    A page is one file of 5 MB or more. It needs a browser of 2023 or later, but no server or
    network. Scroll to zoom, drag to move, and double-click to go back. Hover on a path for its
    totals, or on a node or a link once at most 2,500 are in view. A page holds the whole network,
    with its names, costs and delays, whatever part is in view.

    Args:
        net: A `Network`, or a graph.
        path: One path or any collection of them. A query that found none is skipped. A `Plan`
            colours the links by their utilization instead.
        file: Where to save it. The ending picks the format: ".png", ".svg", ".pdf" and others need
            the `plot` extra, and no display. ".html" is a page, and needs the `html` extra.
        ax: The matplotlib axes to draw on. With `file` too, their whole figure is saved. With
            neither, the picture is a new pyplot figure.
        title: By default it names the ends of the paths.
        labels: True names as many nodes as there is room for, and False none. By default all are
            named when at most 80 are in view, and otherwise those along the path. A street map
            names only the ends.
        zoom: Frame the paths rather than the network. That is the default for 500 nodes or more, if
            the paths span less than a quarter of them.

    Returns:
        The matplotlib axes, or None for a page.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.grid(6, 4)
        >>> bp.plot(net, bp.solve(net, 0, 23), file="route.png").get_title()
        'From 0 to 23'
        >>> bp.plot(net, bp.solve(net, 0, 23), file="route.html")
    """
    shading = None
    if isinstance(path, Plan):
        (shading, usual), path = shading_of(net, path), None
        title = usual if title is None else title
    return draw(net, path, shading=shading, file=file, ax=ax, title=title, labels=labels, zoom=zoom)


def draw(
    net: Network | Any,
    path: Path | Iterable[Path | None] | None = None,
    *,
    shading: Shading | None = None,
    file: File | None = None,
    ax: Axes | None = None,
    title: str | None = None,
    labels: bool | None = None,
    zoom: bool | None = None,
) -> Any:
    """`plot`, with the edges coloured by a `shading`."""
    labels = None if labels is None else flag(labels, "labels")
    zoom = None if zoom is None else flag(zoom, "zoom")
    scene = Scene(parts_of(net), as_paths(path, "path"), shading)
    title = scene.title() if title is None else title
    if is_page(file, ax):
        write_page(file, scene, title, labels, zoom)
        return None
    low, high = scene.frame(zoom)
    width, height = high - low
    with canvas(ax, file, (16 if width > 2.5 * height else 10, 8)) as axes:
        draw_image(axes, scene, title, labels, zoom)
    return axes
