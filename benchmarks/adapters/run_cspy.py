"""cspy's labelling algorithm: its arguments are the direction and the folder."""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path

import cspy
import networkx as nx

from .protocol import Problem, Run, serve


def load(direction: str, problem: Problem) -> Run:
    names = {problem.source: "Source", problem.target: "Sink"}
    graph = nx.DiGraph(n_res=len(problem.limits))
    graph.add_nodes_from(names.values())
    graph.add_edges_from(
        (names.get(tail, tail), names.get(head, head), {"weight": cost, "res_cost": amounts})
        for tail, head, cost, amounts in problem.arcs
        if head != problem.source and tail != problem.target
    )
    # With no negative costs a cheapest walk is a path, so the elementary search is not needed.
    least = [0] * len(problem.limits)
    solver = cspy.BiDirectional(graph, problem.limits, least, direction=direction, elementary=False)

    def run() -> float | None:
        solver.run()
        # Where there is no path, the forward search gives the source alone.
        path = solver.path
        return float(solver.total_cost) if path and path[-1] == "Sink" else None

    return run


if __name__ == "__main__":
    serve(Path(sys.argv[2]), partial(load, sys.argv[1]))
