"""Negative costs: who may have them, and that shifting them changes no answer."""

import math
import pickle
import random

import networkx as nx
import pandas as pd
import pytest
from scipy.sparse import csr_matrix

import boundpath as bp
from boundpath._cli import main

ROWS = [(0, 1, 4, 1), (1, 2, -6, 1), (0, 2, 1, 1), (2, 0, 9, 1)]
CSV = "source,target,cost,delay\n" + "".join("{},{},{},{}\n".format(*row) for row in ROWS)
CYCLE = bp.Network.from_edges([*ROWS, (2, 1, 5, 1)], negative_costs=True)


def constructors(folder):
    tails, heads, cost, delay = map(list, zip(*ROWS, strict=True))
    graph = nx.DiGraph((u, v, {"cost": c, "delay": d}) for u, v, c, d in ROWS)
    frame = pd.DataFrame(ROWS, columns=["source", "target", "cost", "delay"])
    matrices = [csr_matrix((weights, (tails, heads))) for weights in (cost, delay)]
    (folder / "links.csv").write_text(CSV)
    return [
        lambda **allow: bp.Network.from_edges(ROWS, **allow),
        lambda **allow: bp.Network.from_arrays(tails, heads, cost, delay, **allow),
        lambda **allow: bp.Network.from_arrays(tails, heads, "hops", delay).with_weights(
            cost, **allow
        ),
        lambda **allow: bp.Network.from_networkx(graph, **allow),
        lambda **allow: bp.Network.from_pandas(frame, **allow),
        lambda **allow: bp.Network.from_scipy(*matrices, **allow),
        lambda **allow: bp.read(folder / "links.csv", **allow),
    ]


def test_a_negative_cost_must_be_asked_for(tmp_path):
    for make in constructors(tmp_path):
        with pytest.raises(bp.InputError, match=r"is negative.*negative_costs=True"):
            make()
        assert bp.solve(make(negative_costs=True), 0, 2).cost == -2


def test_the_command_takes_them(tmp_path, capsys):
    (tmp_path / "links.csv").write_text(CSV)
    command = ["solve", str(tmp_path / "links.csv"), "--from", "0", "--to", "2"]
    assert main(command) == 2
    assert "--negative-costs" in capsys.readouterr().err
    assert main([*command, "--negative-costs"]) == 0
    assert "-2 (optimal)" in capsys.readouterr().out


def test_dimacs_takes_them(tmp_path):
    (tmp_path / "roads.gr").write_text("p sp 2 1\na 1 2 -3\n")
    with pytest.raises(bp.InputError, match="negative_costs=True"):
        bp.read(tmp_path / "roads.gr")
    assert (
        bp.solve(bp.read(tmp_path / "roads.gr", delay="hops", negative_costs=True), 1, 2).cost == -3
    )


def test_the_permission_is_kept(tmp_path):
    net = bp.Network.from_edges(ROWS, negative_costs=True).without(edges=[3])
    bp.write(net, tmp_path / "net.npz")
    for copy in (pickle.loads(pickle.dumps(net)), bp.read(tmp_path / "net.npz")):
        assert copy == net
        assert bp.solve(copy.with_weights([-1, -1, -1, -1]), 0, 2).cost == -2


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"delay": [1, -1, 1, 1]}, "delay of edge 1 .* is negative"),
        ({"cost": [1, -math.inf, 1, 1]}, "infinitely negative"),
        ({"cost": [1, -(2**63), 1, 1]}, "overflow"),
    ],
)
def test_what_stays_an_error(weights, message):
    with pytest.raises(bp.InputError, match=message):
        bp.Network.from_edges(ROWS, negative_costs=True).with_weights(**weights)


def test_a_signed_cost_cannot_be_limited():
    with pytest.raises(bp.InputError, match="cost cannot be limited"):
        bp.solve(bp.Network.from_edges(ROWS, negative_costs=True), 0, 2, limits={"cost": 3})


@pytest.mark.parametrize("net", [CYCLE, bp.Network.from_edges(ROWS, False, negative_costs=True)])
def test_other_solvers_refuse_a_negative_cycle(net):
    for call in (
        lambda: bp.solve(net, 0, 2, method="larac"),
        lambda: bp.pareto_front(net, 0, 2),
        lambda: bp.disjoint_pair(net, 0, 2),
        lambda: bp.solve_from(net, 0),
    ):
        with pytest.raises(bp.InputError, match="add up to less than zero"):
            call()


def test_a_view_may_break_the_cycles():
    assert [path.cost for path in bp.pareto_front(CYCLE.without(edges=[4]), 0, 2)] == [-2, 1]


def test_a_huge_cost_elsewhere_hides_nothing():
    rows = [(0, 1, -math.pi, 1), (0, 1, -math.pi - 1e-7, 2), (1, 2, 1e18, 1), (0, 2, 1e18, 1)]
    net = bp.Network.from_edges(rows, negative_costs=True)
    paths = bp.solve(net, 0, 1), bp.solve_many(net, 0, [1])[0], bp.solve_from(net, 0)[1]
    assert [path.edges for path in (*paths, bp.pareto_front(net, 0, 1)[0])] == [(1,)] * 4


@pytest.mark.parametrize("scale", [1, 0.25, math.pi])
@pytest.mark.parametrize("seed", range(12))
def test_heights_change_every_cost_alike(seed, scale):
    rng = random.Random(seed)
    rows = [
        (rng.randrange(12), rng.randrange(12), rng.randrange(9), rng.randrange(9))
        for _ in range(60)
    ]
    height = [rng.randrange(40) * scale for _ in range(12)]
    flat = bp.Network.from_edges(rows, nodes=range(12))
    costs = [c * scale + height[v] - height[u] for u, v, c, _ in rows]
    hilly = flat.with_weights(costs, negative_costs=True)

    def expected(path):
        return pytest.approx(path.cost * scale + height[path.nodes[-1]] - height[0], abs=1e-9)

    batch, reached = bp.solve_many(hilly, 0, range(12), 12), bp.solve_from(hilly, 0, 12)
    for target, path in bp.solve_from(flat, 0, 12).items():
        assert batch.cost[target] == batch.lower_bound[target] == expected(path)
        for found in (batch[target], reached[target], bp.solve(hilly.prepare(), 0, target, 12)):
            assert found.optimal
            assert found.cost == expected(path)
        for options in ({"gap": 0.3}, {"method": "larac"}, {"method": "bfm"}):
            rough = bp.solve(hilly, 0, target, 12, **options)
            assert rough.lower_bound - 1e-9 <= reached[target].cost <= rough.cost + 1e-9
            assert rough.gap <= options.get("gap", math.inf)
        listed = [bp.best_paths(net, 0, target, 12, 4) for net in (hilly, flat)]
        assert [path.cost for path in listed[0]] == list(map(expected, listed[1]))
