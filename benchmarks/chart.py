"""A chart of our query times and the peers', on a log scale."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .rows import Row, number

_OURS = "#0b5cad"
_PEER_STYLES = [("#d55e00", "s"), ("#009e73", "^"), ("#8c4f9e", "D"), ("#7f7f7f", "v")]


def draw(rows: Sequence[Row], file: Path) -> None:
    rows = [row for row in rows if row.charted]
    names = list(dict.fromkeys(peer.name for row in rows for peer in row.peers))
    figure = Figure(figsize=(9, 1.4 + 0.42 * len(rows)), layout="constrained")
    axes = figure.subplots()
    places = range(len(rows))
    values = [row.value for row in rows]
    axes.scatter(values, places, 55, color=_OURS, label="boundpath", zorder=3)
    for place, value in enumerate(values):
        axes.annotate(
            number(value),
            (value, place),
            (-7, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            color=_OURS,
            fontsize=9,
        )
    for at, name in enumerate(names):
        color, marker = _PEER_STYLES[at % len(_PEER_STYLES)]
        axes.plot([], [], marker, color=color, label=name)
        for place, row in enumerate(rows):
            for peer in row.peers:
                if peer.name != name:
                    continue
                height = place + 0.2 * (at - (len(names) - 1) / 2)
                fill = color if peer.answered == peer.of_queries else "none"
                if peer.value is not None:
                    axes.plot(peer.value, height, marker, color=color, markerfacecolor=fill)
                else:
                    edge = axes.get_yaxis_transform()
                    axes.plot(1.02 + 0.02 * at, place, "x", c=color, transform=edge, clip_on=False)
    if names:
        axes.plot([], [], "o", color="0.4", markerfacecolor="none", label="some of the queries")
        axes.plot([], [], "x", color="0.4", label="no answer")
    axes.set_xscale("log")
    axes.set_xlim(left=min(values, default=1) / 20)
    axes.xaxis.set_major_formatter(lambda value, _: number(value))
    axes.set_xlabel("time, in runs of SciPy's Dijkstra on the same network (less is faster)")
    labels = [row.name + ("\n(in all-pairs runs)" if row.unit == "A" else "") for row in rows]
    axes.set_yticks(places, labels)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.tick_params(which="both", length=0)
    axes.grid(color="0.9")
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(names) + 3, frameon=False)
    # Text stays text and ids are fixed, so that an SVG is small and differs only where figures do.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "boundpath"}):
        figure.savefig(file, dpi=100, metadata={"Date": None} if file.suffix == ".svg" else None)
