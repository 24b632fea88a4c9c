import math
from fractions import Fraction

import pytest

import boundpath as bp
import oracle
from support import random_graph, to_network

LINE = [("a", "b", 1, 2), ("b", "c", 1, 3)]


def test_the_first_network_of_the_thesis():
    query = bp.hard_query(bp.harary(5, 400))
    assert query == (306, 0, 2610)
    assert set(map(type, query)) == {int}


@pytest.mark.parametrize(("factor", "bound"), [(1, 5), (1.2, 6), (1.4, 7), (Fraction(5, 3), 8)])
def test_an_integer_bound_is_rounded_down_from_the_factor_as_written(factor, bound):
    assert bp.hard_query(bp.Network.from_edges(LINE, directed=False), factor) == ("c", "a", bound)


def test_a_float_bound_is_not_rounded():
    net = bp.Network.from_edges([("a", "b", 1, 0.1), ("b", "c", 1, 0.2)])
    assert bp.hard_query(net, 2) == ("a", "c", 0.6)


def test_a_huge_integer_delay_stays_exact():
    net = bp.Network.from_edges([("a", "b", 1, 2**60 + 1)])
    assert bp.hard_query(net, 1) == ("a", "b", 2**60 + 1)


def test_an_edge_of_infinite_delay_leads_to_no_target():
    net = bp.Network.from_edges([("c", "z", 1, math.inf), *LINE])
    assert bp.hard_query(net, 1) == ("a", "c", 5)


def test_the_query_has_an_answer_on_any_network_with_a_link():
    answered = 0
    for seed in range(300):
        graph = random_graph(seed, views=True)
        if all(u == v or at in graph.closed for at, (u, v, _, _) in enumerate(graph.edges)):
            with pytest.raises(bp.InputError, match="no open edge"):
                bp.hard_query(to_network(graph))
            continue
        source, target, bound = bp.hard_query(to_network(graph), 1)
        assert source != target
        assert bound == max(d for d in oracle.dijkstra(graph, target) if d < math.inf)
        assert oracle.cheapest_path(graph, source, target, bound) is not None
        answered += 1
    assert answered > 200


@pytest.mark.parametrize("factor", [0.9, -1, math.inf, math.nan, None])
def test_a_bad_factor_is_refused(factor):
    with pytest.raises(bp.InputError, match="factor must be"):
        bp.hard_query(bp.Network.from_edges(LINE), factor)
