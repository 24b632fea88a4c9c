"""Find the cheapest path whose delay stays within a bound."""

from . import distributed
from ._batch import Batch
from ._errors import BoundpathError, InputError, LimitError, NoPathError, UnknownNodeError
from ._formats import read, write
from ._generators import grid, harary, hard_query, inet
from ._least_delays import least_delays
from ._listings import best_paths, pareto_front
from ._native import __version__
from ._network import Network
from ._pair import disjoint_pair
from ._plots import plot, plot_front
from ._results import Path
from ._solve import solve
from ._solve_from import solve_from
from ._solve_many import solve_many

__all__ = [
    "Batch",
    "BoundpathError",
    "InputError",
    "LimitError",
    "Network",
    "NoPathError",
    "Path",
    "UnknownNodeError",
    "__version__",
    "best_paths",
    "disjoint_pair",
    "distributed",
    "grid",
    "harary",
    "hard_query",
    "inet",
    "least_delays",
    "pareto_front",
    "plot",
    "plot_front",
    "read",
    "solve",
    "solve_from",
    "solve_many",
    "write",
]
