"""A traffic matrix, the check of a plan for it, and the loop that `place` replaces.

This imports no SciPy, so that a new process can measure the memory of `place`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import boundpath as bp

from .checks import require
from .fresh import peak_bytes
from .timing import Timed, once

Array = NDArray[Any]


@dataclass(frozen=True)
class Traffic:
    """Whole volumes, on a directed network whose nodes count from 0."""

    name: str
    network: bp.Network
    sources: Array
    targets: Array
    volumes: Array
    max_delay: Array

    def place(self, gap: float | None = None) -> bp.Plan:
        demands = self.sources, self.targets, self.volumes, self.max_delay
        return bp.place(self.network, *demands, gap=gap, threads=1)

    def one_at_a_time(self) -> list[bp.Path | None]:
        """Largest first, each on the cheapest path that still has room."""
        room = self.network["bandwidth"].copy()
        paths: list[bp.Path | None] = [None] * len(self.volumes)
        order = np.argsort(-self.volumes, kind="stable")
        columns = np.arange(len(order)), self.sources, self.targets, self.volumes, self.max_delay
        for at, source, target, volume, bound in np.stack(columns, axis=1)[order].tolist():
            try:
                paths[at] = path = bp.solve(
                    self.network.where(room >= volume), source, target, bound
                )
            except bp.NoPathError:
                continue
            room[list(path.edges)] -= volume
        return paths

    def rejected_by(self, paths: Sequence[bp.Path | None]) -> int:
        """The volume without a path, once the paths are known to meet every bound and capacity."""
        network, rejected = self.network, 0
        tails, heads, delays = (
            c.tolist() for c in (network.tails, network.heads, network["delay"])
        )
        room = network["bandwidth"].tolist()
        columns = self.sources, self.targets, self.volumes, self.max_delay
        for path, demand in zip(paths, np.stack(columns, axis=1).tolist(), strict=True):
            node, target, volume, spare = demand
            if path is None:
                rejected += volume
                continue
            for edge in path.edges:
                require(tails[edge] == node, demand, "an edge does not follow the one before")
                node, spare = heads[edge], spare - delays[edge]
                room[edge] -= volume
            require(node == target and spare >= 0, demand, "the path is too slow, or ends wrongly")
        require(min(room) >= 0, self.name, "a capacity is exceeded")
        return rejected

    def checked(self, plan: bp.Plan) -> bp.Plan:
        rejected = self.rejected_by(plan)
        require(plan.rejected == rejected, self.name, f"it rejects {rejected}, not {plan.rejected}")
        require(plan.rejected_bound <= rejected, self.name, "the plan beats its own bound")
        return plan


def place_with_peak(traffic: Traffic) -> tuple[Timed[bp.Plan], int]:
    return once(traffic.place), peak_bytes()
