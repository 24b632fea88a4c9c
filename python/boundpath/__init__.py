"""Find the cheapest path whose delay stays within a bound."""

from . import _pickle_names, distributed  # noqa: F401
from ._batch.result import Batch
from ._batch.solve_many import solve_many
from ._errors import BoundpathError, InputError, LimitError, NoPathError, UnknownNodeError
from ._formats.demands import Demands, read_demands
from ._formats.files import read, write
from ._generators.inet_model import inet
from ._generators.queries import hard_query
from ._generators.regular import grid, harary
from ._native import __version__
from ._network import Network
from ._placement.failures import Failure, Failures, failures
from ._placement.place import place
from ._placement.plan import Plan
from ._plots.front import plot_front
from ._plots.geojson import to_geojson
from ._plots.map import plot
from ._queries.best_paths import best_paths
from ._queries.disjoint_pair import disjoint_pair
from ._queries.least_delays import least_delays
from ._queries.pareto_front import pareto_front
from ._queries.pricer import Pricer, Route
from ._queries.segments import segments
from ._queries.solve import solve
from ._queries.solve_from import solve_from
from ._queries.widest_path import widest_path
from ._results import Path

__all__ = [
    "Batch",
    "BoundpathError",
    "Demands",
    "Failure",
    "Failures",
    "InputError",
    "LimitError",
    "Network",
    "NoPathError",
    "Path",
    "Plan",
    "Pricer",
    "Route",
    "UnknownNodeError",
    "__version__",
    "best_paths",
    "disjoint_pair",
    "distributed",
    "failures",
    "grid",
    "harary",
    "hard_query",
    "inet",
    "least_delays",
    "pareto_front",
    "place",
    "plot",
    "plot_front",
    "read",
    "read_demands",
    "segments",
    "solve",
    "solve_from",
    "solve_many",
    "to_geojson",
    "widest_path",
    "write",
]
