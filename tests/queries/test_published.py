"""The exact solver on large networks whose optima are known."""

import csv

import numpy as np
import pytest

import boundpath as bp
from benchmarks.hard_networks import HARD_NETWORKS
from support import check_path


def rows(file):
    with file.open(newline="") as lines:
        return list(csv.DictReader(lines))


@pytest.mark.parametrize("name", HARD_NETWORKS)
def test_hard_queries(name):
    hard = HARD_NETWORKS[name]
    net = hard.make()
    for bound, optimum in hard.optima.items():
        path = bp.solve(net, hard.source, hard.target, bound)
        check_path(net, path, hard.source, hard.target, bound)
        assert (path.cost, path.optimal) == (optimum, True)


@pytest.mark.parametrize("prepared", [False, True])
def test_new_york(data, new_york, prepared):
    published = rows(data / "dimacs" / "ny-wcsp.csv")
    assert len(published) == 160
    sources, targets, bounds, costs, delays = (
        [int(row[name]) for row in published]
        for name in ("start", "goal", "budget", "solution_cost", "solution_weight")
    )
    net = new_york.prepare() if prepared else new_york
    assert net.prepared == prepared
    paths = [bp.solve(net, *query) for query in zip(sources, targets, bounds, strict=True)]
    assert [path.cost for path in paths] == costs
    assert np.all(np.array([path.delay for path in paths]) <= delays)
    batch = bp.solve_many(net, sources, targets, bounds)
    assert (batch.cost.tolist(), batch.delay.tolist()) == (costs, [path.delay for path in paths])
    for at in range(0, 160, 7):
        check_path(net, batch[at], sources[at], targets[at], bounds[at])
