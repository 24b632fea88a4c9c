"""What a path must meet: parsed once, and converted to the core's units in one place."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from .._base.checks import upper_bound
from .._base.parts import Array
from .._errors import InputError
from .._network import Network
from .._network.scaled_graph import ScaledGraph


class Instance(NamedTuple):
    """One query in the units of one scaled graph, as the core takes it."""

    scaled: ScaledGraph
    query: tuple[int, int, int]
    """The source, the target and the delay bound."""
    resources: list[tuple[Array, int]]
    """The weights and the bound of each resource constraint."""


class Constraints(NamedTuple):
    """Checked against one network, in the user's units. Each field is named after its argument.

    Every solver honours `max_delay`. Any other field is None unless the caller asked for it, and
    then only a solver that declares its name is chosen.
    """

    max_delay: float = math.inf
    limits: Mapping[str, float] | None = None
    """The resource constraints: an upper bound for each of some metrics other than the delay."""

    @classmethod
    def parse(cls, network: Network, max_delay: Any = None, limits: Any = None) -> Constraints:
        scaled = network._scaled
        max_delay = math.inf if max_delay is None else upper_bound(max_delay, "max_delay")
        if limits is not None:
            if not isinstance(limits, Mapping):
                raise InputError(f'limits must be a mapping such as {{"hops": 8}}, not {limits!r}')
            limits = {name: upper_bound(at, f"the limit on {name}") for name, at in limits.items()}
            max_delay = min(limits.pop("delay", math.inf), max_delay)
            for name in limits:
                scaled.metric(name)  # Refuses one that is unknown or has a bad value.
        return cls(max_delay, limits or None)

    @property
    def upper_bounds(self) -> dict[str, float]:
        """By the name of the metric, "delay" first. A path reports its total of each."""
        return {"delay": self.max_delay, **(self.limits or {})}

    def in_units(self, scaled: ScaledGraph, source: int, target: int) -> Instance:
        resources = []
        for name, limit in self.limits.items() if self.limits else ():
            metric = scaled.metric(name)
            resources.append((metric.units, metric.bound(limit)))
        max_delay = scaled.metrics["delay"].bound(self.max_delay)
        return Instance(scaled, (source, target, max_delay), resources)
