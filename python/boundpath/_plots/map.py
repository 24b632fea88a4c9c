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

    Nodes sit at their coordinates if they have any, and edges follow their "geometry". With neither
    `file` nor `ax`, the picture is a new pyplot figure.

    Args:
        net: A `Network`, or a graph.
        path: One path or any collection of them. A query that found none is skipped. A `Plan`
            colours the links by their utilization instead.
        file: Where to save it. The ending picks the format: ".png", ".svg", ".pdf" and others need
            the `plot` extra. ".html" is a page with zoom and hover, and needs the `html` extra.
        ax: The matplotlib axes to draw on.
        title: By default it names the ends of the paths.
        labels: True names as many nodes as there is room for, and False none. By default a large
            network shows only the names along the path.
        zoom: Frame the paths rather than the network. It is the default when they would be tiny.

    Returns:
        The matplotlib axes, or None for a page.

    Examples:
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
