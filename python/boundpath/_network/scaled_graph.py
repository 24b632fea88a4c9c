"""A network as the core sees it: the Rust graph, and the scale of each metric."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .. import _native
from .._base.parts import Parts
from .._errors import InputError
from .metric import PRECISION, Metric, measure

Route = tuple[list[int], list[int], int, int]
"""Nodes, edges, cost and delay, as the core gives them."""

_MOST_ZOOMS = 64


@dataclass(frozen=True, eq=False)
class Engine:
    parts: Parts
    graph: _native.Graph
    metrics: dict[str, Metric]
    """Those measured so far. Views of one network share it."""

    @classmethod
    def build(cls, parts: Parts, metrics: dict[str, Metric]) -> Engine:
        cost, delay = metrics["cost"].units, metrics["delay"].units
        rounded = not metrics["cost"].exact
        graph = _native.Graph(
            len(parts.nodes), parts.tails, parts.heads, cost, delay, parts.directed, rounded
        )
        return cls(parts, graph, metrics).filtered(parts)

    def filtered(self, parts: Parts) -> Engine:
        """For `parts`, which differ from these in their filter alone."""
        return Engine(
            parts, self.graph.filtered(parts.excluded_edges, parts.no_transit), self.metrics
        )

    def metric(self, name: str) -> Metric:
        if name not in self.metrics:
            self.metrics[name] = measure(self.parts, name)
        return self.metrics[name]

    def precisely(
        self,
        solver: Callable[[Engine], _native.Answer],
        limits: Mapping[str, float],
        objective: str = "cost",
    ) -> tuple[Engine, _native.Answer]:
        """The solver's answer, and the engine whose scales were fine enough to give it."""
        engine = self
        for _ in range(_MOST_ZOOMS):
            answer = solver(engine)
            broken, blurred = engine.misjudged(answer.routes, limits, objective)
            # Only a path that meets the limits says how large the objective can be.
            doubtful = broken or (None if answer.stopped else blurred)
            finer = engine.zoomed(doubtful) if doubtful else None
            if finer is None:
                break
            engine = finer
        if broken:
            raise InputError(
                f"the values of {' and '.join(broken)} span too many orders of magnitude to "
                "tell whether this path meets the limit; round them, or close the largest edges"
            )
        return engine, answer

    def misjudged(
        self, routes: Sequence[Route], limits: Mapping[str, float], objective: str
    ) -> tuple[dict[str, float], dict[str, float]]:
        """The limits that rounding let a path break, and the objective if it hid much of it.

        Each comes with the largest total that still matters.
        """
        broken, blurred = {}, {}
        for name, limit in limits.items():
            metric = self.metric(name)
            if not metric.exact and any(
                metric.total(route[1]) / (1 + PRECISION) > limit for route in routes
            ):
                broken[name] = limit
        metric = self.metric(objective)
        if not metric.exact and routes:
            true = [metric.total(route[1]) for route in routes]
            seen = [metric.value(int(metric.units[route[1]].sum())) for route in routes]
            # The other half of the precision is for the core's tie rule.
            if (np.array(seen) < np.array(true) * (1 - PRECISION / 2)).any():
                blurred[objective] = max(true)
        return broken, blurred

    def zoomed(self, most: Mapping[str, float]) -> Engine | None:
        """With finer scales for totals up to `most`. None if there are no finer ones."""
        zoomed = {name: self.metric(name).zoomed(total) for name, total in most.items()}
        finer = {name: new for name, new in zoomed.items() if new.unit < self.metric(name).unit}
        return Engine.build(self.parts, {**self.metrics, **finer}) if finer else None
