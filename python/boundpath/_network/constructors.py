"""The ways to make a network. `Network` inherits them, and adds what a network can do."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from .._base.checks import flag
from .._base.parts import Parts
from .._data.nodes import NodeIndex, index_edges
from .._data.numbers import has_gaps
from .._errors import InputError, import_extra
from .._interop.attributes import Weight
from .._interop.frames import parts_from_frame
from .._interop.graphs import library_of, parts_from_graph
from .._interop.scipy_matrices import parts_from_scipy
from .contents import ROLES, columns_of_rows, owned, with_columns
from .scaled_graph import ScaledGraph

N = TypeVar("N", bound="Constructors")


class Constructors:
    """Each turns its input into `Parts`, checks them, and builds the Rust graph."""

    _parts: Parts
    _index: NodeIndex
    _built: ScaledGraph | None

    def __init__(self, *_: object, **__: object) -> None:
        raise InputError("make a network with Network.from_edges or another from_ method, or read")

    @classmethod
    def from_edges(
        cls: type[N],
        edges: Iterable[Sequence[Any]],
        directed: bool = True,
        *,
        nodes: Iterable[Hashable] | None = None,
        negative_costs: bool = False,
        **attributes: Any,
    ) -> N:
        """Make a network from rows of tail, head, cost and delay.

        The other arguments are those of `from_arrays`.

        Examples:
            >>> import boundpath as bp
            >>> bp.Network.from_edges([("a", "b", 1, 4), ("b", "z", 2, 3)], bandwidth=[10, 40])
            <Network: 3 nodes, 2 directed edges; cost, delay, bandwidth>
        """
        if clash := {"tails", "heads", *ROLES} & set(attributes):
            raise InputError(f"from_edges takes {' and '.join(sorted(clash))} from the rows")
        options = {"nodes": nodes, "negative_costs": negative_costs, **attributes}
        return cls.from_arrays(*columns_of_rows(edges), directed, **options)

    @classmethod
    def from_arrays(
        cls: type[N],
        tails: Any,
        heads: Any,
        cost: Any = None,
        delay: Any = None,
        directed: bool = True,
        *,
        nodes: Iterable[Hashable] | None = None,
        negative_costs: bool = False,
        **attributes: Any,
    ) -> N:
        """Make a network from one list or array for each attribute of the edges.

        Args:
            tails, heads: The two ends of each edge.
            cost, delay: A number for each edge, the name of another attribute, "hops", or a
                function as in `from_graph`. A network may lack them until it is queried.
            directed: False makes every edge go both ways.
            nodes: Fixes the order of the nodes, and may add some with no edge. By default integers
                ascend, and other names come in order of appearance.
            negative_costs: Allow costs below zero, which are otherwise an error. An answer is still
                the cheapest path that visits no node twice, even if a cycle costs less than zero.
            attributes: Further values for each edge, such as `bandwidth=[...]`.

        Examples:
            >>> import boundpath as bp
            >>> bp.Network.from_arrays([0, 1], [1, 2], "km", "hops", directed=False, km=[4.5, 2])
            <Network: 3 nodes, 2 undirected edges; km, cost, delay>
        """
        names, tails, heads = index_edges(tails, heads, nodes)
        parts = Parts(names, tails, heads, flag(directed, "directed"))
        parts = with_columns(parts, {"cost": cost, "delay": delay, **attributes})
        return cls._from_parts(parts, negative_costs)

    @classmethod
    def from_graph(
        cls: type[N],
        graph: Any,
        cost: Weight = None,
        delay: Weight = None,
        *,
        negative_costs: bool = False,
        skip_unplaced: bool = False,
        estimate_unplaced: bool = False,
    ) -> N:
        """Make a network from a graph of networkx, igraph or rustworkx.

        Every query takes such a graph too, but converts it on each call. The graph's other
        attributes come along: a list as a tuple, and `geometry` as well-known text. One that holds
        objects of another class is left out, with a warning.

        networkx
            Nodes and edges keep the graph's order. A multigraph's keys become `net["key"]` and
            `path.edge_keys`. A node with a true `no_transit` may only start or end a path. Nodes
            are placed by `longitude` and `latitude` (or `lon` and `lat`), or by `x` and `y`, or
            `pos`. Those are degrees if the graph's `crs` is EPSG:4326, as in OSMnx.

        igraph
            Nodes are the vertices' `name` if all have a distinct one, and otherwise their indices.
            Edges are in the order of `graph.es`.

        rustworkx
            Nodes are the indices, and a payload that is text also finds its node. The edges'
            indices are `path.edge_keys`. The fields of a dict, a dataclass or a named tuple are
            attributes, and a number on an edge is its `weight`.

        Args:
            cost, delay: An attribute of the edges, "hops" or "geo". By default they are found by
                name, in any letter case: `cost`, `weight` or `price`, and `delay`, `latency` or
                `time`. Either may be a function of an edge's two nodes and its attributes (or
                payload), which runs once for each edge and returns None to close it. It gets
                parallel edges one at a time, though one written for networkx, which takes them by
                key, works too. On an undirected graph it must give the same both ways.
            negative_costs, skip_unplaced, estimate_unplaced: As in `read`.

        Examples:
            >>> import boundpath as bp
            >>> import networkx as nx
            >>> net = bp.Network.from_graph(nx.path_graph(3), lambda u, v, data: u + v, "hops")
            >>> net["cost"].tolist()
            [1, 3]
        """
        parts = parts_from_graph(graph, cost, delay, skip_unplaced, estimate_unplaced)
        return cls._from_parts(parts, negative_costs)

    @classmethod
    def from_networkx(
        cls: type[N],
        graph: Any,
        cost: Weight = None,
        delay: Weight = None,
        *,
        negative_costs: bool = False,
    ) -> N:
        """Make a network from a networkx graph of any of the four classes, as `from_graph` does.

        Examples:
            >>> import boundpath as bp
            >>> import networkx as nx
            >>> graph = nx.MultiDiGraph([("a", "z", "toll", {"length": 9, "travel_time": 1})])
            >>> net = bp.Network.from_networkx(graph, cost="length", delay="travel_time")
            >>> bp.solve(net, "a", "z").edge_keys
            ('toll',)
        """
        if library_of(graph) != "networkx":
            import_extra("networkx", "networkx")
            raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
        return cls.from_graph(graph, cost, delay, negative_costs=negative_costs)

    @classmethod
    def from_frame(
        cls: type[N],
        links: Any,
        nodes: Any = None,
        source: str | None = None,
        target: str | None = None,
        cost: str | None = None,
        delay: str | None = None,
        directed: bool | None = None,
        *,
        negative_costs: bool = False,
    ) -> N:
        """Make a network from a data frame with a row for each edge.

        The frame follows the rules that `read` has for tables. Named levels of a pandas index count
        as columns, so the two frames of `osmnx.graph_to_gdfs` go in as they are. Four unnamed
        columns are the source, target, cost and delay.

        Args:
            links: A frame of pandas, GeoPandas or Arrow. With the `frames` extra, also one of
                Polars or of any other library that narwhals knows.
            nodes: A frame with a row for each node: its id, and perhaps its name and coordinates.
            source, target, cost, delay: Columns, where they do not have their usual names.
            directed: Makes every row one-way or two-way, whatever the columns say.
            negative_costs: Allow costs below zero, which are otherwise an error.

        Examples:
            >>> import boundpath as bp
            >>> import pandas as pd
            >>> links = pd.DataFrame({"from": ["a"], "to": ["b"], "price": [3], "ms": [0.2]})
            >>> bp.solve(bp.Network.from_frame(links, delay="ms"), "a", "b", max_delay=5).cost
            3
        """
        parts, unchecked = parts_from_frame(links, nodes, (source, target, cost, delay), directed)
        return cls._from_parts(parts, negative_costs, unchecked)

    @classmethod
    def from_pandas(
        cls: type[N],
        frame: Any,
        source: str | None = None,
        target: str | None = None,
        cost: str | None = None,
        delay: str | None = None,
        directed: bool | None = None,
        *,
        negative_costs: bool = False,
    ) -> N:
        """As `from_frame`, for pandas alone. Text such as "5 km" stays text, except in a weight.

        Examples:
            >>> import boundpath as bp
            >>> import pandas as pd
            >>> bp.Network.from_pandas(pd.DataFrame([("a", "b", 3, 2)]))
            <Network: 2 nodes, 1 directed edges; 2, 3, cost, delay>
        """
        asked = source, target, cost, delay
        parts, unchecked = parts_from_frame(frame, None, asked, directed, only_pandas=True)
        return cls._from_parts(parts, negative_costs, unchecked)

    @classmethod
    def from_scipy(
        cls: type[N], cost: Any, delay: Any, directed: bool = True, *, negative_costs: bool = False
    ) -> N:
        """Make a network from two square matrices, whose row numbers are the nodes.

        Edges are numbered by row and then by column. Each stored entry of a sparse matrix is an
        edge, zeros included, and two sparse matrices must store the same entries. An entry stored
        twice is the sum of the two, as in SciPy. With two dense arrays, there is an edge wherever
        either is neither zero nor infinite, and at each unmasked zero of a masked array.

        With `directed=False`, equal entries at (i, j) and (j, i) are one edge, and unequal ones are
        two parallel edges.

        Examples:
            >>> import boundpath as bp
            >>> from scipy.sparse import csr_array
            >>> at = [0, 1], [1, 2]
            >>> cost, delay = csr_array(([0, 4], at), (3, 3)), csr_array(([2, 0], at), (3, 3))
            >>> bp.solve(bp.Network.from_scipy(cost, delay), 0, 2, max_delay=2).nodes
            (0, 1, 2)
        """
        return cls._from_parts(
            parts_from_scipy(cost, delay, flag(directed, "directed")), negative_costs
        )

    @classmethod
    def _from_parts(
        cls: type[N], parts: Parts, negative_costs: bool = False, unchecked: Iterable[str] = ()
    ) -> N:
        """Empty cells in the `unchecked` weights are an error only once a query needs them."""
        if flag(negative_costs, "negative_costs"):
            parts = replace(parts, negative_costs=True)
        parts = owned(parts)
        waits = any(role in parts.columns and has_gaps(parts.columns[role]) for role in unchecked)
        scaled = None if waits else ScaledGraph.measured(parts)
        return cls._assemble(parts, NodeIndex.of(parts), scaled)

    @classmethod
    def _assemble(cls: type[N], parts: Parts, index: NodeIndex, scaled: ScaledGraph | None) -> N:
        network = object.__new__(cls)
        vars(network).update(_parts=parts, _index=index, _built=scaled)
        return network
