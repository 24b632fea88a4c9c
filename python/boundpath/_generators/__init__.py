"""The thesis's test networks and its rule for choosing a query (section 4.1)."""

from ._hard_query import hard_query
from ._inet import inet
from ._regular import grid, harary

__all__ = ["grid", "harary", "hard_query", "inet"]
