"""cspy's labelling algorithm: its arguments are the direction and the folder."""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path

from cspy.algorithms.pyBiDirectionalCpp import BiDirectionalCpp

from .protocol import Problem, Run, serve


def load(direction: str, problem: Problem) -> Run:
    # `cspy.BiDirectional` wraps this class, and would first copy a networkx graph for each query.
    # The defaults stand: with no negative costs, the slower elementary search is not needed.
    source, target = problem.source, problem.target
    arcs = [arc for arc in problem.arcs if arc[1] != source and arc[0] != target]
    least = [0] * len(problem.limits)
    solver = BiDirectionalCpp(problem.size, len(arcs), source, target, problem.limits, least)
    solver.addNodes(list(range(problem.size)))
    for arc in arcs:
        solver.addEdge(*arc)
    solver.setDirection(direction)

    def run() -> float | None:
        solver.run()
        # Where there is no path, the forward search gives one that stops short.
        path = solver.getPath()
        return float(solver.getTotalCost()) if path and path[-1] == target else None

    return run


if __name__ == "__main__":
    serve(Path(sys.argv[2]), partial(load, sys.argv[1]))
