"""Published pricing problems against PathWyse, and column generation through `Pricer`."""

from __future__ import annotations

import csv
import importlib.util
import json
import math
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import boundpath as bp

from .. import external, routing
from ..checks import require
from ..routing import Routing
from ..rows import Row, duration
from ..settings import Settings, UnavailableError
from ..timing import in_turns, once

_PATHWYSE = [sys.executable, "-m", "benchmarks.adapters.run_pathwyse_tour"]
_PRECISION = 1e-6
_SOLOMON_BOUNDS = Path(__file__).with_name("solomon_bounds.csv")
# The name, the extension, how many may stay unproven, and what makes the duals whole for PathWyse.
_SETS = (("SPPRCLIB", "sppcc", 2, 1), ("Roberti", "vrp", 1, 1000))


@dataclass(frozen=True)
class Solved:
    problem: Routing
    optimum: float
    seconds: float
    proven: bool


def capacitated(settings: Settings) -> Iterator[Row]:
    """A new `Pricer` and its best tour, on SPPRCLIB's 45 and Roberti's 31 problems.

    Each has 20 s. Checked against the published optima.
    """
    pooled: list[float] = []
    for name, extension, may_miss, scale in _SETS:
        solved, folder = [], name.lower()
        for row in settings.sample(settings.table(f"{folder}/optima.csv")):
            problem = routing.capacitated(settings.file(f"{folder}/{row['instance']}.{extension}"))
            solved.append(_solve(settings, problem, float(row["optimum"])))
        yield from _summary(settings, name, solved, may_miss)
        if any(peer.name == "PathWyse" for peer in settings.peers):
            ratios, troubles = _against_pathwyse(solved, scale, settings.cap)
            pooled += ratios
            yield _speed_up(
                name, ratios, [f"{what} on {count}" for what, count in troubles.items()]
            )
    if pooled:
        yield replace(_speed_up("both sets", pooled, []), at_least=20)


def solomon(settings: Settings) -> Iterator[Row]:
    """A new `Pricer` and its best tour, on 11 problems with time windows.

    Checked against the published optima.
    """
    every, solved = settings.table("solomon/duals.csv"), []
    for row in settings.sample(settings.table("solomon/pricing-optima.csv")):
        problem = routing.solomon(settings.file(f"solomon/{row['instance']}.txt"))
        duals = [float(one["dual"]) for one in every if one["instance"] == row["instance"]]
        problem = replace(problem, duals=np.array(duals))
        solved.append(_solve(settings, problem, float(row["optimum"])))
    yield from _summary(settings, "Solomon", solved, may_miss=0)


def column_generation(settings: Settings) -> Iterator[Row]:
    """Column generation on 69 of Solomon's routing problems, with HiGHS and `Pricer`.

    Checked against `solomon_bounds.csv`: the bounds of set covering over loop-free routes, with any
    number of vehicles. The solver bgspprc confirmed that no better route was left.
    """
    if not importlib.util.find_spec("highspy"):
        raise UnavailableError("highspy is not installed")
    rows = list(csv.DictReader(_SOLOMON_BOUNDS.read_text("utf-8").splitlines()))
    rows = settings.sample([row for row in rows if not settings.quick or row["customers"] == "25"])
    runs = []
    for row in rows:
        file = settings.file(f"solomon/{row['instance']}.txt")
        problem = routing.solomon(file, int(row["customers"]))
        bound, calls, seconds = routing.root_bound(problem)
        is_right = abs(bound - float(row["lp_bound"])) < 1e-4
        require(is_right, problem.name, f"the bound is {bound}, not {row['lp_bound']}")
        runs.append((seconds, calls, problem.name))
    yield Row("bounds reached", len(runs), f"of {len(rows)}", at_least=len(rows))
    seconds, _, name = max(runs)
    note = f"{sum(run[1] for run in runs):,} calls; the most is {duration(seconds)}, on {name}"
    yield Row("pricing, in all", sum(run[0] for run in runs), "s", note=note)


def _seconds_allowed(settings: Settings) -> float:
    return settings.size(20, 1)


def _solve(settings: Settings, problem: Routing, optimum: float) -> Solved:
    """Building the pricer counts, and building the network does not."""
    network, limit = problem.network(), _seconds_allowed(settings)

    def best() -> list[bp.Route]:
        return problem.pricer(network).routes(problem.duals, 1, math.inf, time_limit=limit)

    timed = once(best)
    if timed.seconds < 0.05:
        ((timed,),) = in_turns([best], seconds=0.05)
    (route,) = timed.result
    problem.check(route, problem.duals)
    is_right = route.reduced_bound - _PRECISION <= optimum <= route.reduced_cost + _PRECISION
    figures = f"{route.reduced_cost} with a bound of {route.reduced_bound}"
    require(is_right, problem.name, f"the answer is {figures}, but the optimum is {optimum}")
    is_tight = route.reduced_cost <= optimum + _PRECISION
    require(is_tight or not route.optimal, problem.name, f"{figures} is claimed to be optimal")
    return Solved(problem, optimum, timed.seconds, route.optimal and timed.seconds <= limit)


def _summary(
    settings: Settings, name: str, solved: Sequence[Solved], may_miss: int
) -> Iterator[Row]:
    missed = [one.problem.name for one in solved if not one.proven]
    yield Row(
        f"{name}, proven within {_seconds_allowed(settings)} s",
        len(solved) - len(missed),
        f"of {len(solved)}",
        at_least=len(solved) - may_miss,
        note=f"not {', '.join(missed)}" if missed else "",
    )
    slowest = max(solved, key=lambda one: (one.proven, one.seconds))
    note = f"the slowest proof takes {duration(slowest.seconds)}, on {slowest.problem.name}"
    yield Row(
        f"{name}, median", 1e3 * statistics.median(one.seconds for one in solved), "ms", note=note
    )


def _against_pathwyse(
    solved: Sequence[Solved], scale: int, cap: float
) -> tuple[list[float], Counter[str]]:
    ratios, troubles = [], Counter[str]()
    for one in solved:
        reply = _ask_pathwyse(one.problem, scale, cap)
        if not reply.answers:
            troubles[reply.trouble] += 1
        elif reply.answers[0][0] != round(one.optimum * scale):
            troubles["a wrong answer"] += 1
        elif one.proven:
            ratios.append(reply.answers[0][1] / one.seconds)
    return ratios, troubles


def _speed_up(name: str, ratios: Sequence[float], notes: Sequence[str]) -> Row:
    if not ratios:
        raise UnavailableError("; ".join([f"PathWyse solved nothing of {name}", *notes]))
    spread = f"geometric mean over {len(ratios)}, from {min(ratios):.3g} to {max(ratios):,.0f}"
    note, mean = "; ".join([spread, *notes]), statistics.geometric_mean(ratios)
    return Row(f"{name}, PathWyse's time over ours", mean, "x", note=note)


def _ask_pathwyse(problem: Routing, scale: int, cap: float) -> external.Reply:
    tour = {
        "costs": (problem.costs * scale).tolist(),
        "duals": np.rint(problem.duals * scale).astype(int).tolist(),
        "demands": problem.demands.tolist(),
        "capacity": problem.capacity,
    }
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "tour.json").write_text(json.dumps(tour))
        return external.ask(_PATHWYSE, Path(folder), 1, cap)
