"""Which waypoint, window or lower limit is to blame for there being no path.

Constraints are dropped one at a time, and each stays dropped if there is still no path. What is
left is a conflict from which nothing can be spared: the deletion filter of Chinneck and Dravnieks
(1991). Each trial is a hard query of its own, so when time is up the rest are kept untried.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .._errors import BoundpathError
from .._network import Network
from .._network.scaled_graph import Route
from .._results import show_number
from .constraints import Constraints, Options
from .request import Request
from .windows import Windows

T = TypeVar("T")

# The trials may take this share of the time that the query took, or these seconds if that is more.
_SHARE_OF_THE_QUERY = 1.0
_SECONDS = 0.5
_MOST_NAMED = 5
# Each window may take a trial over all edges. Beyond this product, time would run out for nothing.
_MOST_WINDOWS_TIMES_EDGES = 5e7


class Conflict:
    """The fewest constraints of a query without a path that still leave none."""

    def __init__(self, request: Request, least_delay: float, fastest: Route) -> None:
        seconds = max(_SECONDS, _SHARE_OF_THE_QUERY * request.budget.elapsed)
        budget, options = request.budget.at_most(seconds), Options(gap=math.inf)
        self._request = replace(request, method="exact", options=options, budget=budget)
        self.kept = request.constraints
        self._tried: list[tuple[Constraints, tuple[Route | None, bool]]] = []
        self._suspects: list[int] = []
        asked = self.kept
        if least_delay <= asked.max_delay:
            plain = Constraints(asked.max_delay, negative_cycles=asked.negative_cycles)
            self._tried.append((plain, (fastest, False)))
        self._drop(min_delay=None, lower_limits=None, via=None, revisit=None, windows=None)
        self._drop(max_delay=math.inf, limits=_unlimited(asked, *asked.limits or ()))
        self._drop(windows=None)
        self._drop(via=None, revisit=None)
        self._drop(min_delay=None)
        for name in self.kept.lower_limits or ():
            others = {one: at for one, at in (self.kept.lower_limits or {}).items() if one != name}
            self._drop(lower_limits=others or None)
        self._drop(max_delay=math.inf)
        for name in asked.limits or ():
            self._drop(limits=_unlimited(self.kept, name))
        if via := self.kept.via:
            self._thin_out(via, lambda fewer: self._drop(via=tuple(fewer)))
        if (windows := self.kept.windows) is not None:
            self._thin_out_windows(windows)

    @property
    def is_plain(self) -> bool:
        """Whether upper limits alone are to blame."""
        return not self.kept.is_general

    def _trial(self, constraints: Constraints) -> tuple[Route | None, bool]:
        """A path if one was found, and whether it is proven that there is none."""
        known = next((outcome for tried, outcome in self._tried if tried == constraints), None)
        if known is None:
            self._tried.append((constraints, known := self._search(constraints)))
        return known

    def _search(self, constraints: Constraints) -> tuple[Route | None, bool]:
        request = replace(self._request, constraints=constraints)
        try:
            if not request.budget.left().seconds:
                return None, False
            _, answer = request.solve()
        except BoundpathError:
            return None, False
        if not answer.routes:
            return None, not answer.stopped
        return answer.routes[0], False

    def _drop(self, **looser: object) -> bool:
        trial = self.kept._replace(**looser)  # type: ignore[arg-type]
        if dropped := trial != self.kept and self._trial(trial)[1]:
            self.kept = trial
        return dropped

    def _thin_out_windows(self, windows: Windows) -> None:
        network = self._request.network
        most = _MOST_WINDOWS_TIMES_EDGES / max(network.edge_count, 1)
        if len(windows.nodes) > most and (path := self._trial(self.kept._replace(windows=None))[0]):
            suspects = _in_the_way(windows, network, path)
            if not (suspects and self._drop(windows=windows.only(sorted(suspects)))):
                self._suspects = suspects
                return
            windows = self.kept.windows or windows
        self._thin_out(range(len(windows.nodes)), lambda at: self._drop(windows=windows.only(at)))

    def _thin_out(self, items: Sequence[T], suffices: Callable[[list[T]], bool]) -> None:
        """Drops runs of `items`, long ones first, while the others suffice to leave no path."""
        left, run = list(items), len(items)
        while run > 1:
            run, at = (min(run, len(left)) + 1) // 2, 0
            while at < len(left) and self._request.budget.left().seconds:
                others = left[:at] + left[at + run :]
                if others and suffices(others):
                    left = others
                else:
                    at += run

    def __str__(self) -> str:
        *others, last = causes = list(self._causes())
        if len(causes) > 1:
            return f"{', '.join(others)} and {last} cannot be met together{self._hint()}"
        return f"{last} cannot be met{self._hint()}"

    def _causes(self) -> Iterator[str]:
        kept, names_of = self.kept, self._request.network._index.names_of
        if kept.via:
            nodes = list(map(repr, names_of(kept.via)))
            yield f"the waypoint {nodes[0]}" if len(nodes) == 1 else f"the waypoints {_some(nodes)}"
        if kept.windows is not None:
            count = len(kept.windows.nodes)
            first = dict.fromkeys([*self._suspects, *range(min(count, _MOST_NAMED))])
            named = kept.windows.only(list(first)[:_MOST_NAMED])
            yield _named_windows(named, names_of(named.nodes.tolist()), count)
        for name, least in kept.lower_bounds.items():
            what = "min_delay" if name == "delay" else f"the lower limit on {name}"
            yield f"{what} of {show_number(least)}"
        for name, most in kept.upper_bounds.items():
            if most < math.inf:
                what = "max_delay" if name == "delay" else f"the limit on {name}"
                yield f"{what} of {show_number(most)}"

    def _hint(self) -> str:
        kept, network = self.kept, self._request.network
        parts = network._parts
        for node in kept.via or ():
            (name,) = network._index.names_of([node])
            is_inner = node not in self._request.ends
            if is_inner and parts.no_transit is not None and parts.no_transit[node]:
                return f", since no path may pass through {name!r}"
            if parts.excluded_nodes is not None and parts.excluded_nodes[node]:
                return f", since the view's filter excludes {name!r}"
        if kept.via and not kept.revisit and self._trial(kept._replace(revisit=True))[0]:
            return " without visiting a node twice, which revisit=True allows"
        return ""


def _unlimited(constraints: Constraints, *names: str) -> dict[str, float] | None:
    """Its limits, with no upper one on `names`."""
    limits, least = constraints.limits or {}, constraints.lower_limits or {}
    kept = {name: most for name, most in limits.items() if name not in names or name in least}
    return {name: math.inf if name in names else most for name, most in kept.items()} or None


def _in_the_way(windows: Windows, network: Network, path: Route) -> list[int]:
    """The positions of the windows that `path` is late for, and then of those where it waits."""
    steps, places = windows.at(path[0])
    delays = network._scaled.metric("delay").values[list(path[1])]
    unhindered, waited = np.cumsum([0.0, *delays])[steps], 0.0
    late, early = [], []
    for time, at in zip(unhindered.tolist(), places.tolist(), strict=True):
        if time + waited < windows.opens[at]:
            waited = windows.opens[at] - time
            early.append(at)
        elif time + waited > windows.closes[at]:
            late.append(at)
    return list(dict.fromkeys(late + early[::-1]))


def _named_windows(windows: Windows, nodes: Sequence[object], count: int) -> str:
    columns = windows.opens.tolist(), windows.closes.tolist()
    named = [
        f"{node!r} ({show_number(opens)} to {show_number(closes)})"
        for node, opens, closes in zip(nodes, *columns, strict=True)
    ]
    return f"the window{'s' * (count > 1)} of {_some(named, count)}"


def _some(texts: list[str], count: int | None = None) -> str:
    more = (count or len(texts)) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
