"""Tables 4-1 to 4-5, as text and as CSV."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from .._formats.text.atomic import atomic_text
from .trials import METHODS, Trial

_COMPARED = ("lhwhm", "bfm", "k5", "guided", "optimal")


class Table(NamedTuple):
    number: str
    title: str
    networks: str
    """The table whose settings it uses."""
    methods: Sequence[str] = _COMPARED
    fields: Sequence[str] = ("cost", "delay", "ms")
    """What is printed of each answer."""


TABLES = (
    Table(
        "4-1",
        "Harary networks, random weights, several k",
        "4-2",
        ("k2", "k5", "k7", "k9", "guided", "optimal"),
        ("cost", "ms"),
    ),
    Table("4-2", "Harary networks, random weights", "4-2"),
    Table("4-3", "Harary networks, related weights", "4-3"),
    Table("4-4", "Inet networks, random weights", "4-4"),
    Table("4-5", "Inet networks, related weights", "4-5"),
)


def _cells(trial: Trial, methods: Sequence[str]) -> dict[str, object]:
    setting = trial.setting
    cells: dict[str, object] = {
        "generator": setting.generator,
        "degree": setting.degree,
        "nodes": setting.nodes,
        "edges": trial.edges,
        "weights": setting.weights,
        "max_weight": setting.max_weight,
        "source": trial.source,
        "target": trial.target,
        "max_delay": trial.max_delay,
    }
    for method in methods:
        cost, delay, ms = trial.answers[method]
        cells |= {f"{method}_cost": cost, f"{method}_delay": delay, f"{method}_ms": f"{ms:.2f}"}
    return cells


def write_csv(table: Table, trials: Sequence[Trial], folder: Path) -> None:
    """The file holds every method's answer, also those that the printed table has no room for."""
    rows = [{"table": table.number, **_cells(trial, list(METHODS))} for trial in trials]
    with atomic_text(folder / f"table-{table.number}.csv") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def as_text(table: Table, trials: Sequence[Trial]) -> str:
    rows = [_cells(trial, table.methods) for trial in trials]

    def block(title: str, columns: dict[str, str], footer: str) -> list[str]:
        """The lines of a group of `columns`, given as heading and key, all of one width."""
        cells = [[heading, *(str(row[key]) for row in rows)] for heading, key in columns.items()]
        padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells]
        lines = [title, *map(" ".join, zip(*padded, strict=True)), footer]
        return [line.rjust(max(map(len, lines))) for line in lines]

    query = {"degree": "degree", "nodes": "nodes", "edges": "edges", "bound": "max_delay"}
    given = {heading: key for heading, key in query.items() if rows[0][key] is not None}
    blocks = [block("", given, "mean excess cost")]
    for method in table.methods:
        columns = {field: f"{method}_{field}" for field in table.fields}
        excess = mean(trial.excess(method) for trial in trials)
        blocks.append(block(METHODS[method].title, columns, f"{excess:.2%}"))
    lines = map(" | ".join, zip(*blocks, strict=True))
    return "\n".join([f"Table {table.number}: {table.title}", *lines])
