"""Find the cheapest path whose delay stays within a bound.

Make a `Network`, or `read` one, and give it to `solve`:

    >>> import boundpath as bp
    >>> net = bp.Network.from_edges([("a", "b", 1, 0.1), ("b", "z", 2, 0.2), ("a", "z", 9, 0.1)])
    >>> print(bp.solve(net, "a", "z", max_delay=0.3))
    a -> b -> z: cost 3, delay 0.3 (optimal)

These rules hold for every call.

Bounds
    Every bound is inclusive. None or `math.inf` means no bound. If the source is the target, the
    answer is the empty path, at cost 0.

Ties
    Among the cheapest paths, an exact method returns one of least delay. The same call gives the
    same path on every run and with any number of threads, unless time or memory runs out.

Weights
    They are zero or more, except costs in a network made with `negative_costs=True`. An infinite
    weight closes its edge. One that is NaN, negative, missing or not a number is an `InputError`
    that names the edge. Text that is a plain number counts as that number.

Integers
    They stay exact, and a path's totals are then `int`. A metric whose sum over all edges is 2**62
    or more is refused.

Floats
    They behave as written, at any magnitude: above, 0.1 and 0.2 meet a bound of 0.3. A bound that
    you computed by adding a path's delays, in any order, admits that path. A path exceeds a bound
    by at most one part in 10**9, and costs that differ by less than that may count as a tie.
    Beside a negative cost many orders of magnitude larger than its own, a path may be left
    unproven, with a warning.

Short floats
    A float32 or float16 weight that was written as a short decimal counts as that decimal, and any
    other at its exact value. A bound of these types admits totals that are above it by its own
    rounding: up to 5 parts in 10 million for float32, and 1 in 1,000 for float16.

Options
    One that a call cannot honour is an `InputError`. None is ever ignored.
"""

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
