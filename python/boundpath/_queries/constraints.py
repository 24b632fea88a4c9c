"""What a query asks for: parsed once, and converted to the core's units in one place."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from .. import _native
from .._base.budget import Allowance
from .._base.checks import flag, non_negative, positive_count
from .._base.parts import Array
from .._data.bounds import bound_on, ends_in_unit_of, in_unit_of
from .._errors import InputError
from .._network import Network
from .._network.metric import PRECISION
from .._network.scaled_graph import ScaledGraph
from .headroom import with_headroom
from .ranges import least_and_most, least_units, lower_limit
from .windows import Windows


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
        if scaled.metrics["cost"].signed is not None and not scaled.negative_cycles:
            # A share of the shifted cost says nothing of the true one.
            return 1e300 if self.gap == math.inf else 0.0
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
    lower_limits: Sequence[tuple[int, int]] = ()
    """Each is a position in `resources`, and the least that its total may be."""
    min_delay: int = 0
    via: Sequence[int] = ()
    revisit: bool = False
    windows: tuple[Array, Array, Array] | None = None
    """Nodes in rising order, and when each opens and closes."""


class Constraints(NamedTuple):
    """Checked against one network, in the user's units. Each field is named after its argument.

    Every solver honours `max_delay`. Any other field is None unless the caller asked for it, and
    then only a solver that declares its name is chosen.
    """

    max_delay: float = math.inf
    limits: Mapping[str, float] | None = None
    """The resource constraints: an upper bound for each of some metrics other than the delay."""
    min_delay: float | None = None
    lower_limits: Mapping[str, float] | None = None
    """The least of some of the metrics in `limits`, which gave them as pairs."""
    via: tuple[int, ...] | None = None
    """The indices of the waypoints, in order."""
    revisit: bool | None = None
    """True if a node may recur in different legs, of which there are then several."""
    windows: Windows | None = None
    negative_cycles: bool | None = None
    """Not asked for, but true of the network: see `ScaledGraph.negative_cycles`."""

    @classmethod
    def parse(
        cls,
        network: Network,
        max_delay: Any = None,
        limits: Any = None,
        min_delay: Any = None,
        via: Any = None,
        revisit: Any = False,
        windows: Any = None,
    ) -> Constraints:
        parts = network._parts
        max_delay = (
            math.inf if max_delay is None else bound_on(parts, "delay", max_delay, "max_delay")
        )
        cycles = network._scaled.negative_cycles or None
        if limits is min_delay is via is windows is cycles is None and revisit is False:
            return cls(max_delay)
        min_delay = in_unit_of(parts, "delay", min_delay, "min_delay")
        min_delay = 0 if min_delay is None else lower_limit(min_delay, "min_delay")
        if limits is via is windows is None and revisit is False:
            return cls(max_delay, min_delay=min_delay or None, negative_cycles=cycles)
        ranges = _ranges(network, {} if limits is None else limits)
        least, most = ranges.pop("delay", (0, math.inf))
        via = None if via is None else _waypoints(network, via)
        return cls(
            max_delay=min(max_delay, most),
            limits={name: most for name, (_, most) in ranges.items()} or None,
            min_delay=max(min_delay, least) or None,
            lower_limits={name: least for name, (least, _) in ranges.items() if least} or None,
            via=via or None,
            revisit=True if flag(revisit, "revisit") and via else None,
            windows=None if windows is None else Windows.parse(network, windows),
            negative_cycles=cycles,
        )

    @property
    def upper_bounds(self) -> dict[str, float]:
        """By the name of the metric, "delay" first. A path reports its total of each."""
        return {"delay": self.max_delay, **(self.limits or {})}

    @property
    def lower_bounds(self) -> dict[str, float]:
        """Those above zero, by the name of the metric."""
        return {
            **({"delay": self.min_delay} if self.min_delay else {}),
            **(self.lower_limits or {}),
        }

    @property
    def is_general(self) -> bool:
        """Whether it asks for more than upper limits."""
        return bool(self.min_delay or self.lower_limits or self.via or self.windows)

    @property
    def legs(self) -> int:
        """How often a path may take one edge."""
        return len(self.via or ()) + 1 if self.revisit else 1

    def fitted(self, scaled: ScaledGraph, horizon: float = math.inf) -> ScaledGraph:
        """The graph to give `in_units`: this one, unless walks or windows need other scales."""
        if self.revisit or self.negative_cycles:
            scaled = with_headroom(scaled, self.upper_bounds, self.legs)
        return scaled if self.windows is None else self.windows.fitted(scaled, self.legs, horizon)

    def in_units(
        self, scaled: ScaledGraph, ends: tuple[int, int], options: Options, allowance: Allowance
    ) -> Instance:
        delay = scaled.metrics["delay"]
        query = ends[0], ends[1], delay.bound(self.max_delay)
        resources = []
        for name, limit in self.limits.items() if self.limits else ():
            resources.append((scaled.metric(name).units, scaled.metric(name).bound(limit)))
        gap = options.gap_for(scaled) if options.gap else 0.0
        plain = scaled, options, allowance, scaled.graph, gap, query, resources
        if not (self.min_delay or self.lower_limits or self.via or self.windows):
            return Instance(*plain)
        most_edges, lower_limits = self.legs * len(scaled.parts.nodes), []
        for name, limit in self.lower_limits.items() if self.lower_limits else ():
            at = list(self.limits or ()).index(name)
            lower_limits.append((at, least_units(scaled.metric(name), limit, most_edges)))
        return Instance(
            *plain,
            lower_limits=lower_limits,
            min_delay=least_units(delay, self.min_delay, most_edges) if self.min_delay else 0,
            via=self.via or (),
            revisit=bool(self.revisit),
            windows=None if self.windows is None else self.windows.in_units(delay),
        )


def _ranges(network: Network, limits: Any) -> dict[str, tuple[float, float]]:
    if not isinstance(limits, Mapping):
        raise InputError(f'limits must be a mapping such as {{"hops": 8}}, not {limits!r}')
    ranges = {}
    for name, at in limits.items():
        what = f"the limit on {name}"
        ranges[name] = least_and_most(ends_in_unit_of(network._parts, name, at, what), what)
    for name in ranges:
        network._scaled.metric(name)  # Refuses one that is unknown or has a bad value.
    return ranges


def _waypoints(network: Network, via: Any) -> tuple[int, ...]:
    if isinstance(via, Set | Mapping):
        raise InputError(f"via must list its nodes in order, which a {type(via).__name__} does not")
    if isinstance(via, str | bytes) or not np.iterable(via):
        raise InputError(f"via must be a list of nodes, such as [{via!r}], not {via!r}")
    return tuple(network._index.find_all(via, "via").tolist())
