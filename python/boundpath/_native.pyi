from collections.abc import Callable, Hashable, Sequence
from typing import Literal, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Indices: TypeAlias = NDArray[np.uint32]
_Units: TypeAlias = NDArray[np.uint64]
_Flags: TypeAlias = NDArray[np.bool_]
_Stop: TypeAlias = Literal["time", "memory"]
_Edges: TypeAlias = tuple[_Indices, _Indices, _Units, _Units]
_Query: TypeAlias = tuple[int, int, int]
_Metrics: TypeAlias = list[tuple[_Units, int]]
_Allowance: TypeAlias = tuple[float, int, bool, Callable[[], None] | None]

__all__ = [
    "DEBUG_BUILD",
    "Answer",
    "Elementary",
    "Graph",
    "Groups",
    "Listing",
    "Part",
    "Placement",
    "__version__",
    "answer_from_walk",
    "batch",
    "best_paths",
    "csp",
    "disjoint_pair",
    "dynamic_program",
    "forget_running_queries",
    "general_paths",
    "guided_kbfm",
    "hassin",
    "kbfm",
    "least",
    "least_delays",
    "one_to_many",
    "pareto_front",
    "pays_for_an_index",
    "plain_method",
    "potentials",
    "rcsp",
    "segment_spans",
    "window_times",
]

__version__: str
DEBUG_BUILD: bool

def forget_running_queries() -> None: ...

@final
class Graph:
    def __new__(
        cls, node_count: int, edges: _Edges, directed: bool, rounded_costs: bool
    ) -> Graph: ...
    def filtered(self, closed_edges: _Flags | None, no_transit: _Flags | None) -> Graph: ...
    def prepared(
        self, allowance: _Allowance, threads: int = 1, effort: tuple[int, int, int] | None = None
    ) -> tuple[Graph, _Stop | None]: ...
    @property
    def has_own_index(self) -> bool: ...
    def inherited_filter(self) -> list[_Flags | None] | None: ...
    @property
    def index_size(self) -> tuple[int, int] | None: ...
    @property
    def is_prepared(self) -> bool: ...

@final
class Answer:
    @property
    def routes(self) -> list[tuple[list[int], list[int], int, int]]: ...
    @property
    def lower_bound(self) -> int: ...
    @property
    def stopped(self) -> _Stop | None: ...
    @property
    def labels(self) -> int: ...
    @property
    def sweeps(self) -> int: ...

def batch(
    graph: Graph,
    queries: tuple[_Indices, _Indices, _Units, _Flags],
    gap: float,
    keep_edges: bool,
    threads: int,
    allowance: _Allowance,
) -> tuple[_Units, _Indices]: ...
def pays_for_an_index(
    graph: Graph,
    queries: tuple[_Indices, _Indices, _Units, _Flags],
    gap: float,
    allowance: _Allowance,
) -> bool: ...
def one_to_many(
    graph: Graph, source: int, max_delay: int, allowance: _Allowance
) -> tuple[_Units, _Indices] | _Stop: ...
def potentials(
    node_count: int, edges: tuple[_Indices, _Indices, NDArray[np.int64]], allowance: _Allowance
) -> NDArray[np.int64] | None: ...
def csp(graph: Graph, query: _Query, gap: float, allowance: _Allowance) -> Answer: ...
def least(
    graph: Graph, ends: tuple[int, int], weights: _Units, allowance: _Allowance
) -> Answer: ...
def segment_spans(
    graph: Graph,
    path: tuple[list[int], list[int]],
    weights: _Units,
    floats: NDArray[np.float64] | None,
    allowance: _Allowance,
) -> tuple[list[int], _Stop | None]: ...
def plain_method(graph: Graph, query: _Query, name: str, allowance: _Allowance) -> Answer: ...
def kbfm(graph: Graph, query: _Query, k: int, allowance: _Allowance) -> Answer: ...
def hassin(graph: Graph, query: _Query, gap: float, allowance: _Allowance) -> Answer: ...
def guided_kbfm(
    graph: Graph, query: _Query, k: int, gap: float | None, allowance: _Allowance
) -> Answer: ...
def dynamic_program(
    graph: Graph, query: _Query, name: str, allowance: _Allowance
) -> tuple[Answer, tuple[int, int] | None]: ...
def least_delays(
    graph: Graph, target: int, name: str, floats: NDArray[np.float64] | None, allowance: _Allowance
) -> tuple[_Units, _Stop | None]: ...

@final
class Listing:
    @property
    def stopped(self) -> _Stop | None: ...
    def size(self) -> tuple[int, int]: ...
    def part(self, first: int, count: int) -> Answer: ...
    def named(
        self, first: int, count: int, names: Sequence[Hashable]
    ) -> list[tuple[tuple[Hashable, ...], tuple[int, ...], int, int]]: ...

