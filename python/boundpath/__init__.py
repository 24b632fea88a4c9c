"""Find the cheapest path whose delay stays within a bound."""

from ._errors import BoundpathError, InputError, LimitError, NoPathError, UnknownNodeError
from ._formats import read, write
from ._generators import grid, harary, inet
from ._native import __version__
from ._network import Network
from ._results import Path
from ._solve import solve

__all__ = [
    "BoundpathError",
    "InputError",
    "LimitError",
    "Network",
    "NoPathError",
    "Path",
    "UnknownNodeError",
    "__version__",
    "grid",
    "harary",
    "inet",
    "read",
    "solve",
    "write",
]
