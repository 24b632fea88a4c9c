"""The thesis's test networks and its rule for choosing a query (section 4.1)."""

from .inet_model import inet
from .queries import hard_query
from .regular import grid, harary

__all__ = ["grid", "harary", "hard_query", "inet"]
