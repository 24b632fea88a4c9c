"""Time windows: how they are given, the scale that they need, and the times along a path.

A path that waits goes on from the time at which a window opens. So those times are added to delays,
and must be whole units too. `Windows.fitted` refines the delay's scale until they are, or, for
floats that no scale holds, until rounding them down loses as little as it does for a delay.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _native
from .._base.checks import non_negative, upper_bound
from .._base.columns import as_column
from .._base.parts import Array, Parts
from .._base.threads import cached_property
from .._data.bounds import ends_in_unit_of
from .._errors import InputError
from .._network import Network
from .._network.metric import CLOSED, NO_BOUND, PRECISION, Metric
from .._network.scaled_graph import ScaledGraph
from .headroom import rescaled_once
from .ranges import is_pair

_FEW_PLACES = 6
# As for a typical edge: fine enough for PRECISION, and leaves the core bits for its multipliers.
_DIGITS_IN_A_TIME = 12
LATEST_OPENING = NO_BOUND // 4
"""In rounded units. A later opening is taken as this, which admits more paths and no fewer."""


@dataclass(frozen=True, eq=False)
class Windows:
    """In the user's units, and in the order of the nodes' indices."""

    nodes: Array
    opens: Array
    closes: Array

    @classmethod
    def parse(cls, network: Network, windows: Any) -> Windows:
        if not isinstance(windows, Mapping):
            raise InputError(
                f'windows must be a mapping such as {{"x": (10, 15)}}, not {windows!r}'
            )
        names = list(windows)
        nodes = network._index.find_all(names, "windows")
        opens, closes = _plain_times(list(windows.values())) or _checked_times(
            network._parts, windows
        )
        if opens.dtype == object:
            opens = opens.astype(np.float64)
        if (backwards := opens > closes).any():
            name = names[int(np.argmax(backwards))]
            raise InputError(f"the window of {name!r} closes before it opens: {windows[name]!r}")
        order = np.argsort(nodes)
        if (twice := np.diff(nodes[order]) == 0).any():
            raise InputError(f"node {names[order[int(np.argmax(twice))]]!r} has two windows")
        return cls(nodes[order], opens[order], closes[order])

    def at(self, nodes: Sequence[int]) -> tuple[Array, Array]:
        """Which of `nodes` have a window, and the positions of those windows."""
        places = np.searchsorted(self.nodes, np.array(nodes, dtype=self.nodes.dtype))
        steps = np.flatnonzero(places < len(self.nodes))
        steps = steps[self.nodes[places[steps]] == np.take(nodes, steps)]
        return steps, places[steps]

    def only(self, positions: Sequence[int]) -> Windows:
        return Windows(
            *(column[list(positions)] for column in (self.nodes, self.opens, self.closes))
        )

    def fitted(self, scaled: ScaledGraph, legs: int = 1, horizon: float = math.inf) -> ScaledGraph:
        """The graph on a scale that suits walks of so many `legs`, and times up to `horizon`."""
        delay, opens = scaled.metric("delay"), self.opens[self.opens > 0]
        if not len(opens):
            return scaled
        opens = np.minimum(opens, horizon) if horizon < opens.max() else opens
        places, latest = self._places, Fraction(opens.max().item())
        total = legs * delay.all_units * delay.unit + latest
        if delay.exact and places is not None and total / delay.unit < NO_BOUND - 1:
            if delay.unit == Fraction(1, 10**places):
                return scaled
            whole = opens if opens.dtype.kind == "i" else np.rint(opens * 10.0**places)
            common = Fraction(int(np.gcd.reduce(whole.astype(np.int64))), 10**places)
            if common % delay.unit == 0:
                return scaled
        room = math.floor(_log10(min(3 * LATEST_OPENING / total, LATEST_OPENING / latest)) - 1e-9)
        if exact := delay.exact and places is not None and max(places, delay.places) <= room:
            places = max(places or 0, delay.places)
        else:
            wanted = math.ceil(_DIGITS_IN_A_TIME - math.log10(opens.min()))
            places = min(max(wanted, delay.places), room)
            if not delay.exact and (delay.step, delay.places) == (1, places):
                return scaled
        scale = places, exact, len(scaled.parts.nodes)
        return rescaled_once(scaled, scale, lambda: {"delay": _on_scale(delay, *scale)})

    def in_units(self, delay: Metric) -> tuple[Array, Array, Array]:
        """The nodes, and when each opens and closes, on a scale that `fitted` gave."""
        return self.nodes, self._open_units(delay, self.opens), delay.bounds(self.closes)

    def arrivals(
        self, delay: Metric, nodes: Sequence[int], edges: Sequence[int]
    ) -> tuple[int | float, ...]:
        """The true time at each node of a path, after any wait."""
        steps, places = self.at(nodes)
        column = delay.units if delay.exact else delay.values
        opens = np.zeros(len(nodes), dtype=np.uint64 if delay.exact else np.float64)
        given = self.opens[places]
        opens[steps] = self._open_units(delay, given) if delay.exact else given
        times: list[Any] = []
        time: Any = 0
        for taken, opening in zip([0, *column[list(edges)].tolist()], opens.tolist(), strict=True):
            times.append(time := max(time + taken, opening))
        return tuple(map(delay.value if delay.exact else float, times))

    def missed(self, nodes: Sequence[int], arrivals: Sequence[float]) -> list[float]:
        """When each window closes that a path with rounded times is truly too late for."""
        steps, places = self.at(nodes)
        closes = self.closes[places]
        return list(closes[np.take(arrivals, steps) / (1 + PRECISION) > closes].tolist())

    @cached_property
    def _places(self) -> int | None:
        """The decimal places that write every opening time. None if a few do not."""
        if self.opens.dtype.kind == "i":
            return 0
        for places in range(_FEW_PLACES + 1):
            power = 10.0**places
            if self.opens.max(initial=0) >= 2**53 / power:
                break
            if np.array_equal(np.rint(self.opens * power) / power, self.opens):
                return places
        return None

    def _open_units(self, delay: Metric, opens: Array) -> Array:
        if delay.exact and self._places is not None:
            whole = opens if opens.dtype.kind == "i" else np.rint(opens * 10.0**self._places)
            up, down = (1 / (delay.unit * 10**self._places)).as_integer_ratio()
            if max(up, down) < NO_BOUND:
                return np.asarray(whole.astype(np.int64) // down * up, dtype=np.uint64)
        units: Array = np.minimum(
            replace(delay, slack=0.0).bounds(opens), np.uint64(LATEST_OPENING)
        )
        return units


def _plain_times(pairs: list[Any]) -> tuple[Array, Array] | None:
    """The two columns, at speed, if every window is a tuple or a list of two good numbers."""
    if (times := _native.window_times(pairs)) is None:
        return None
    opens, closes = times[::2], times[1::2]
    # Larger integers may have been rounded.
    good = (times >= 0).all() and (opens < 2**53).all() and (closes[closes < np.inf] < 2**53).all()
    return (opens, closes) if good else None


def _checked_times(parts: Parts, windows: Mapping[Any, Any]) -> tuple[Array, Array]:
    opens, closes = [], []
    for node, pair in windows.items():
        name = f"the window of {node!r}"
        if not is_pair(pair) or len(pair) != 2:
            raise InputError(f"{name} must be a pair (opens, closes), not {pair!r}")
        start, end = ends_in_unit_of(parts, "delay", pair, name)
        if start is not None and not non_negative(start, f"the start of {name}") < 1e300:
            raise InputError(f"{name} never opens: {pair!r}")
        opens.append(0 if start is None else start)
        closes.append(math.inf if end is None else upper_bound(end, f"the end of {name}"))
    return as_column(opens), as_column(closes)


def _log10(ratio: Fraction) -> float:
    return math.log10(ratio.numerator) - math.log10(ratio.denominator)


def _on_scale(delay: Metric, places: int, exact: bool, node_count: int) -> Metric:
    """With a unit of `10**-places`, and rounded down if that is coarser."""
    up, down = (delay.unit * Fraction(10) ** places).as_integer_ratio()
    closed = delay.units == CLOSED
    units = np.where(closed, np.uint64(0), delay.units)
    if down == 1 and up < NO_BOUND:
        units = units * np.uint64(up)
    else:
        units = (units.astype(object) * up // down).astype(np.uint64)
    units[closed] = CLOSED
    integer = delay.integer and exact and places == 0
    slack = 0.0 if integer else min((node_count + 8) * 2.0**-52, PRECISION / 2)
    values = delay.values if exact else delay.values.astype(np.float64, copy=False)
    return Metric(values, units, 1, places, exact, integer, slack)
