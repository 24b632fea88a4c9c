"""The answers to many queries, as arrays."""

from __future__ import annotations

import operator
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np

from .._base.columns import read_only
from .._base.parts import Array
from .._errors import InputError, import_extra
from .._network import Network
from .._queries.request import make_path, nodes_along
from .._queries.windows import Windows
from .._results import Path
from .local import Queries, Rows

_STATUSES = np.array(["no path", "time limit", "memory limit", "feasible", "optimal"], dtype=object)


class Batch(Sequence["Path | None"]):
    """What `solve_many` returns: a sequence of paths, and read-only arrays of their totals.

    Both are in the order of the queries. `batch[i]` builds the `Path` of query i, or is None if it
    has none. Slices, `len`, `index` and `count` work as on a tuple. After `paths=False`, asking for
    a path is an `InputError`.

    Totals are floats, and infinite where there is no path. Integers beyond 2**53 make an array of
    objects, so that none is rounded.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> batch = bp.solve_many(net, "a", "z", max_delay=[10, 5, 0])
        >>> batch.cost.tolist(), batch.status.tolist()
        ([2.0, 9.0, inf], ['optimal', 'optimal', 'no path'])
        >>> batch[1].nodes, batch[2]
        (('a', 'z'), None)
    """

    __module__ = "boundpath"

    def __init__(
        self,
        network: Network,
        queries: Queries,
        rows: Rows,
        limited: Collection[str] | None,
        seconds: float,
        windows: Windows | None = None,
    ) -> None:
        """`limited` names the metrics that a path totals, and is None if no paths were kept."""
        self._network, self._queries, self._rows = network, queries, rows
        self._limited, self._seconds, self._windows = limited, seconds, windows

    @property
    def found(self) -> Array:
        """Whether each query has a path."""
        return read_only(self._rows.found)

    @property
    def cost(self) -> Array:
        """The cost of each path."""
        return read_only(self._rows.cost)

    @property
    def delay(self) -> Array:
        """The delay of each path."""
        return read_only(self._rows.delay)

    @property
    def lower_bound(self) -> Array:
        """For each query, a cost that no path within its limits is below."""
        return read_only(self._rows.lower_bound)

    @property
    def optimal(self) -> Array:
        """Whether each query has a path that is proven cheapest."""
        return read_only(self._rows.optimal)

    @property
    def status(self) -> Array:
        """How each query ended.

        It is "optimal"; "feasible", for a path that is not proven cheapest; "no path"; or
        "time limit" or "memory limit", if that ran out before any path was known.
        """
        rows = self._rows
        return _STATUSES[np.where(rows.found, 3 + rows.optimal, rows.stopped)]

    def __len__(self) -> int:
        return len(self._queries)

    @overload
    def __getitem__(self, position: int) -> Path | None: ...
    @overload
    def __getitem__(self, position: slice) -> list[Path | None]: ...
    def __getitem__(self, position: int | slice) -> Path | list[Path | None] | None:
        if isinstance(position, slice):
            return [self[at] for at in range(len(self))[position]]
        rows, at = self._rows, range(len(self))[operator.index(position)]
        if not rows.found[at]:
            return None
        if self._limited is None:
            raise InputError("this batch was solved with paths=False, so it holds only totals")
        scaled, windows = self._network._scaled, self._windows
        scaled = scaled if windows is None else windows.fitted(scaled)
        edges = rows.edges[rows.starts[at] :][: rows.hops[at]].tolist()
        nodes = nodes_along(scaled.parts, int(self._queries.sources[at]), edges)
        cost, delay = (scaled.units(name, edges) for name in ("cost", "delay"))
        stats = {"labels": int(rows.labels[at]), "sweeps": 0, "seconds": self._seconds / len(self)}
        path = make_path(
            self._network, scaled, (nodes, edges, cost, delay), self._limited, cost, stats, windows
        )
        if rows.optimal[at]:
            return path
        return replace(path, lower_bound=type(path.cost)(rows.lower_bound[at]), optimal=False)

    def to_pandas(self, paths: bool = False) -> Any:
        """A data frame with a row for each query: its ends, its bound and the arrays of this batch.

        Integer totals are integers there, and missing where there is no path. `paths=True` adds the
        `nodes` and `edges`.

        Examples:
            >>> import boundpath as bp
            >>> batch = bp.solve_many(bp.Network.from_edges([("a", "z", 9, 1)]), "a", "z", [5, 0])
            >>> batch.to_pandas()[["max_delay", "cost", "status"]]
               max_delay  cost   status
            0          5     9  optimal
            1          0  <NA>  no path
        """
        pandas = import_extra("pandas", "pandas")
        names, queries = self._network._index.array, self._queries
        columns = {
            "source": names[queries.sources],
            "target": names[queries.targets],
            "max_delay": queries.max_delay,
            "found": self.found,
        }
        scaled = self._network._scaled
        scaled = scaled if self._windows is None else self._windows.fitted(scaled)
        for name, metric in (("cost", "cost"), ("delay", "delay"), ("lower_bound", "cost")):
            totals = getattr(self, name)
            missing = totals == np.inf
            if scaled.metric(metric).integer:
                columns[name] = pandas.arrays.IntegerArray(
                    np.where(missing, 0, totals).astype(np.int64), missing
                )
            else:
                columns[name] = np.where(missing, np.nan, totals)
        frame = pandas.DataFrame({**columns, "optimal": self.optimal, "status": self.status})
        if paths:
            found = list(self)
            frame["nodes"] = [path and path.nodes for path in found]
            frame["edges"] = [path and path.edges for path in found]
        return frame

    def __getstate__(self) -> tuple[Any, ...]:
        """A version, and then plain data, so that a stored pickle names nothing private."""
        queries = {
            name: array for name, array in vars(self._queries).items() if name != "min_delay"
        }
        state = self._network, queries, vars(self._rows), self._limited, self._seconds
        if (windows := self._windows) is None:
            return 1, *state
        return 2, *state, (windows.nodes, windows.opens, windows.closes)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] not in (1, 2):
            raise InputError(f"this batch was pickled by a newer boundpath, in version {state[0]}")
        _, self._network, queries, rows, self._limited, self._seconds = state[:6]
        self._windows = Windows(*state[6]) if state[0] == 2 else None
        self._queries, self._rows = Queries(**queries), Rows(**rows)

    def __repr__(self) -> str:
        return f"<Batch: {len(self):,} queries, {int(self.found.sum()):,} with a path>"
