from typing import Literal, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Indices: TypeAlias = NDArray[np.uint32]
_Units: TypeAlias = NDArray[np.uint64]
_Flags: TypeAlias = NDArray[np.bool_]
_Query: TypeAlias = tuple[int, int, int]
_Allowance: TypeAlias = tuple[float, int, bool]

__version__: str
DEBUG_BUILD: bool

@final
class Graph:
    def __new__(
        cls,
        node_count: int,
        tails: _Indices,
        heads: _Indices,
        cost: _Units,
        delay: _Units,
        directed: bool,
    ) -> Graph: ...
    def filtered(self, closed_edges: _Flags | None, no_transit: _Flags | None) -> Graph: ...

@final
class Answer:
    @property
    def routes(self) -> list[tuple[list[int], list[int], int, int]]: ...
    @property
    def lower_bound(self) -> int: ...
    @property
    def stopped(self) -> Literal["time", "memory"] | None: ...
    @property
    def labels(self) -> int: ...
    @property
    def sweeps(self) -> int: ...

def exact(graph: Graph, query: _Query, gap: float, allowance: _Allowance) -> Answer: ...
def least(
    graph: Graph, source: int, target: int, weights: _Units, allowance: _Allowance
) -> Answer: ...
