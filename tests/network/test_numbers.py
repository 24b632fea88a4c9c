"""The rules for integers and floats."""

import math
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import boundpath as bp
import oracle
from support import check_path, random_graph, random_query, to_network


def chain_or_shortcut(delays):
    """A cheap chain with these delays from 0 to "t", and a dear edge with none."""
    ends = [*range(len(delays)), "t"]
    edges = [(ends[at], ends[at + 1], 1, delay) for at, delay in enumerate(delays)]
    return bp.Network.from_edges([*edges, (0, "t", 10**6, 0)])


def takes_chain(net, max_delay):
    alone = bp.solve(net, 0, "t", max_delay).cost
    assert bp.solve_many(net, [0], ["t"], [max_delay]).cost[0] == alone
    assert bp.solve_from(net, 0, max_delay)["t"].cost == alone
    return alone < 10**6


@pytest.mark.parametrize("exponent", [-300, -40, -12, 0, 9, 25, 290])
def test_magnitude_does_not_matter(exponent):
    def number(text):
        return float(f"{text}e{exponent}")

    assert takes_chain(chain_or_shortcut([number("0.1"), number("0.2")]), number("0.3"))
    assert not takes_chain(chain_or_shortcut([number("0.1"), number("0.2000001")]), number("0.3"))


@pytest.mark.parametrize("seed", range(30))
def test_a_bound_added_up_in_any_order_admits_its_path(seed):
    rng = random.Random(seed)
    places, spread = rng.choice([1, 6, 40]), rng.choice([0, 3, 18])
    delays = [
        round(0.1 + rng.random(), places) * 10.0 ** rng.randint(-spread, spread) for _ in range(300)
    ]
    net = chain_or_shortcut(delays)
    for _ in range(3):
        rng.shuffle(delays)
        assert takes_chain(net, float(np.cumsum(delays)[-1]))
    assert not takes_chain(net, math.fsum(delays) * (1 - 2e-9))


def test_tiny_weights_count_beside_huge_ones():
    found = 0
    for seed in range(300):
        small = random_graph(seed, max_weight=30)
        source, target, bound = random_query(seed, small)
        edges = [(u, v, cost * 1e-12 / 7, delay * 1e-15 / 7) for u, v, cost, delay in small.edges]
        huge = [(small.node_count, small.node_count + 1, 1e9, 1e12)] * (len(edges) + 1)
        net = to_network(replace(small, node_count=small.node_count + 2, edges=edges + huge))
        expected = oracle.cheapest_path(small, source, target, bound)
        if expected is None:
            with pytest.raises(bp.NoPathError):
                bp.solve(net, source, target, bound * 1e-15 / 7)
            continue
        path = bp.solve(net, source, target, bound * 1e-15 / 7)
        check_path(net, path, source, target, bound * 1e-15 / 7)
        assert path.cost == pytest.approx(expected.cost * 1e-12 / 7, rel=1e-9, abs=0)
        found += 1
    assert found > 150


@pytest.mark.parametrize("odd", [0.25, 0.123456789, 1 / 3])
def test_one_long_decimal_among_many_short_ones_keeps_its_digits(odd):
    delay = np.full(5000, 0.5)
    delay[1] = odd
    net = bp.Network.from_arrays(np.arange(5000), np.arange(5000) + 1, np.ones(5000), delay)
    assert bp.solve(net, 1, 2, odd).delay == odd
    with pytest.raises(bp.NoPathError):
        bp.solve(net, 1, 2, odd * (1 - 1e-8))


def test_decimal_costs_tie_as_written():
    net = bp.Network.from_edges(
        [("s", "t", 0.3, 5), ("s", "a", 0.1, 1), ("a", "t", 0.2, 1), ("x", "y", 1 / 3, 1)]
    )
    assert bp.solve(net, "s", "t").nodes == ("s", "a", "t")


def test_integers_stay_exact_up_to_the_limit():
    big = 2**60
    net = bp.Network.from_edges(
        [("s", "t", big + 1, big - 1), ("s", "t", big, big), ("s", "t", 2 * big - 2, 1)]
    )
    assert [bp.solve(net, "s", "t", bound).cost for bound in (big, big - 1, big - 2)] == [
        big,
        big + 1,
        2 * big - 2,
    ]
    assert type(bp.solve(net, "s", "t", 10**400).delay) is int
    with pytest.raises(bp.InputError, match=r"sum of delay .* 2\*\*62"):
        net.with_weights(delay=[big, big, 2 * big])
    with pytest.raises(bp.InputError, match="sum of cost"):
        net.with_weights(cost=[10**30, 1, 1])


@pytest.mark.parametrize("cost", [3, 2**60 + 1])
def test_an_infinite_weight_leaves_integers_as_they_are(cost):
    path = bp.solve(bp.Network.from_edges([(0, 1, math.inf, 1), (0, 1, cost, 2)]), 0, 1, 2.5)
    assert (path.cost, type(path.cost), path.edges) == (cost, int, (1,))


@pytest.mark.parametrize("kind", [str, Decimal, Fraction, np.float32, np.float16, np.longdouble])
def test_other_kinds_of_number(kind):
    net = chain_or_shortcut([kind("0.1"), kind("0.2")])
    assert takes_chain(net, kind("0.3"))
    assert not takes_chain(net, kind("0.29"))


def test_a_float32_array_reads_as_written():
    net = bp.Network.from_arrays([0, 1], [1, 2], [1, 1], np.array([0.1, 0.2], dtype=np.float32))
    assert bp.solve(net, 0, 2, 0.3).delay == 0.3


@pytest.mark.parametrize("bound", [-1, math.nan, "soon", True, [3], 1j])
def test_a_bad_bound_is_named(bound):
    with pytest.raises(bp.InputError, match="max_delay must be a number"):
        bp.solve(chain_or_shortcut([1]), 0, "t", bound)


def test_the_least_delay_in_an_error_gives_a_path():
    net = bp.Network.from_edges([(0, 1, 1, 1 / 3), (1, 2, 1, math.pi)])
    with pytest.raises(bp.NoPathError) as caught:
        bp.solve(net, 0, 2, 3)
    assert bp.solve(net, 0, 2, caught.value.least_delay).delay == caught.value.least_delay
