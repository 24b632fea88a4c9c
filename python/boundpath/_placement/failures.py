"""What each single failure does to a plan."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple, overload

import numpy as np

from .._base.budget import Budget, thread_count
from .._base.checks import non_negative, one_of
from .._base.parts import Array, Mask
from .._base.progress import reporter
from .._data.srlg import risk_groups
from .._errors import InputError, import_extra
from .._network import Network
from .._queries.constraints import Constraints
from .._queries.request import as_network
from .plan import Plan, percent, show_volume
from .problem import INTERRUPTED, PLACED, TIME_LIMIT, Problem
from .program import import_highs

KINDS = ("edge", "node", "srlg")
_ROWS_SHOWN = 10
_PROVEN = 1e-300
"""A gap that ends a search once the volume is proven least. No row reports a cost."""


class Failure(NamedTuple):
    """What one failure does to a plan: a row of `Failures`.

    Attributes:
        failed: The edge's position, the node, or the shared-risk group.
        hit: How many placed demands used it.
        volume_hit: Their volume.
        lost: The part of that volume which found no new path.
        lost_bound: No way of placing those demands again loses less.
        peak_utilization: That of the fullest link afterwards.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.Network.from_edges([("a", "b", 1, 1)], bandwidth=[10])
        >>> bp.failures(net, bp.place(net, "a", "b", 6))[0]
        Failure(failed=0, hit=1, volume_hit=6, lost=6, lost_bound=6, peak_utilization=0.0)
    """

    failed: Hashable
    hit: int
    volume_hit: float
    lost: float
    lost_bound: float
    peak_utilization: float


Failure.__module__ = "boundpath"


class Failures(Sequence[Failure]):
    """What `failures` returns: a sequence of `Failure`, which prints the worst ten as a table.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.Network.from_edges([("a", "b", 1, 1), ("a", "b", 3, 1)], bandwidth=[10, 5])
        >>> [row.lost for row in bp.failures(net, bp.place(net, "a", "b", [6, 4]))]
        [6, 0]
    """

    __module__ = "boundpath"

    def __init__(self, rows: list[Failure], kind: str, ends: list[tuple[Any, Any]] | None) -> None:
        """`ends` are those of each row's edge."""
        self._rows, self._kind, self._ends = rows, kind, ends

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, position: int) -> Failure: ...
    @overload
    def __getitem__(self, position: slice) -> list[Failure]: ...
    def __getitem__(self, position: int | slice) -> Failure | list[Failure]:
        return self._rows[position]

    def to_pandas(self) -> Any:
        """A data frame with a row for each failure. Edges have their `source` and `target` too.

        Examples:
            >>> import boundpath as bp
            >>> net = bp.Network.from_edges([("a", "b", 1, 1)], bandwidth=[10])
            >>> bp.failures(net, bp.place(net, "a", "b", 6)).to_pandas()[["source", "lost"]]
              source  lost
            0      a     6
        """
        names, rows = self._records()
        return import_extra("pandas", "pandas").DataFrame(rows, columns=names)

    def _records(self) -> tuple[list[str], list[tuple[Any, ...]]]:
        names, ends = list(Failure._fields), self._ends or [()] * len(self)
        names[1:1] = [] if self._ends is None else ["source", "target"]
        return names, [(row[0], *pair, *row[1:]) for row, pair in zip(self, ends, strict=True)]

    def _table(self, most: int) -> list[list[str]]:
        """The header and the worst rows, as text."""
        worst = sorted(range(len(self)), key=lambda at: (-self[at].lost, -self[at].volume_hit))
        table = [[self._kind, "hit", "volume hit", "lost", "peak utilization"]]
        for at in worst[:most]:
            row = self[at]
            name = f"{row.failed}" + (" ({}, {})".format(*self._ends[at]) if self._ends else "")
            amounts = map(show_volume, (row.hit, row.volume_hit, row.lost))
            table.append([name, *amounts, percent(row.peak_utilization)])
        return table

    def _verdict(self) -> str:
        return f"{sum(row.lost > 0 for row in self):,} of {len(self):,} failures lose volume"

    def __repr__(self) -> str:
        table = self._table(_ROWS_SHOWN)
        first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
        lines = [
            "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in table
        ]
        return "\n".join([*lines, *["..."] * (len(self) > _ROWS_SHOWN), self._verdict()])


def failures(
    network: Network | Any,
    plan: Plan,
    fail: str = "edge",
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[int, int], object] = False,
) -> Failures:
    """Fail each edge, node or shared-risk group alone, and place the demands that it hits again.

    The demands that a failure does not touch stay where they are. The others share what is left,
    within their own limits, as in `place`. They may fill a link beyond the plan's
    `max_utilization`. Those that the plan rejected stay out.

    Args:
        network: The plan's network, or a view of it that keeps the plan's paths.
        plan: What `place` returned.
        fail: "edge", "node" or "srlg". A node takes with it the demands that start or end there.
        gap: As in `place`, as a share of the volume that each failure hits.
        time_limit: Seconds, for all the failures together.
        memory_limit: Bytes.
        threads: By default, one for each core that the process may use.
        progress: True draws a bar. A function is called with the failures done and their total.

    Returns:
        `Failures`, with a row for each edge, node or group, in the network's order.

    Raises:
        InputError: The plan is not valid in this network, or there are no groups to fail.
        LimitError: Time or memory ran out. A table is always complete.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.Network.from_edges([("a", "b", 1, 1), ("a", "b", 3, 1)], bandwidth=[10, 5])
        >>> bp.failures(net, bp.place(net, "a", "b", [6, 4]))
        edge      hit  volume hit  lost  peak utilization
        0 (a, b)    2          10     6               80%
        1 (a, b)    0           0     0              100%
        1 of 2 failures lose volume
    """
    budget, kind = Budget(time_limit, memory_limit), one_of(fail, KINDS, "fail")
    gap = (gap is not None and non_negative(gap, "gap")) or _PROVEN
    if not isinstance(plan, Plan):
        raise InputError(f"plan must be what place returned, not {type(plan).__name__}")
    rerouting = _Rerouting(network_of(network, plan), plan, gap, budget, thread_count(threads))
    import_highs()
    network, rows = rerouting.network, []
    cases = list(_cases(network, kind, budget))
    with reporter(progress, "failures") as report:
        for failed, edges, node in cases:
            if not budget.left().seconds:
                raise budget.error("time", "every failure was tried")
            rows.append(rerouting.after(failed, edges, node))
            if report:
                report(len(rows), len(cases))
    if kind != "edge":
        return Failures(rows, kind, None)
    tails, heads = (ends[network.open_edges].tolist() for ends in (network.tails, network.heads))
    return Failures(rows, kind, list(zip(tails, heads, strict=True)))


