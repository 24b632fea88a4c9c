"""A network as the core sees it: the Rust graph, and the scale of each metric."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from .. import _native
from .._base.parts import Parts
from .._base.threads import cached_property
from .metric import Metric, measure

Route = tuple[list[int], list[int], int, int]
"""Nodes, edges, cost and delay, as the core gives them."""


@dataclass(frozen=True, eq=False)
class ScaledGraph:
    parts: Parts
    graph: _native.Graph
    metrics: dict[str, Metric]
    """Those measured so far. Views of one network share it."""

    @classmethod
    def build(cls, parts: Parts, metrics: dict[str, Metric]) -> ScaledGraph:
        edges = parts.tails, parts.heads, metrics["cost"].units, metrics["delay"].units
        rounded = not metrics["cost"].exact
        graph = _native.Graph(len(parts.nodes), edges, parts.directed, rounded)
        return cls(parts, graph, metrics).filtered(parts)

    def filtered(self, parts: Parts) -> ScaledGraph:
        """For `parts`, which differ from these in their filter alone."""
        return ScaledGraph(
            parts, self.graph.filtered(parts.excluded_edges, parts.no_transit), self.metrics
        )

    @cached_property
    def exact(self) -> bool:
        """Whether the units of cost and delay lose nothing."""
        return self.metrics["cost"].exact and self.metrics["delay"].exact

    def metric(self, name: str) -> Metric:
        if name not in self.metrics:
            self.metrics[name] = measure(self.parts, name)
        return self.metrics[name]

    def units(self, name: str, edges: list[int]) -> int:
        """The sum over a path's edges, as the core counts it."""
        return int(self.metric(name).units[edges].sum())

    def zoomed(self, most: Mapping[str, float], close: bool = False) -> ScaledGraph | None:
        """With finer scales for totals up to `most`. None if there are no finer ones.

        Edges far beyond `most` stay beyond it, or `close`.
        """
        zoomed = {name: self.metric(name).zoomed(total, close) for name, total in most.items()}
        finer = {name: new for name, new in zoomed.items() if new.unit < self.metric(name).unit}
        return ScaledGraph.build(self.parts, {**self.metrics, **finer}) if finer else None
