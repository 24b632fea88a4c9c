"""The restricted master program of column generation, in HiGHS.

A column is the volume that one demand moves from its key to another choice; see `columns.rs` in
the core. A link gets its row when a column first touches it, and a demand when it has a second
column. A link may be overloaded at the price of a rejection, so the program is always feasible.
Nothing here is trusted: the prices and shares only steer the core.
"""

from __future__ import annotations

from typing import Any, Literal

import numpy as np

from .._base.budget import Budget
from .._base.parts import Array
from .._errors import import_extra

_REJECTION = 2.0**13
"""A rejection in HiGHS's objective, which makes the mean path cost about 1."""
_OVERLOAD = _REJECTION * (1 + 2.0**-10)
"""A little more, so that the program names the demands that it rejects."""
_PIVOTS_BETWEEN_CHECKS = 1000
"""Fewer notice Ctrl-C sooner, and restart the simplex method more often."""
_MOST_PIVOTS_FOR_A_LINE = 20
"""For each row and column, beyond which the simplex method is taken to be stalled."""
_BYTES_FOR_AN_ENTRY, _BYTES_FOR_A_LINE = 100, 600
_NO_INDICES, _NO_VALUES = np.zeros(0, np.int32), np.zeros(0)


def import_highs() -> Any:
    return import_extra("highspy", "highs")


class Program:
    """`volumes` is for each demand, and `room` for each link once every demand is on its key."""

    def __init__(self, volumes: Array, room: Array) -> None:
        self._module = import_highs()
        self._highs = self._module.Highs()
        for name, value in {
            "output_flag": False,
            "solver": "simplex",
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "simplex_iteration_limit": _PIVOTS_BETWEEN_CHECKS,
        }.items():
            self._highs.setOptionValue(name, value)
        self._scale = float(volumes.mean()) or 1.0
        self._volumes, self._room = volumes / self._scale, room / self._scale
        self._link_rows = np.full(len(room), -1, np.int32)
        self._demand_rows = np.full(len(volumes), -1, np.int32)
        self._first_columns = np.full(len(volumes), -1, np.int32)
        # For each of the core's columns: its position in HiGHS, its demand and its two objectives.
        self._positions, self._demands, self._objectives = (
            _NO_INDICES,
            _NO_INDICES,
            np.zeros((0, 2)),
        )
        self.with_costs = False
        self.prices, self.shares = np.zeros(len(room)), _NO_VALUES
        self.objective = 0.0
        """The change from the keys' objective, in rejected volume."""

    def __len__(self) -> int:
        return len(self._positions)

    def count_costs(self) -> None:
        """From now on, the objective has the costs beside the volume rejected."""
        self.with_costs = True
        self._highs.changeColsCost(len(self), self._positions, self._weighed(self._objectives))

    def _weighed(self, objectives: Array) -> Array:
        weighed: Array = _REJECTION * (objectives[:, 0] + self.with_costs * objectives[:, 1])
        return weighed

    def add(self, demands: Array, objectives: Array, entries: Array) -> None:
        """The columns of one round of pricing, which has one at most for each demand."""
        if not len(demands):
            return
        columns, links, signs = entries.reshape(-1, 3).T
        self._add_link_rows(np.unique(links[self._link_rows[links] < 0]))
        second = (self._first_columns[demands] >= 0) & (self._demand_rows[demands] < 0)
        self._add_demand_rows(demands[second])
        with_row = np.flatnonzero(self._demand_rows[demands] >= 0)
        columns = np.concatenate([columns, with_row])
        rows = np.concatenate([self._link_rows[links], self._demand_rows[demands[with_row]]])
        values = np.concatenate([signs, np.ones(len(with_row))])
        order, count = np.argsort(columns, kind="stable"), len(demands)
        starts = np.searchsorted(columns[order], np.arange(count)).astype(np.int32)
        positions = self._highs.getNumCol() + np.arange(count, dtype=np.int32)
        objectives = objectives.reshape(-1, 2)
        ranges = self._weighed(objectives), np.zeros(count), self._volumes[demands]
        self._highs.addCols(count, *ranges, len(rows), starts, rows[order], values[order])
        self._first_columns[demands] = positions
        self._positions = np.concatenate([self._positions, positions])
        self._demands = np.concatenate([self._demands, demands])
        self._objectives = np.concatenate([self._objectives, objectives])
        self.shares = np.concatenate([self.shares, np.zeros(count)])

    def _add_link_rows(self, links: Array) -> None:
        count, each = len(links), np.arange(len(links), dtype=np.int32)
        self._link_rows[links] = rows = self._highs.getNumRow() + each
        ranges = np.full(count, -np.inf), self._room[links]
        self._highs.addRows(count, *ranges, 0, np.zeros(count, np.int32), _NO_INDICES, _NO_VALUES)
        overloads = np.full(count, _OVERLOAD), np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, *overloads, count, each, rows, np.full(count, -1.0))

    def _add_demand_rows(self, demands: Array) -> None:
        count, each = len(demands), np.arange(len(demands), dtype=np.int32)
        self._demand_rows[demands] = self._highs.getNumRow() + each
        ranges = np.full(count, -np.inf), self._volumes[demands]
        self._highs.addRows(
            count, *ranges, count, each, self._first_columns[demands], np.ones(count)
        )

    def fix(self, demand: int, column: int | None) -> None:
        """Gives the demand's whole volume to one of its columns, or with None to its key."""
        self.hold([(one, one == column) for one in np.flatnonzero(self._demands == demand)])

    def hold(self, held: list[tuple[Any, bool]]) -> None:
        """Holds each of these columns at its demand's whole volume, or at none."""
        columns, whole = np.array(sorted(held), np.intp).reshape(-1, 2).T
        moved = whole * self._volumes[self._demands[columns]]
        self._highs.changeColsBounds(len(columns), self._positions[columns], moved, moved)

    def solve(self, budget: Budget) -> Literal["time", "memory"] | None:
        """Updates `prices`, `shares` and `objective`, even if it returns what ran out."""
        highs, stopped = self._highs, None
        lines = highs.getNumRow() + highs.getNumCol()
        if (
            _BYTES_FOR_AN_ENTRY * highs.getNumNz() + _BYTES_FOR_A_LINE * lines
            > budget.left().memory
        ):
            return "memory"
        for _ in range(1 + _MOST_PIVOTS_FOR_A_LINE * lines // _PIVOTS_BETWEEN_CHECKS):
            budget.poll()
            # HiGHS's clock runs on through all the runs of one program.
            highs.setOptionValue("time_limit", highs.getRunTime() + budget.left().seconds)
            highs.run()
            if highs.getModelStatus() != self._module.HighsModelStatus.kIterationLimit:
                break
        if highs.getModelStatus() == self._module.HighsModelStatus.kTimeLimit:
            stopped = "time"
        solution = highs.getSolution()
        duals = _finite(solution.row_dual, highs.getNumRow() + 1)  # The last is for no row.
        self.prices = np.maximum(-duals[self._link_rows] / _REJECTION, 0)
        moved = _finite(solution.col_value, highs.getNumCol())[self._positions]
        self.shares = np.clip(moved / self._volumes[self._demands], 0, 1)
        self.objective = highs.getInfo().objective_function_value * self._scale / _REJECTION
        return stopped  # type: ignore[return-value]


def _finite(values: list[float], count: int) -> Array:
    """With zeros for whatever a failed run left out."""
    known = np.nan_to_num(np.array(values[:count], np.float64), posinf=0, neginf=0)
    return np.pad(known, (0, count - len(known)))
