"""The trade-off between cost and delay."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.parts import Parts
from .._data.bounds import bound_on
from .._errors import InputError
from .._network import Network
from .._network.metric import PRECISION
from .._results import Path
from .canvas import (
    COLOURS,
    GREY,
    INK,
    LITERAL,
    File,
    canvas,
    is_page,
    name_text,
    number_text,
    with_unit,
)
from .page import Slider, write_page
from .paths import as_paths, describe, parts_of
from .scene import Scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_front(
    front: Iterable[Path],
    max_delay: float | str | timedelta | None = None,
    *,
    file: File | None = None,
    ax: Axes | None = None,
    title: str | None = None,
    network: Network | Any = None,
) -> Any:
    """Draw the paths of `pareto_front` as cost against delay, as an image or as a web page.

    The page has a slider for the bound, which picks a path and draws it on a map of the network.

    Args:
        front: The paths.
        max_delay: Mark this bound, and the cheapest path within it.
        file: Where to save it, as in `plot`. A name that ends in ".html" makes a page.
        ax: The matplotlib axes to draw on. With neither, the picture is a new pyplot figure.
        title: By default it names the ends of the paths.
        network: Where the paths were found. Only a page needs it.

    Returns:
        The matplotlib axes, or None for a page.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.grid(6, 4)
        >>> front = bp.pareto_front(net, 0, 23)
        >>> bp.plot_front(front, 400, file="front.png").get_xlabel()
        'delay'
        >>> bp.plot_front(front, 400, file="front.html", network=net)
    """
    paths = sorted(as_paths(front, "front"), key=lambda path: (path.delay, path.cost))
    if not paths:
        raise InputError("the front has no paths to draw")
    units, bound = paths[0].units, _bound(paths[0], max_delay)
    within = [path for path in paths if _meets(path.delay, bound)]
    beyond = paths[len(within) :]
    if title is None:
        ends = paths[0].nodes[0], paths[0].nodes[-1]
        title = "Cost against delay from {} to {}".format(*map(name_text, ends))
    if is_page(file, ax):
        if network is None:
            raise InputError("a page draws the routes too, so pass their network as network=")
        write_page(
            file, Scene(parts_of(network), paths), title, None, None, Slider(bound, len(within))
        )
        return None

    with canvas(ax, file, (7.5, 4.8)) as axes:
        # Steps, because the cost at a bound between two paths is that of the faster one.
        axes.step(*_delays_and_costs(paths), where="post", color=GREY, linewidth=0.8)
        size = min(6.0, max(2.0, 40 / math.sqrt(len(paths))))
        for group, colour, which in ((within, COLOURS[1], "within"), (beyond, GREY, "beyond")):
            if group:
                label = f"{len(group):,} path{'s' * (len(group) > 1)}"
                label += f" {which} the bound" if bound < math.inf else ""
                axes.plot(*_delays_and_costs(group), "o", ms=size, color=colour, label=label)
        if bound < math.inf:
            label = with_unit(f"bound: delay {number_text(bound)}", units.get("delay"))
            axes.axvline(bound, color=INK, linestyle="--", linewidth=1, label=label)
        if max_delay is not None and within:
            best = min(within, key=lambda path: (path.cost, path.delay))
            label = f"chosen: {describe(best)}"
            axes.plot(best.delay, best.cost, "*", ms=16, color=COLOURS[0], mec="white", label=label)

        axes.set_title(title, **LITERAL)
        axes.set_xlabel(with_unit("delay", units.get("delay"), brackets=True), **LITERAL)
        axes.set_ylabel(with_unit("cost", units.get("cost"), brackets=True), **LITERAL)
        axes.ticklabel_format(useOffset=False, scilimits=(-4, 9))
        axes.locator_params(axis="x", nbins=6)
        axes.grid(alpha=0.25)
        axes.legend(loc="upper right")
    return axes


def _bound(path: Path, max_delay: Any) -> float:
    """In the unit of the path's delay, if it names its own."""
    if max_delay is None:
        return math.inf
    nothing = np.zeros(0)
    holder = Parts((), nothing, nothing, True, {"delay": nothing}, units=path.units)
    return bound_on(holder, "delay", max_delay, "max_delay")


def _meets(delay: float, bound: float) -> bool:
    """As `solve` decides it: exactly for integers, and up to rounding for floats."""
    return delay <= bound or (isinstance(delay, float) and delay <= bound * (1 + PRECISION))


def _delays_and_costs(paths: list[Path]) -> tuple[list[float], list[float]]:
    return [path.delay for path in paths], [path.cost for path in paths]
