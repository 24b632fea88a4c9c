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
        """From rows of (tail, head, cost, delay). The rest is as in `from_arrays`."""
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
        """From one array or list for each attribute of the edges, which are copied.

        `nodes` fixes the order of the nodes, and may add some without edges. `cost` and `delay`
        may also name another attribute or "hops", or be functions as in `from_graph`. A negative
        cost is an error unless `negative_costs` is true, here as in the other constructors.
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
        """From a graph of networkx, igraph or rustworkx. The options are those of `read`.

        `cost` and `delay` each name an attribute of the edges, or are a function of an edge's two
        nodes and its attributes. Where that returns None, the edge is closed.

        Examples:
            >>> import networkx as nx
            >>> net = bp.Network.from_graph(nx.path_graph(3), lambda u, v, data: u + v, "hops")
            >>> net["cost"]
            array([1, 3])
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
        """From any networkx graph, as `from_graph`."""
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
        """From a data frame with a row for each edge, by the rules that `read` has for tables.

        Args:
            links: A frame of pandas, GeoPandas, Polars, Arrow, or any library that narwhals knows.
            nodes: A frame with a row for each node: its id, and perhaps its name and coordinates.
            source, target, cost, delay: Columns, where they do not have their usual names.
            directed: Makes every row one-way or two-way, whatever the columns say.
            negative_costs: Allow costs below zero, which are otherwise an error.

        Examples:
            >>> import polars
            >>> links = polars.DataFrame({"from": ["a"], "to": ["b"], "cost": [3], "time": [2]})
            >>> bp.solve(bp.Network.from_frame(links), "a", "b", max_delay=5).cost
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
        """As `from_frame`, for pandas alone. "5 km" stays text, except in a weight."""
        asked = source, target, cost, delay
        parts, unchecked = parts_from_frame(frame, None, asked, directed, only_pandas=True)
        return cls._from_parts(parts, negative_costs, unchecked)

    @classmethod
    def from_scipy(
        cls: type[N], cost: Any, delay: Any, directed: bool = True, *, negative_costs: bool = False
    ) -> N:
        """From two sparse matrices with the same entries. An explicit zero is an edge."""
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
