"""What `place` returns."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from typing import Any, overload

import numpy as np

from .._base.columns import read_only
from .._base.parts import Array
from .._base.threads import cached_property
from .._batch.result import Batch
from .._errors import InputError, NoPathError
from .._network import Network
from .._queries.solve import solve
from .._results import Path, html_table, show_number
from .problem import NO_PATH, PLACED, STATUSES, Routing
from .volumes import Volumes

_WHY = {
    "no room": "each path within its limits has a link that other demands have filled",
    "too large": "each path within its limits has a link that is too small even for it alone",
    "time limit": "time ran out before it had a path",
    "memory limit": "memory ran out before it had a path",
    "interrupted": "the search was interrupted before it had a path",
}


class Plan(Sequence["Path | None"]):
    """One path for each placed demand, within every capacity. `place` makes it.

    `plan[i]` is the `Path` of demand i, or None if it is rejected. That path's `optimal` and
    `lower_bound` compare it with the cheapest that the demand could have if links had no capacity.
    Arrays are read-only, and in the order of the demands or of the edges.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.Network.from_edges([("a", "b", 1, 1), ("a", "b", 3, 1)], bandwidth=[10, 10])
        >>> plan = bp.place(net, "a", "b", [8, 7, 4])
        >>> plan
        <Plan: 2 of 3 demands placed; 4 of 19 rejected (optimal); cost 29; peak utilization 80%>
        >>> plan[1].edges, plan[2]
        ((1,), None)
        >>> plan.utilization.tolist()
        [0.8, 0.7]
    """

    __module__ = "boundpath"

    def __init__(
        self,
        paths: Batch,
        routing: Routing,
        volumes: Volumes,
        capacities: Array,
        facts: Mapping[str, Any],
    ) -> None:
        """`facts` has the `bound` in units, what `stopped` the search, and the call's `limits`,
        `cost` and `delay`."""
        self._paths, self._routing, self._volumes = paths, routing, volumes
        self._capacities, self._facts = capacities, facts

    @property
    def placed(self) -> Array:
        """Whether each demand has a path."""
        return self._paths.found

    @property
    def status(self) -> Array:
        """For each demand "placed", or why it is rejected.

        "no path" means that none meets its limits, and "too large" that none of those is wide
        enough for it alone. "no room" means that other demands fill them. "time limit", "memory
        limit" and "interrupted" mean that the search ended before it knew. See also `why`.
        """
        return read_only(np.array(STATUSES, dtype=object)[self._routing.status])

    @property
    def volumes(self) -> Array:
        """The volume of each demand."""
        return read_only(self._volumes.values)

    @property
    def total(self) -> float:
        """The volume of all the demands."""
        return self._volumes.total()

    @property
    def rejected(self) -> float:
        """The volume of the demands that have no path."""
        return self._volumes.total(~self.placed)

    @property
    def rejected_bound(self) -> float:
        """No placement rejects less volume."""
        return self._volumes.value(self._facts["bound"])

    @property
    def gap(self) -> float:
        """The most by which `rejected` may exceed the least possible, as a share of `total`."""
        excess: int = self._rejected_units - self._facts["bound"]
        return excess / max(int(self._volumes.units.sum()), 1)

    @property
    def optimal(self) -> bool:
        """Whether it is proven that no placement rejects less. It says nothing of the cost."""
        return self.gap == 0

    @property
    def stopped(self) -> str | None:
        """What cut the search short: "time limit", "memory limit", "interrupted" or None."""
        stopped: str | None = self._facts["stopped"]
        return stopped

    @cached_property
    def cost(self) -> float:
        """The sum of volume times cost, over the placed demands."""
        volumes, costs = self.volumes[self.placed].tolist(), self._paths.cost[self.placed].tolist()
        if self._network._scaled.metric("cost").integer and isinstance(self.total, int):
            return sum(map(operator.mul, volumes, map(int, costs)))  # type: ignore[no-any-return]
        return math.fsum(map(operator.mul, volumes, costs))

    @cached_property
    def load(self) -> Array:
        """The volume on each edge, or on its fuller direction if it is undirected."""
        loads = list(map(self._volumes.value, self._edge_loads.tolist()))
        return read_only(np.array(loads, self.volumes.dtype))

    @cached_property
    def utilization(self) -> Array:
        """Each edge's `load` over its capacity, from 0 to 1."""
        return read_only(self._volumes.share_of(self._edge_loads, self._capacities))

    def why(self, demand: int) -> str:
        """A sentence that says why a demand is rejected, or that it is placed.

        Args:
            demand: Its position among the demands.

        Returns:
            The sentence. Where no path meets the limits, it names the limit that is to blame.

        Raises:
            IndexError: There is no such demand.

        Examples:
            >>> import boundpath as bp
            >>> net = bp.Network.from_edges([("a", "b", 1, 9)], bandwidth=[10])
            >>> print(bp.place(net, "a", "b", [11]).why(0))
            demand 0, of volume 11, is rejected: each path within its limits has a link that is too
            small even for it alone
        """
        if not -len(self) <= operator.index(demand) < len(self):
            raise IndexError(f"there is no demand {demand} among {len(self)}")
        at, queries = operator.index(demand) % len(self), self._paths._queries
        status, (volume,) = self._routing.status[at], self.volumes[at : at + 1].tolist()
        start = f"demand {at}, of volume {show_number(volume)}, is"
        if status == PLACED:
            return f"{start} placed"
        cause = _WHY.get(STATUSES[status], "it has no path")
        if status == NO_PATH:
            ends = self._network._index.names_of(
                [int(queries.sources[at]), int(queries.targets[at])]
            )
            (bound,) = queries.max_delay[at : at + 1].tolist()
            try:
                solve(self._network, ends[0], ends[1], bound, limits=self._facts["limits"])
            except NoPathError as error:
                cause = str(error)
        return f"{start} rejected: {cause}"

    def to_pandas(self, paths: bool = False) -> Any:
        """The plan as a table. It needs the `pandas` extra.

        Args:
            paths: Whether to add each path's `nodes` and `edges`.

        Returns:
            A data frame with a row for each demand.

        Examples:
            >>> import boundpath as bp
            >>> net = bp.Network.from_edges([("a", "b", 1, 9)], bandwidth=[10])
            >>> bp.place(net, "a", "b", [8, 7]).to_pandas()[["volume", "status"]]
               volume   status
            0       8   placed
            1       7  no room
        """
        frame = self._paths.to_pandas(paths).rename(columns={"found": "placed"})
        frame.insert(2, "volume", self.volumes)
        return frame.drop(columns=["lower_bound", "optimal"]).assign(status=self.status)

    @property
    def _network(self) -> Network:
        return self._paths._network

    @cached_property
    def _rejected_units(self) -> int:
        return int(self._volumes.units[~self.placed].sum())

    @cached_property
    def _link_loads(self) -> Array:
        count = self._network.edge_count * (1 if self._network.directed else 2)
        return self._routing.loads(self._volumes.units, count)

    @property
    def _edge_loads(self) -> Array:
        loads = self._link_loads
        return loads if self._network.directed else np.maximum(loads[::2], loads[1::2])

    def __len__(self) -> int:
        return len(self._paths)

    @overload
    def __getitem__(self, position: int) -> Path | None: ...
    @overload
    def __getitem__(self, position: slice) -> list[Path | None]: ...
    def __getitem__(self, position: int | slice) -> Path | list[Path | None] | None:
        return self._paths[position]

    def __getstate__(self) -> tuple[Any, ...]:
        """A version, and then plain data, so that a stored pickle names nothing private."""
        # A function that gave the weights may not pickle, and the weights themselves are kept.
        facts = {name: None if callable(fact) else fact for name, fact in self._facts.items()}
        return 1, self._paths, vars(self._routing), vars(self._volumes), self._capacities, facts

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != 1:
            raise InputError(f"this plan was pickled by a newer boundpath, in version {state[0]}")
        _, self._paths, routing, volumes, self._capacities, self._facts = state
        self._routing, self._volumes = Routing(**routing), Volumes(**volumes)

    def _summary(self) -> list[tuple[str, str]]:
        proof = (
            "optimal" if self.optimal else f"at least {show_volume(self.rejected_bound)} must be"
        )
        return [
            ("demands placed", f"{int(self.placed.sum()):,} of {len(self):,}"),
            (
                "volume rejected",
                f"{show_volume(self.rejected)} of {show_volume(self.total)} ({proof})",
            ),
            ("cost", show_volume(self.cost)),
            ("peak utilization", percent(self.utilization.max(initial=0))),
        ]

    def __repr__(self) -> str:
        placed, rejected, cost, peak = (text for _, text in self._summary())
        rejected = rejected.replace(" (", " rejected (")
        return f"<Plan: {placed} demands placed; {rejected}; cost {cost}; peak utilization {peak}>"

    def _repr_html_(self) -> str:
        return html_table(self._summary())


def show_volume(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.12g}"


def percent(share: float) -> str:
    return f"{100 * share:.1f}".removesuffix(".0") + "%"