@final
class Elementary:
    def __new__(
        cls,
        graph: Graph,
        query: _Query,
        metrics: _Metrics,
        windows: tuple[_Indices, _Units, _Units] | None,
        allowance: _Allowance,
    ) -> Elementary: ...
    def solve(
        self,
        prices: tuple[NDArray[np.int64], NDArray[np.int64] | None, bool],
        goal: tuple[int, int, bool, float],
        allowance: _Allowance,
    ) -> Answer: ...

@final
class Groups:
    def __new__(cls, edges: NDArray[np.uint32], groups: NDArray[np.uint32]) -> Groups: ...

def rcsp(
    graph: Graph, query: _Query, metrics: _Metrics, gap: float, allowance: _Allowance
) -> Answer: ...
def pareto_front(
    graph: Graph, query: _Query, metrics: _Metrics, allowance: _Allowance
) -> Listing: ...
def best_paths(
    graph: Graph, query: _Query, metrics: _Metrics, count: int, allowance: _Allowance
) -> Listing: ...
def window_times(pairs: list[object]) -> NDArray[np.float64] | None: ...
def general_paths(
    graph: Graph,
    query: _Query,
    metrics: _Metrics,
    further: tuple[
        int,
        Sequence[tuple[int, int]],
        Sequence[int],
        bool,
        tuple[_Indices, _Units, _Units] | None,
        NDArray[np.int64] | None,
    ],
    search: tuple[int, float, bool],
    allowance: _Allowance,
) -> Listing: ...
def disjoint_pair(
    graph: Graph,
    query: _Query,
    metrics: _Metrics,
    unshared: tuple[bool, Groups | None],
    second: tuple[int, int] | None,
    gap: float,
    allowance: _Allowance,
) -> Answer: ...

_Floats: TypeAlias = NDArray[np.float64]
_Columns: TypeAlias = tuple[_Indices, _Floats, NDArray[np.int64]]

@final
class Placement:
    def __new__(
        cls,
        graph: Graph,
        edge_tails: _Indices | None,
        metrics: _Metrics,
        queries: tuple[_Indices, _Indices, _Units, _Flags],
        cheapest: tuple[_Indices, _Indices],
        volumes: tuple[list[int], list[int], int],
    ) -> Placement: ...
    def one_at_a_time(self, allowance: _Allowance) -> _Stop | None: ...
    def exhaust(self, most_demands: int, allowance: _Allowance) -> bool | _Stop: ...
    def new_program(self) -> _Floats: ...
    def price(
        self, prices: _Floats, with_costs: bool, most: int, threads: int, allowance: _Allowance
    ) -> tuple[float, _Columns] | _Stop: ...
    def splits(self, shares: _Floats) -> tuple[list[tuple[int, list[int | None]]], _Columns]: ...
    def fix_whole(self, shares: _Floats) -> list[tuple[int, bool]]: ...
    def fix(self, demand: int, column: int | None) -> bool: ...
    def improve(
        self,
        shares: _Floats | None,
        efforts: tuple[tuple[int, int], tuple[int, int]],
        allowance: _Allowance,
    ) -> _Stop | None: ...
    def list_paths(self, count: int, allowance: _Allowance) -> _Stop | None: ...
    def known_paths(self, most: int) -> list[tuple[int, bool, list[int]]] | None: ...
    def offer(self, chosen: list[bool]) -> None: ...
    def rejected(self) -> tuple[int, int]: ...
    def is_full(self) -> bool: ...
    def is_ideal(self) -> bool: ...
    def paths(self) -> tuple[NDArray[np.int64], _Indices]: ...

_Step: TypeAlias = tuple[int, int, int, int]
_Outbox: TypeAlias = tuple[_Units, _Stop | None]

@final
class Part:
    def __new__(
        cls,
        id: int,
        nodes: tuple[NDArray[np.generic], ...],
        edges: tuple[NDArray[np.generic], ...],
        directed: bool,
        query: _Query,
        k: int,
    ) -> Part: ...
    def spread_delays(self, inbox: _Units, allowance: tuple[float, int]) -> _Outbox: ...
    def sweep(
        self, inbox: _Units, best: tuple[int, int], allowance: tuple[float, int]
    ) -> _Outbox: ...
    def progress(self) -> tuple[bool, tuple[int, int, int] | None, int, int]: ...
    def trace(self, label: int) -> tuple[list[_Step], tuple[int, int] | None]: ...

def answer_from_walk(
    source: int,
    walk: list[_Step] | None,
    lower_bound: int,
    stopped: _Stop | None,
    work: tuple[int, int],
) -> Answer: ...
