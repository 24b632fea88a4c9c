"""Slow, plain solvers to hold the real ones against. Nothing here imports boundpath.

A solver takes `(graph, source, target, max_delay)` and returns a `Route`, or None when no path
meets the bound. `METHODS` and `LEAST_DELAYS` find one by its name in boundpath. The thesis's
methods follow its pseudocode. Where that is silent, nodes are scanned in ascending order and a
node's edges in input order, the first of two equal labels stays, an edge from a node to itself is
ignored, and a walk that repeats a node has the loop cut out.
"""

from functools import partial

from .brute_force import all_paths, cheapest_path, pareto_front
from .chapter_one import constrained_bellman_ford, hassin, hassin_with_bound, widest_paths
from .dynamic_programs import dynamic_program_a, dynamic_program_b
from .elementary import priced_routes
from .graph import Graph, Route
from .label_sets import k_bfm, optimal_bfm
from .labelling import TooHard, Towards, fronts_from
from .least_delays import bellman_ford_moore, dijkstra
from .single_label import bfm_bdmcp, lhwhm

METHODS = {
    "exact": cheapest_path,
    "lhwhm": lhwhm,
    "bfm": bfm_bdmcp,
    "bfm-async": partial(bfm_bdmcp, synchronous=False),
    "kbfm": k_bfm,
    "full-bfm": optimal_bfm,
    "dp-delay": dynamic_program_a,
    "dp-cost": dynamic_program_b,
    "cbf": constrained_bellman_ford,
    "hassin": hassin,
}

LEAST_DELAYS = {
    "dijkstra": dijkstra,
    "bfm": bellman_ford_moore,
    "bfm-async": partial(bellman_ford_moore, synchronous=False),
}

__all__ = [
    "LEAST_DELAYS",
    "METHODS",
    "Graph",
    "Route",
    "TooHard",
    "Towards",
    "all_paths",
    "bellman_ford_moore",
    "bfm_bdmcp",
    "cheapest_path",
    "dijkstra",
    "dynamic_program_a",
    "dynamic_program_b",
    "fronts_from",
    "hassin_with_bound",
    "k_bfm",
    "lhwhm",
    "optimal_bfm",
    "pareto_front",
    "priced_routes",
    "widest_paths",
]
