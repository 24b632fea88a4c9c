"""The network: nodes, edges and their attributes, ready for queries."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from .._base.attribute_array import AttributeArray, SecondsArray
from .._base.budget import Budget, thread_count
from .._base.checks import flag
from .._base.columns import read_only
from .._base.parts import Array, Mask, Parts, StoredQuery
from .._base.threads import cached_property
from .._data import filters
from .._data.conditions import attribute_values, having, with_affinity
from .._data.nearest import NearestNodes, checked_point
from .._data.percentages import with_unsure_units
from .._data.weights import missing_weights, unit_of
from .._errors import InputError
from .._interop.networkx_graphs import parts_to_networkx
from .._results import UNSURE, html_table
from .constructors import Constructors
from .contents import ROLES, facts, owned, same_edges, with_columns
from .scaled_graph import ScaledGraph


class Network(Constructors):
    """An immutable graph with a cost and a delay on each edge, safe to share between threads.

    Make one with a `from_` method, `read` or a generator. It holds a copy of its input. A node is
    any hashable value but None and NaN. An edge is its position in the input, from 0. Parallel
    edges and loops are ordinary.

    `net[name]` is one attribute of the edges, as a read-only array. `node in net` says whether a
    query would find the node, by its name or by a label that no other node has. Two networks are
    equal if they have the same nodes, edges, edge attributes and filter, in the same order.

    Some attributes have a meaning of their own.

    "cost", "delay"
        What queries minimise and bound.

    "hops"
        1 for each edge, on every network.

    "geo"
        As a `cost` or `delay`: milliseconds along the great circle, at 200 km each. The nodes need
        a longitude and a latitude.

    "loss"
        A probability from 0 to 1, so a path loses `1 - (1 - p1)(1 - p2)...`. So are "packet_loss",
        "loss_rate" and the like, unless they have a value above 1. "Loss (dB)" is summed.

        Under a name such as "Loss (%)", a bare 10 stays 10 and has the unit "%", while the cell
        `10%` is 0.1 and has the unit "fraction". A limit such as "19%" is right for both. Plain
        limits and totals are in the column's unit under its own name, and are probabilities under
        the name "loss". Numbers that were stored with no unit are percentages if any is above 1.
        Otherwise they are fractions, and a limit on them warns.

    "srlg" or "srlgs"
        An edge's shared-risk groups: one name or number, a collection, or text divided by `;`, `,`,
        a bar or line breaks. A space divides numbers and quoted names. Elsewhere it is part of a
        name, with a warning where that is in doubt. `N/A`, `NULL`, `None`, `-` and missing values
        are no group.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> net.nodes, net.tails.tolist(), net["delay"].tolist(), "z" in net
        (('a', 'b', 'z'), ['a', 'b', 'a'], [4, 4, 1], True)
    """

    __module__ = "boundpath"

    def to_networkx(self) -> Any:
        """A networkx graph of the nodes and edges that this network or view keeps.

        It is a multigraph if the edges have keys or run in parallel.

        Examples:
            >>> import boundpath as bp
            >>> bp.Network.from_edges([("a", "b", 1, 4)]).to_networkx()["a"]["b"]
            {'cost': 1, 'delay': 4}
        """
        return parts_to_networkx(self._parts)

    @property
    def _scaled(self) -> ScaledGraph:
        if self._built is None:
            if all(role in self._parts.columns for role in ROLES):
                ScaledGraph.measured(self._parts)  # Raises, and names the edge that lacks a weight.
            raise missing_weights(self._parts)
        return self._built

    @property
    def node_count(self) -> int:
        """The number of nodes. A view counts those of the network that it came from."""
        return len(self._parts.nodes)

    @property
    def edge_count(self) -> int:
        """The number of edges, of which an undirected one counts once. A view counts them all."""
        return len(self._parts.tails)

    @property
    def directed(self) -> bool:
        """Whether each edge goes one way."""
        return self._parts.directed

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The nodes, in order."""
        return self._index.sequence

    @cached_property
    def tails(self) -> Array:
        """The node at which each edge starts."""
        return read_only(self._index.array[self._parts.tails])

    @cached_property
    def heads(self) -> Array:
        """The node at which each edge ends."""
        return read_only(self._index.array[self._parts.heads])

    @property
    def attributes(self) -> tuple[str, ...]:
        """The names of the edges' attributes, each of which `network[name]` gives."""
        return tuple(self._parts.columns)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each attribute whose unit the input gave.

        It comes from a name such as "time (s)", from durations, which are counted in seconds, or
        from the source's own convention. A bound may then name a unit, as in `"5min"`. Bare
        numbers under a name that says percent have the unit "%", and cells such as `10%`, which
        is 0.1, have the unit "fraction".

        Examples:
            >>> import boundpath as bp
            >>> bp.Network.from_arrays(["a"], ["b"], [7], "time_s", time_s=[90]).units
            {'time_s': 's', 'delay': 's'}
        """
        return {name: unit for name, unit in self._parts.units.items() if unit != UNSURE}

    @property
    def open_edges(self) -> Mask:
        """For each edge, whether this view keeps it."""
        excluded = self._parts.excluded_edges
        return np.ones(self.edge_count, dtype=bool) if excluded is None else ~excluded

    @property
    def query(self) -> StoredQuery | None:
        """The `source`, `target`, `max_delay` and `limits` of a problem file, or None."""
        return self._parts.query

    def __getitem__(self, attribute: str) -> Array:
        """A read-only array with the attribute of each edge."""
        values = read_only(attribute_values(self._parts, attribute))
        if values.dtype != object and unit_of(self._parts, attribute) == "s":
            return values.view(SecondsArray)
        return values.view(AttributeArray) if values.dtype.kind == "f" else values

    def __contains__(self, node: object) -> bool:
        """Whether a query would find `node`."""
        return self._index.get(node) is not None

    def has(self, attribute: str, value: Any) -> Mask:
        """For each edge, whether its attribute is `value`, or a collection that holds it.

        OSMnx merges streets, so one edge may be of several kinds. `==` would miss those.

        Examples:
            >>> import boundpath as bp
            >>> kinds = ["path", ["motorway", "trunk"]]
            >>> net = bp.Network.from_arrays([0, 1], [1, 2], [1, 1], [1, 1], highway=kinds)
            >>> net.has("highway", "motorway").tolist()
            [False, True]
        """
        return having(self._parts, attribute, value)

    def where(
        self,
        mask: Any = ...,
        *,
        include_any: int | None = None,
        include_all: int | None = None,
        exclude_any: int | None = None,
        affinity: str = "affinity",
    ) -> Network:
        """A view that keeps only the edges that pass a test.

        A view shares the graph and keeps the edges' positions. Views stack, and every query takes
        one. Use a view for a rule about each edge, and `limits` for a rule about a path's total.

        Args:
            mask: True or False for each edge, or a condition such as "bandwidth>=100". A condition
                has `<`, `<=`, `>`, `>=`, `=` or `!=`. Text, `true` and `false` take the last two. A
                list equals each of its items, and is less or more than a number if all of them
                are. An edge without the attribute passes only `!=`.
            include_any: Keep the edges whose affinity has one of these bits, as in RSVP-TE.
            include_all: Keep those whose affinity has all of these.
            exclude_any: Drop those whose affinity has one of these.
            affinity: The attribute that holds the bits.

        Examples:
            >>> import boundpath as bp
            >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
            >>> net = bp.Network.from_edges(rows)
            >>> net.where(net["cost"] > 5).open_edges.tolist()
            [False, False, True]
        """
        parts, bits = self._parts, (include_any, include_all, exclude_any)
        if any(given is not None for given in bits):
            parts = filters.keep_edges(parts, with_affinity(parts, affinity, *bits))
        elif mask is ...:
            raise InputError("where needs a mask, a condition or the bits of an affinity")
        return self._view(parts if mask is ... else filters.keep_edges(parts, mask))

    def nearest(self, *, lat: Any, lon: Any) -> Any:
        """The node nearest to a point on the globe, or an array of them for arrays of points.

        `lat` and `lon` are in degrees, as the nodes' coordinates must be. A view skips the nodes
        that it has removed, or left with none of their edges.

        Examples:
            >>> import boundpath as bp
            >>> import networkx as nx
            >>> graph = nx.Graph([("Paris", "Rome")])
            >>> graph.nodes["Paris"].update(lat=48.9, lon=2.4)
            >>> graph.nodes["Rome"].update(lat=41.9, lon=12.5)
            >>> bp.Network.from_graph(graph).nearest(lat=48.8, lon=2.1)
            'Paris'
        """
        east, north = checked_point(lat, lon)
        found = self._nearest_nodes.find(east.ravel(), north.ravel())
        return self._index.array[found] if east.ndim else self._index.sequence[found[0]]

    @cached_property
    def _nearest_nodes(self) -> NearestNodes:
        return NearestNodes(self._parts)

    def without(
        self,
        nodes: Iterable[Hashable] = (),
        edges: Iterable[Any] = (),
        srlgs: Iterable[Hashable] = (),
        transit: Iterable[Hashable] = (),
    ) -> Network:
        """A view without some nodes, edges or shared-risk groups.

        Args:
            nodes: Drop every edge at these nodes.
            edges: Each is a position, a pair of nodes for every edge between them, or
                `(u, v, key)`.
            srlgs: Drop the edges of these shared-risk groups.
            transit: These nodes may start or end a path, but not lie inside one.

        Examples:
            >>> import boundpath as bp
            >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
            >>> net = bp.Network.from_edges(rows)
            >>> bp.solve(net.without(nodes=["b"]), "a", "z").nodes
            ('a', 'z')
        """
        return self._view(filters.exclude(self._parts, self._index, nodes, edges, srlgs, transit))

    def _view(self, parts: Parts) -> Network:
        return self._assemble(parts, self._index, self._built and self._built.narrowed(parts))

    def with_weights(
        self,
        cost: Any = None,
        delay: Any = None,
        *,
        negative_costs: bool = False,
        **attributes: Any,
    ) -> Network:
        """The same nodes, edges and filter with new numbers, given as in `from_arrays`.

        A new cost or delay drops the index of a prepared network, and new numbers drop their
        attribute's unit. A network that allows negative costs goes on allowing them.

        Examples:
            >>> import boundpath as bp
            >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
            >>> net = bp.Network.from_edges(rows)
            >>> bp.solve(net.with_weights(cost="hops"), "a", "z").nodes
            ('a', 'z')
        """
        parts = owned(with_columns(self._parts, {"cost": cost, "delay": delay, **attributes}))
        if flag(negative_costs, "negative_costs"):
            parts = replace(parts, negative_costs=True)
        if cost is None and delay is None and self._built is not None:
            metrics = {role: self._built.metric(role) for role in ROLES}
            return self._assemble(
                parts, self._index, ScaledGraph(parts, self._built.graph, metrics)
            )
        kept = [role for role, new in zip(ROLES, (cost, delay), strict=True) if new is None]
        return self._from_parts(parts, unchecked=kept)

    def prepare(
        self,
        *,
        threads: int | None = None,
        time_limit: float | None = None,
        memory_limit: int | None = None,
    ) -> Network:
        """An equal network with an index, which makes exact queries far faster on roads.

        The index serves `solve`, `solve_many` and `pareto_front`, and gives other searches their
        first path. It changes no answer's cost or delay, though of two paths that tie in both it
        may give the other. On roads it takes about as long as a hundred queries, and a few hundred
        bytes for each edge.

        Views keep the index, and are faster still after a `prepare` of their own. A new cost or
        delay drops it, `write` does not save it, and loading a pickle builds it again.

        Args:
            threads: By default, one for each core. The index is the same for any number.
            time_limit: In seconds.
            memory_limit: In bytes, for building the index.

        Returns:
            The network with its index. Where the network does not suit one, as a large grid does
            not, or a limit runs out early, the result works as this one does: `prepared` tells
            which. If a limit runs out later, it has a smaller and slower index.

        Raises:
            InputError: If `threads` or a limit is not valid.

        Examples:
            >>> import boundpath as bp
            >>> indexed = bp.grid(20, 20).prepare()
            >>> indexed.prepared
            True
            >>> bp.solve(indexed, 0, 399, 1500).cost == bp.solve(bp.grid(20, 20), 0, 399, 1500).cost
            True
        """
        budget = Budget(time_limit, memory_limit)
        scaled, stopped = self._scaled.prepared(thread_count(threads), budget)
        budget.warn_if_unasked(stopped, "the network has no index")
        return self._assemble(self._parts, self._index, scaled)

    @property
    def prepared(self) -> bool:
        """Whether it has the index that `prepare` builds."""
        return self._built is not None and self._built.graph.is_prepared

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a network is immutable, so {name} cannot be set")

    def __eq__(self, other: object) -> bool:
        """Whether both have the same nodes, edges, attributes of edges and filter, in order."""
        if not isinstance(other, Network):
            return NotImplemented
        return (
            self.directed == other.directed
            and tuple(self.nodes) == tuple(other.nodes)
            and same_edges(self._parts, other._parts)
        )

    def __hash__(self) -> int:
        return hash((self.node_count, self.edge_count, self.directed))

    def __reduce__(self) -> tuple[Any, ...]:
        state = {field.name: getattr(self._parts, field.name) for field in fields(Parts)}
        state["query"] = self.query and tuple(self.query)
        if self._built is not None and self._built.prepare_on_load:
            return _unpickle, (2, state, True)
        wider = self._scaled.graph.inherited_filter() if self.prepared else None
        return _unpickle, (2, state, wider or self.prepared)

    def __repr__(self) -> str:
        *counts, (_, attributes) = facts(self._parts)
        return f"<Network: {', '.join(f'{count} {what}' for what, count in counts)}; {attributes}>"

    def _repr_html_(self) -> str:
        return html_table(facts(self._parts))


def _unpickle(version: int, state: Mapping[str, Any], prepared: bool | list[Any]) -> Network:
    """Stored pickles name this function: see `_pickle_names`.

    For a view that inherited its index, `prepared` is the filter under which that was built.
    """
    if version not in (1, 2):  # Version 1 has no units.
        raise InputError(f"this network was pickled by a newer boundpath, in version {version}")
    query = state["query"] and StoredQuery(*state["query"])
    parts = replace(Parts(**state), query=query)
    if version == 1:
        parts = with_unsure_units(parts, parts.columns)
    if isinstance(prepared, list):
        wider = replace(parts, excluded_edges=prepared[0], no_transit=prepared[1])
        return Network._from_parts(wider, unchecked=ROLES).prepare()._view(owned(parts))
    network = Network._from_parts(parts, unchecked=ROLES)
    return network.prepare() if prepared else network
