"""The order of a placement's steps. The core's `solvers/placement` does all but the linear programs.

1. Place the demands one at a time. If they are few, try every combination, and stop.
2. Generate columns for the least volume that split flows reject. That gives the bound.
3. Go on with the costs in the objective, far below a rejection.
4. Dive: fix the largest split demands, solve again, and repeat, so that only small ones are split.
5. Round that, and improve it by local moves.

The core keeps the best valid placement throughout, so any step may be the last.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.parts import Array
from .program import Program

STEPS = 100
"""What progress counts to."""

_FEW_DEMANDS = 24
"""Up to here every combination is tried. With more, that is seldom finished."""
_COLUMNS_IN_A_ROUND = 1500
"""More need fewer rounds of pricing, and make each linear program slower."""
_MOST_ROUNDS = 300
_COLUMNS_FOR_COST = 4000
"""No more are made once only the cost is at stake. More make it a little smaller, ever slower."""
_NEGLIGIBLE = 1e-7
"""A share of the total volume. A rejection counts 2**13 times the mean cost, so this is also about
a thousandth of the total cost."""
_DIVE_STEPS, _FIXED_IN_A_STEP = 30, 0.2
"""Fixing a smaller share of the split demands loses less volume, and takes more steps."""
_SPLIT_ENOUGH = 1e-4
"""The dive ends when the split demands are this share of the volume, which rounding may lose."""
_QUICK, _THOROUGH, _NONE = (8, 1_000_000), (200, 10_000_000), (0, 0)
"""The most passes and the most work of a local search."""


class _Ended(Exception):  # noqa: N818
    """The gap is proven, or a limit ran out."""


@dataclass
class PriceAndDive:
    core: _native.Placement
    volumes: Array
    """In units, as floats."""
    tolerance: int | None
    """The units by which the volume rejected may exceed the bound, to stop early."""
    budget: Budget
    threads: int
    report: Callable[[int, int], object] | None
    stopped: Literal["time", "memory"] | None = field(default=None, init=False)
    _done: int = field(default=0, init=False)

    def run(self) -> None:
        try:
            self._steps()
        except _Ended:
            return

    def _steps(self) -> None:
        self._checked(self.core.one_at_a_time(self.budget.left()))
        self._advance(10)
        if self.core.is_ideal() or self._checked(
            self.core.exhaust(_FEW_DEMANDS, self.budget.left())
        ):
            return
        self._end_if_close()
        if self._excess():
            self._improve(None, _QUICK, _NONE)
        program = Program(self.volumes, self.core.new_program())
        if self._excess():
            self._generate(program, 50)
            self._improve(program, _QUICK, _NONE)
        program.count_costs()
        self._solve(program)
        self._generate(program, 75)
        for _ in range(_DIVE_STEPS):
            fixed, split = self.core.fix(program.shares, _FIXED_IN_A_STEP)
            if split <= _SPLIT_ENOUGH * self.volumes.sum():
                break
            program.fix(fixed)
            self._solve(program)
            self._generate(program, 95, rounds=1)
        self._improve(program, _THOROUGH, _QUICK)
        if self._excess() or not self.core.is_full():
            self._improve(None, _THOROUGH, _QUICK)

    def _generate(self, program: Program, until: int, rounds: int = _MOST_ROUNDS) -> None:
        """Prices and solves in turn, until no column is worth adding."""
        for _ in range(rounds):
            self._advance(self._done + (until - self._done + 7) // 8)
            if program.with_costs and len(program) >= _COLUMNS_FOR_COST and not self._excess():
                return
            sizes = _COLUMNS_IN_A_ROUND, self.threads
            found = self.core.price(program.prices, program.with_costs, *sizes, self.budget.left())
            gain, demands, objectives, entries = self._checked(found)
            if len(demands):
                program.add(demands, objectives, entries)
                self._solve(program)
            self._end_if_close()
            if gain <= (_NEGLIGIBLE * self.volumes.sum() if program.with_costs else 0):
                return

    def _solve(self, program: Program) -> None:
        if len(program):
            self._checked(program.solve(self.budget))

    def _improve(self, program: Program | None, *efforts: Any) -> None:
        shares = None if program is None else np.ascontiguousarray(program.shares)
        self._checked(self.core.improve(shares, efforts, self.budget.left()))
        self._end_if_close()

    def _excess(self) -> int:
        rejected, bound = self.core.rejected()
        return rejected - bound

    def _end_if_close(self) -> None:
        if self.tolerance is not None and self._excess() <= self.tolerance and self.core.is_full():
            raise _Ended

    def _checked(self, outcome: Any) -> Any:
        """What a step gave, unless that is the name of a limit."""
        if isinstance(outcome, str):
            self.stopped = "time" if outcome == "time" else "memory"
            raise _Ended
        return outcome

    def _advance(self, done: int) -> None:
        self._done = max(self._done, done)
        if self.report:
            self.report(self._done, STEPS)
