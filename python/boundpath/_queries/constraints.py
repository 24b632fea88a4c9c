"""What a query asks for: parsed once, and converted to the core's units in one place."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from .. import _native
from .._base.budget import Allowance
from .._base.checks import non_negative, positive_count, upper_bound
from .._base.parts import Array
from .._errors import InputError
from .._network import Network
from .._network.metric import PRECISION
from .._network.scaled_graph import ScaledGraph


class Options(NamedTuple):
    """How to search. Each is checked, and None where the caller gave none."""

    k: int | None = None
    gap: float | None = None
    time_limit: float | None = None

    @classmethod
    def parse(cls, k: Any, gap: Any, time_limit: float | None) -> Options:
        if k is None and gap is None and time_limit is None:
            return _DEFAULTS
        k = None if k is None else positive_count(k, "k")
        return cls(k, None if gap is None else non_negative(gap, "gap"), time_limit)

    def gap_for(self, scaled: ScaledGraph) -> float:
        """The gap to prove in units, so that the caller's holds for the true costs."""
        margin = 0 if scaled.metrics["cost"].exact else 2 * PRECISION
        return max(min(self.gap or 0, 1e300) - margin, 0.0)


_DEFAULTS = Options()


class Instance(NamedTuple):
    """One query in the units of one scaled graph, as the core takes it."""

    scaled: ScaledGraph
    options: Options
    allowance: Allowance
    graph: _native.Graph
    gap: float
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

    def in_units(
        self, scaled: ScaledGraph, ends: tuple[int, int], options: Options, allowance: Allowance
    ) -> Instance:
        query = ends[0], ends[1], scaled.metrics["delay"].bound(self.max_delay)
        resources = []
        for name, limit in self.limits.items() if self.limits else ():
            resources.append((scaled.metric(name).units, scaled.metric(name).bound(limit)))
        gap = options.gap_for(scaled) if options.gap else 0.0
        return Instance(scaled, options, allowance, scaled.graph, gap, query, resources)
