"""PathWyse, through the package routepricer: its arguments are the algorithm and the folder."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from routepricer import PWSolver

from .protocol import Problem, Run, serve

SETTINGS = """\
verbosity = -1
algo/default/parallel = 0
problem/decimal_digits = 0
data_collection/level = -1
output/write = 0
"""


def load(algorithm: str, problem: Problem) -> Run:
    if algorithm == "PWAcyclic" and len(problem.limits) > 1:
        print("unsupported more than one limit", flush=True)
        sys.exit()
    Path("instance.txt").write_text(_instance(problem))
    solver = PWSolver()
    solver.readProblem("instance.txt")
    solver.setAlgorithms([algorithm])

    def run() -> float | None:
        solver.solve()
        return min(
            map(solver.getSolutionObjective, range(solver.getNumberOfSolutions())), default=None
        )

    return run


def _instance(problem: Problem) -> str:
    resources = range(len(problem.limits))
    # "Acyclic" is PathWyse's word for a problem in which no cycle pays, as on its road networks.
    header = {
        "NAME": "benchmark",
        "SIZE": problem.size,
        "DIRECTED": 1,
        "CYCLIC": 0,
        "ORIGIN": problem.source,
        "DESTINATION": problem.target,
        "RESOURCES": len(resources),
        "RES_NAMES": " ".join(map(str, resources)),
    }
    sections = {
        "RES_TYPE": [f"{r} TIME" for r in resources],
        "RES_BOUND": [f"{r} 0 {problem.limits[r]}" for r in resources],
        "EDGE_COST": [f"{tail} {head} {cost}" for tail, head, cost, _ in problem.arcs],
        "EDGE_CONSUMPTION": [
            f"{r} {tail} {head} {amounts[r]}"
            for r in resources
            for tail, head, _, amounts in problem.arcs
        ],
    }
    return instance_text(header, sections)


def instance_text(header: Mapping[str, object], sections: Mapping[str, Sequence[str]]) -> str:
    lines = [f"{key} : {value}" for key, value in header.items()]
    for title, rows in sections.items():
        lines += [title, *rows, "END"]
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    os.chdir(sys.argv[2])  # It reads its settings from the working directory.
    Path("pathwyse.set").write_text(SETTINGS)
    serve(Path(), partial(load, sys.argv[1]))