def network_of(given: Any, plan: Plan) -> Network:
    """What the caller gave, under the plan's weights, if the plan is valid in it."""
    network, own = as_network(given, plan._facts["cost"], plan._facts["delay"]), plan._network
    names = {"cost", "delay", *(plan._facts["limits"] or ())}
    if not (
        network.directed == own.directed
        and tuple(network.nodes) == tuple(own.nodes)
        and np.array_equal(network._parts.tails, own._parts.tails)
        and np.array_equal(network._parts.heads, own._parts.heads)
        and all(np.array_equal(network[name], own[name]) for name in names)
    ):
        raise InputError("the plan was made for another network: its edges or weights differ")
    if not network.open_edges[plan._routing.edges(network)].all():
        raise InputError("the plan uses edges that this view leaves out; place the demands on it")
    return network


def _cases(
    network: Network, kind: str, budget: Budget
) -> Iterator[tuple[Hashable, Array, int | None]]:
    """What fails, the edges that go down, and the node that does."""
    parts = network._parts
    if kind == "edge":
        for edge in np.flatnonzero(network.open_edges).tolist():
            yield edge, np.array([edge]), None
    elif kind == "node":
        ends = np.concatenate([parts.tails, parts.heads])
        for node, sides in enumerate(_grouped(ends, network.node_count)):
            if parts.excluded_nodes is None or not parts.excluded_nodes[node]:
                yield network.nodes[node], sides % max(network.edge_count, 1), node
    else:
        groups = risk_groups(parts, budget)
        members = _grouped(groups.groups, len(groups.numbers))
        for name, number in groups.numbers.items():
            yield name, groups.edges[members[number]], None


def _grouped(keys: Array, count: int) -> list[Array]:
    """The positions that hold each key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.searchsorted(keys[order], np.arange(1, count)))[:count]


class _Rerouting:
    def __init__(self, network: Network, plan: Plan, gap: float, budget: Budget, threads: int):
        self.network, self._plan, self._effort = network, plan, (gap, budget, threads)
        self._edges, self._owners = plan._routing.edges(network), plan._routing.owners
        self._constraints = Constraints.parse(network, None, plan._facts["limits"])
        volumes, ways = plan._volumes, 1 if network.directed else 2
        self._capacities = np.repeat(volumes.in_units(plan._capacities), ways)
        self._true_capacities = np.repeat(plan._capacities, ways)
        self._rough_capacities = self._true_capacities.astype(np.float64)

    def after(self, failed: Hashable, edges: Array, node: int | None) -> Failure:
        plan, volumes, queries = self._plan, self._plan._volumes, self._plan._paths._queries
        down: Mask = np.zeros(self.network.edge_count, bool)
        down[edges] = True
        hit = np.zeros(len(plan), bool)
        hit[self._owners[down[self._edges]]] = True
        cut_off = plan.placed & ((queries.sources == node) | (queries.targets == node))
        hit |= cut_off
        loads = plan._link_loads.copy()
        leaving = hit[self._owners]
        np.subtract.at(loads, plan._routing.links[leaving], volumes.units[self._owners[leaving]])
        lost, bound = cut_off.copy(), max(int(volumes.units[cut_off].sum()) - volumes.slack, 0)
        if len(again := np.flatnonzero(hit & ~cut_off)):
            units, room = volumes.units[again], self._capacities - loads
            # The volumes that stay are rounded up too, so the bound allows for all the slack.
            asked = self.network.where(~down), queries.take(again), self._constraints
            solution = Problem(*asked, units, room, volumes.slack).solve(*self._effort)
            if solution.stopped == INTERRUPTED:
                raise KeyboardInterrupt
            if solution.stopped is not None:
                resource: Any = "time" if solution.stopped == TIME_LIMIT else "memory"
                raise self._effort[1].error(resource, "every failure was tried")
            loads += solution.routing.loads(units, len(loads))
            lost[again] = solution.routing.status != PLACED
            bound += solution.bound
        amounts = volumes.total(hit), volumes.total(lost), volumes.value(bound)
        return Failure(failed, int(hit.sum()), *amounts, self._peak(loads))

    def _peak(self, loads: Array) -> float:
        """Floats find the fullest link, and its share is worked out exactly."""
        used = np.flatnonzero(loads > 0)
        if not len(used):
            return 0.0
        rough = np.log(loads[used].astype(np.float64)) - np.log(self._rough_capacities[used])
        fullest = used[[np.argmax(rough)]]
        return float(
            self._plan._volumes.share_of(loads[fullest], self._true_capacities[fullest])[0]
        )
