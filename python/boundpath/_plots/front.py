"""The trade-off between cost and delay."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._base.checks import non_negative
from .._errors import InputError
from .._network.metric import PRECISION
from .._results import Path
from .canvas import COLOURS, GREY, INK, LITERAL, File, canvas, name_text, number_text
from .paths import as_paths, describe

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_front(
    front: Iterable[Path],
    max_delay: float | None = None,
    *,
    file: File | None = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """Draw the paths of `pareto_front` as cost against delay, and return the matplotlib axes.

    With `max_delay`, the bound and the cheapest path within it are marked. The picture goes on
    `ax` if given, and is saved to `file` if given; with neither, it is a new pyplot figure.
    """
    paths = sorted(as_paths(front, "front"), key=lambda path: (path.delay, path.cost))
    if not paths:
        raise InputError("the front has no paths to draw")
    bound = math.inf if max_delay is None else non_negative(max_delay, "max_delay")
    within = [path for path in paths if _meets(path.delay, bound)]
    beyond = paths[len(within) :]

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
            label = f"bound: delay {number_text(bound)}"
            axes.axvline(bound, color=INK, linestyle="--", linewidth=1, label=label)
        if max_delay is not None and within:
            best = min(within, key=lambda path: (path.cost, path.delay))
            label = f"chosen: {describe(best)}"
            axes.plot(best.delay, best.cost, "*", ms=16, color=COLOURS[0], mec="white", label=label)

        if title is None:
            ends = paths[0].nodes[0], paths[0].nodes[-1]
            title = "Cost against delay from {} to {}".format(*map(name_text, ends))
        axes.set_title(title, **LITERAL)
        axes.set(xlabel="delay", ylabel="cost")
        axes.ticklabel_format(useOffset=False, scilimits=(-4, 9))
        axes.locator_params(axis="x", nbins=6)
        axes.grid(alpha=0.25)
        axes.legend(loc="upper right")
    return axes


def _meets(delay: float, bound: float) -> bool:
    """As `solve` decides it: exactly for integers, and up to rounding for floats."""
    return delay <= bound or (isinstance(delay, float) and delay <= bound * (1 + PRECISION))


def _delays_and_costs(paths: list[Path]) -> tuple[list[float], list[float]]:
    return [path.delay for path in paths], [path.cost for path in paths]
