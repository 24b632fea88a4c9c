"""Figures 4-2 to 4-9: a table's costs or times as bars."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._plots.canvas import COLOURS, GREY, INK, canvas
from .tables import Table
from .trials import METHODS, Trial

_FIGURES = {
    "4-1": {"4-2": "cost", "4-3": "ms"},
    "4-2": {"4-4": "cost", "4-5": "ms"},
    "4-3": {"4-6": "cost", "4-7": "ms"},
    "4-4": {"4-8": "ms"},
    "4-5": {"4-9": "ms"},
}
"""For each table, the number of each figure and the field that it shows."""

_METHOD_COLOURS = {
    "lhwhm": GREY,
    "bfm": COLOURS[4],
    "k2": "#a9d3ee",
    "k5": COLOURS[5],
    "k7": COLOURS[1],
    "k9": "#00476f",
    "guided": COLOURS[0],
    "optimal": INK,
}


def write_figures(table: Table, trials: Sequence[Trial], folder: Path) -> None:
    places = np.arange(len(trials))
    width = 0.8 / len(table.methods)
    settings = [trial.setting for trial in trials]
    names = [f"{s.nodes}" if s.degree is None else f"H({s.degree}, {s.nodes})" for s in settings]
    for number, field in _FIGURES[table.number].items():
        with canvas(None, folder / f"figure-{number}.png", (9, 4.5)) as axes:
            for rank, method in enumerate(table.methods):
                axes.bar(
                    places - 0.4 + (rank + 0.5) * width,
                    [getattr(trial.answers[method], field) for trial in trials],
                    width,
                    color=_METHOD_COLOURS[method],
                    label=METHODS[method].title,
                )
            axes.set_xticks(places, names)
            axes.set(
                title=f"Figure {number}: {table.title}",
                xlabel="nodes" if settings[0].degree is None else "H(degree, nodes)",
                ylabel="cost of the path" if field == "cost" else "time for the query (ms)",
                axisbelow=True,
            )
            axes.grid(axis="y", alpha=0.3)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
