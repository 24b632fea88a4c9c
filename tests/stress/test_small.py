"""The same checks on graphs of a few nodes, where Hypothesis can shrink a fault to its core."""

import faulthandler
import random
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import oracle
from stress.cases import Case
from stress.checks import CHECKS
from stress.weights import floats, fractions, integers

NODES = 4
MANY_QUERIES = {"solve", "prepared", "cores", "inherited", "gap", "batches", "totals"}
SETTINGS = settings(
    max_examples=100,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)


@pytest.fixture(autouse=True)
def watchdog():
    """Shrinking needs the checks in this process, so a hang ends it, with a traceback."""
    faulthandler.dump_traceback_later(300, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()


def weights(count):
    def column(values):
        return st.lists(values, min_size=count, max_size=count)

    return st.one_of(
        column(st.integers(0, 3)).map(integers),
        column(st.integers(0, 10**15)).map(integers),
        st.builds(fractions, column(st.integers(0, 6)), st.sampled_from([3, 7, 10])),
        column(st.floats(1e-9, 1e18)).map(np.array).map(floats),
    )


@st.composite
def cases(draw):
    node = st.integers(0, NODES - 1)
    ends = draw(st.lists(st.tuples(node, node), min_size=5, max_size=10))
    cost, delay = draw(weights(len(ends))), draw(weights(len(ends)))
    edges = [(*edge, c, d) for edge, c, d in zip(ends, cost.units, delay.units, strict=True)]
    barred = draw(st.frozensets(node, max_size=1))
    return oracle.Graph(NODES, edges, draw(st.booleans()), no_transit=barred), cost, delay


@SETTINGS
@given(cases())
def test_every_check_passes_on_a_small_graph(drawn):
    case = Case(*drawn, hub=0, toll=drawn[2])
    for name, check in CHECKS.items():
        case.rng = random.Random(name)
        case.effort = 0.02 if name in MANY_QUERIES else 0.5
        sum(check(case))


@SETTINGS
@given(cases(), st.integers(1, NODES - 1), st.integers(0, 12), st.integers(1, 3))
def test_the_reference_agrees_with_enumeration(drawn, target, bound, hops):
    graph = drawn[0]
    front = [route[:2] for route in oracle.pareto_front(graph, 0, target)]
    assert oracle.fronts_from(graph, 0)[target] == front

    towards, routes = oracle.Towards(graph, target), oracle.all_paths(graph, 0, target, bound)
    assert [route[:2] for route in towards.paths(0, bound)] == [route[:2] for route in routes]

    short = {route[:2] for route in routes if len(route.edges) <= hops}
    undominated = [p for p in sorted(short) if not any(q < p and q[1] <= p[1] for q in short)]
    assert towards.limited_front(0, bound, [1] * len(graph.edges), hops) == undominated

    pairs = [
        (a.cost + b.cost, a.delay + b.delay)
        for a in routes
        for b in routes
        if set(a.edges).isdisjoint(b.edges)
    ]
    assert towards.cheapest_pair(0, bound, lambda a: set(a.edges)) == min(pairs, default=None)
