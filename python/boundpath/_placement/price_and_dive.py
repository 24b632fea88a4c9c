"""The order of a placement's steps. The core does all but solve the programs.

1. Place the demands one at a time. If they are few, try every combination, and stop.
2. Generate columns for the least volume that split flows reject. That gives the bound.
3. Go on with the costs in the objective, far below a rejection.
4. Dive: fix the largest split demands, solve again, and repeat, so that only small ones are split.
5. Round that, and improve it by local moves.
6. If few paths are known, choose among them by integer programs: for the volume, then the cost.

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
from .integer_program import best_choice
from .program import Program

STEPS = 100
"""What progress counts to."""

_FEW_DEMANDS = 24
"""Up to here every combination is tried. With more, that is seldom finished."""
_COLUMNS_IN_A_ROUND = 3000
"""More need fewer rounds of pricing, and make each linear program slower."""
_MOST_ROUNDS = 300
_COLUMNS_FOR_COST, _ROUNDS_FOR_COST = 6000, 12
"""No more are made once only the cost is at stake. More make it a little smaller, ever slower."""
_NEGLIGIBLE = 1e-7
"""A share of the total volume. A rejection counts 2**13 times the mean cost, so this is also about
a thousandth of the total cost."""
_SLIGHT = 1e-4
"""A round that can gain no more than this share may be about the cost alone. Only so many of those
are made, since near the optimum very many paths tie under the prices, and pricing gets slow."""
_DIVE_STEPS = 300
_LARGE = 1e-3
"""A demand with this share of the volume is fixed alone, after a trial of each of its choices. A
lower share loses less volume, and solves more linear programs."""
_FIXED_IN_A_STEP = 0.5
"""Smaller demands are fixed together, down to this share of the largest that is split."""
_SPLIT_ENOUGH = 5e-4
"""The dive ends when the split demands are this share of the volume, which rounding may lose."""
_FEW_PATHS = 400
"""The most in an integer program. With more it takes seconds, and seldom beats the local moves."""
_CLOSE = 1e-3
"""Within this share of the volume from its bound, a plan gets an integer program for cost alone."""
_QUICK, _THOROUGH, _FOR_COST, _NONE = (8, 500_000), (100, 4_000_000), (8, 1_000_000), (0, 0)
"""The most passes and the most work of a local search."""


class _Ended(Exception):
    """The gap is proven, or a limit ran out."""


@dataclass
class PriceAndDive:
    core: _native.Placement
    volumes: Array
    capacities: Array
    """Both in units, as floats."""
    costs: Array
    """Of each link."""
    tolerance: int | None
    """The units by which the volume rejected may exceed the bound, to stop early."""
    budget: Budget
    threads: int
    report: Callable[[int, int], object] | None
    stopped: Literal["time", "memory"] | None = field(default=None, init=False)
    _done: int = field(default=0, init=False)
    _rounds_for_cost: int = field(default=0, init=False)
    _slight_rounds: int = field(default=0, init=False)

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
        self._dive(program)
        self._improve(program, _THOROUGH, _FOR_COST)
        if self._excess() or not self.core.is_full():
            self._improve(None, _THOROUGH, _FOR_COST)
        self._choose_among_paths()

    def _choose_among_paths(self) -> None:
        if self.core.is_ideal() or not (paths := self.core.known_paths(_FEW_PATHS)):
            return
        if more := (_FEW_PATHS - len(paths)) // len(self.volumes):
            self._checked(self.core.list_paths(1 + more, self.budget.left()))
        is_far = self._excess() > _CLOSE * self.volumes.sum()
        for costs in [None, self.costs] if is_far else [self.costs]:
            if paths := self.core.known_paths(2 * _FEW_PATHS):
                chosen = best_choice(paths, self.volumes, self.capacities, costs, self.budget)
                self.core.offer(chosen)
                self._improve(None, _QUICK, _NONE)

    def _generate(self, program: Program, until: int, rounds: int | None = None) -> None:
        """Prices and solves in turn, until no column is worth adding."""
        for _ in range(rounds or _MOST_ROUNDS):
            self._advance(self._done + (until - self._done + 7) // 8)
            if program.with_costs and not self._excess():
                self._rounds_for_cost += 1
                if len(program) >= _COLUMNS_FOR_COST or self._rounds_for_cost > _ROUNDS_FOR_COST:
                    return
            sizes = _COLUMNS_IN_A_ROUND, self.threads
            found = self.core.price(program.prices, program.with_costs, *sizes, self.budget.left())
            gain, columns = self._checked(found)
            if len(columns[0]):
                program.add(*columns)
                self._solve(program)
            self._end_if_close()
            if gain <= (_NEGLIGIBLE * self.volumes.sum() if program.with_costs else 0):
                return
            if program.with_costs and gain <= _SLIGHT * self.volumes.sum():
                self._slight_rounds += 1
                if self._slight_rounds > _ROUNDS_FOR_COST:
                    return

    def _dive(self, program: Program) -> None:
        total = self.volumes.sum()
        for _ in range(_DIVE_STEPS):
            before = program.objective
            program.hold(self.core.fix_whole(program.shares))
            splits, rejections = self.core.splits(program.shares)
            program.add(*rejections)
            volumes = self.volumes[[demand for demand, _ in splits]]
            if volumes.sum() <= _SPLIT_ENOUGH * total:
                return
            if volumes[0] >= _LARGE * total:
                splits = [(splits[0][0], self._by_trial(program, *splits[0]))]
            for demand, columns in splits[: int((volumes >= _FIXED_IN_A_STEP * volumes[0]).sum())]:
                program.fix(demand, next(one for one in columns if self.core.fix(demand, one)))
            self._solve(program)
            if program.objective - before > _NEGLIGIBLE * total:
                self._generate(program, 95, rounds=2)

    def _by_trial(self, program: Program, demand: int, columns: list[Any]) -> list[Any]:
        """Strong branching: the demand's columns, by what fixing it on each loses."""
        before, losses = program.objective, {}
        for column in columns:
            program.fix(demand, column)
            self._solve(program)
            losses[column] = program.objective - before
            if losses[column] <= _NEGLIGIBLE * self.volumes.sum():
                break
        return sorted(losses, key=losses.__getitem__)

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
