"""PathWyse on a pricing problem with a capacity. Its argument is a folder that holds tour.json."""

from __future__ import annotations

import json
import os
import sys
import time
from itertools import pairwise, permutations
from pathlib import Path

from routepricer import PWSolver

from .run_pathwyse import SETTINGS, instance_text

_FOR_CYCLES = """\
algo/default/dssr = standard
algo/default/join/type = bucket_node
algo/two_cycle_elimination = 1
"""


def answer(costs: list[list[int]], duals: list[int], demands: list[int], capacity: int) -> None:
    """Without a destination, PathWyse ends at a copy of node 0, which it numbers after the rest."""
    nodes = range(len(costs))
    header = {
        "NAME": "benchmark",
        "SIZE": len(nodes),
        "DIRECTED": 1,
        "CYCLIC": 1,
        "RESOURCES": 1,
        "RES_NAMES": 0,
    }
    sections = {
        "RES_TYPE": ["0 CAP"],
        "RES_BOUND": [f"0 0 {capacity}"],
        "EDGE_COST": [f"{u} {v} {costs[u][v]}" for u, v in permutations(nodes, 2)],
        "NODE_COST": [f"{node} {-duals[node]}" for node in nodes[1:]],
        "NODE_CONSUMPTION": [f"0 {node} {demands[node]}" for node in nodes],
    }
    Path("instance.txt").write_text(instance_text(header, sections))
    solver = PWSolver()
    solver.readProblem("instance.txt")
    solver.setAlgorithms(["PWBucket"])
    print("start", flush=True)
    start = time.perf_counter()
    solver.solve()
    seconds = time.perf_counter() - start
    found = []
    for at in range(solver.getNumberOfSolutions()):
        tour = [node % len(nodes) for node in solver.getSolutionTour(at)]
        if len(set(tour)) == len(tour) - 1 and sum(demands[node] for node in tour) <= capacity:
            found.append(sum(costs[u][v] - duals[v] for u, v in pairwise(tour)))
    print("answer", min(found, default="none"), seconds, flush=True)


if __name__ == "__main__":
    os.chdir(sys.argv[1])  # It reads its settings from the working directory.
    Path("pathwyse.set").write_text(SETTINGS + _FOR_CYCLES)
    answer(**json.loads(Path("tour.json").read_text()))
