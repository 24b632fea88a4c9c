"""A network as the core sees it: the Rust graph, and the scale of each metric."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from .. import _native
from .._base.budget import Budget, threads_that_fit
from .._base.parts import Parts
from .._base.threads import cached_property
from .._errors import InputError
from .metric import COSTS_TOO_WIDE, NARROW_THEM, Metric, measure
from .signed import SignedMetric, measure_cost

Route = tuple[list[int], list[int], int, int]
"""Nodes, edges, cost and delay, as the core gives them."""

# In median edges. With a lower clip a penalty more often looks worth paying, and with a higher one
# the units are coarser.
_CLIP = 2**14


@dataclass(frozen=True, eq=False)
class ScaledGraph:
    parts: Parts
    graph: _native.Graph
    metrics: dict[str, Metric]
    """Those measured so far. Views of one network share it."""
    prepare_on_load: bool = False
    """For a network that is only to be sent to workers, which then build an index of its own."""

    @classmethod
    def measured(cls, parts: Parts) -> ScaledGraph | None:
        """Checks the cost and the delay. None unless `parts` have both."""
        metrics = {"cost": measure_cost(parts)} if "cost" in parts.columns else {}
        if "delay" in parts.columns:
            metrics["delay"] = measure(parts, "delay")
        if len(metrics) < 2:
            return None
        if isinstance(cost := metrics["cost"], SignedMetric):
            metrics["cost"] = cost.shifted(parts, metrics["delay"])
        return cls.build(parts, metrics)

    @classmethod
    def build(cls, parts: Parts, metrics: dict[str, Metric]) -> ScaledGraph:
        edges = parts.tails, parts.heads, metrics["cost"].units, metrics["delay"].units
        rounded = not metrics["cost"].exact
        graph = _native.Graph(len(parts.nodes), edges, parts.directed, rounded)
        return cls(parts, graph, metrics).filtered(parts)

    def narrowed(self, parts: Parts) -> ScaledGraph:
        """As `filtered`, for a filter that keeps less, and so may break every negative cycle."""
        cost = self.metrics["cost"]
        if isinstance(cost, SignedMetric) and cost.potentials is None:
            cost = cost.shifted(parts, self.metrics["delay"])
            if cost.potentials is not None:
                return ScaledGraph.build(parts, {**self.metrics, "cost": cost})
        return self.filtered(parts)

    def prepared(
        self, threads: int, budget: Budget
    ) -> tuple[ScaledGraph, Literal["time", "memory"] | None]:
        """With an index of its own if it can have one, and the limit that left it with none."""
        if self.graph.has_own_index or self.negative_cycles:
            return self, None
        graph, stopped = self.graph.prepared(budget.left(), threads_that_fit(threads))
        indexed = replace(self, graph=graph)
        if graph.is_prepared and (clipped := self.with_penalties_clipped):
            # Queries try that scale first, so it needs an index too.
            vars(indexed)["with_penalties_clipped"] = clipped.prepared(threads, budget)[0]
        return indexed, None if graph.is_prepared else stopped

    def rescaled(self, finer: Mapping[str, Metric]) -> ScaledGraph:
        """With some metrics on other scales."""
        metrics = {**self.metrics, **finer}
        if isinstance(cost := finer.get("cost"), SignedMetric):
            cyclic = self.negative_cycles
            cost = cost.unshifted() if cyclic else cost.shifted(self.parts, metrics["delay"])
            if cost.potentials is None and not cyclic:
                raise InputError(
                    f"{COSTS_TOO_WIDE} to tell whether a cycle is negative; {NARROW_THEM}"
                )
            metrics["cost"] = cost
        return ScaledGraph.build(self.parts, metrics)

    def filtered(self, parts: Parts) -> ScaledGraph:
        """For `parts`, which differ from these in their filter alone."""
        return ScaledGraph(
            parts, self.graph.filtered(parts.excluded_edges, parts.no_transit), self.metrics
        )

    @cached_property
    def exact(self) -> bool:
        """Whether the units of cost and delay lose nothing."""
        return self.metrics["cost"].exact and self.metrics["delay"].exact

    @cached_property
    def plain(self) -> bool:
        """Whether a route's units and edges are all that its `Path` needs."""
        unshifted = not isinstance(self.metrics["cost"], SignedMetric)
        return self.exact and unshifted and "key" not in self.parts.columns

    @cached_property
    def negative_cycles(self) -> bool:
        """Whether the Rust graph's costs are not the true ones, which are `metric("cost").signed`.

        That is so with a negative cycle, and where shifted integers would overflow. A solver that
        reads the signed units adds `signed.BIAS` to the costs and the bound of its answer.
        """
        cost = self.metrics["cost"]
        return isinstance(cost, SignedMetric) and cost.potentials is None

    def metric(self, name: str) -> Metric:
        if name not in self.metrics:
            self.metrics[name] = measure(self.parts, name)
        return self.metrics[name]

    def units(self, name: str, edges: list[int]) -> int:
        """The sum over a path's edges, as the core counts it."""
        return int(self.metric(name).units[edges].sum())

    @cached_property
    def with_penalties_clipped(self) -> ScaledGraph | None:
        """For paths that avoid a few huge costs, if those have left the others too few units."""
        cost = self.metrics["cost"]
        if cost.signed is not None or not cost.is_coarse:
            return None
        return self.zoomed({"cost": cost.typical * _CLIP})

    def zoomed_metric(self, name: str, most: float, close: bool) -> Metric:
        """`Metric.zoomed`, in which the negative costs that the view hides take up no room."""
        metric, hidden = self.metric(name), self.parts.excluded_edges
        if isinstance(metric, SignedMetric) and hidden is not None:
            metric = metric.without(hidden)
        return metric.zoomed(most, close)

    def zoomed(self, most: Mapping[str, float], close: bool = False) -> ScaledGraph | None:
        """With finer scales for totals up to `most`. None if there are no finer ones.

        Edges far beyond `most` stay beyond it, or `close`.
        """
        zoomed = {name: self.zoomed_metric(name, total, close) for name, total in most.items()}
        finer = {name: new for name, new in zoomed.items() if new.unit < self.metric(name).unit}
        scaled = self.rescaled(finer) if finer else self
        # Shifting negative costs may have coarsened them again.
        gained = any(scaled.metric(name).unit < self.metric(name).unit for name in finer)
        return scaled if gained else None
