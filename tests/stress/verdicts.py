"""What a right answer is, by the rules in docs/api.md. Totals are in the oracle's exact units."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from math import inf

import boundpath as bp


def attempt(call, net, query, **options):
    """The answer of `call`, or None if it finds no path."""
    try:
        return call(net, query.source, query.target, query.bound, **options)
    except bp.NoPathError:
        return None


def measured(case, query, path, backwards=False):
    """The (cost, delay) of `path`, which must be real, within the bound and rightly summed."""
    graph, nodes, edges = case.graph, path.nodes, path.edges
    if backwards:
        nodes, edges = nodes[::-1], edges[::-1]
    assert (nodes[0], nodes[-1]) == query[:2], f"{query}: the wrong ends"
    assert len(set(nodes)) == len(nodes) == len(edges) + 1, f"{query}: not a loop-free path"
    assert graph.closed.isdisjoint(edges), f"{query}: a closed edge"
    assert graph.no_transit.isdisjoint(nodes[1:-1]), f"{query}: through a barred node"
    cost = delay = 0
    for edge, here, there in zip(edges, nodes, nodes[1:], strict=False):
        tail, head, edge_cost, edge_delay = graph.edges[edge]
        if tail != here or head != there:
            assert not graph.directed and (head, tail) == (here, there), f"{query}: a broken path"
        cost += edge_cost
        delay += edge_delay
    for weights, units, said in (case.cost, cost, path.cost), (case.delay, delay, path.delay):
        true = weights.value(units)
        assert abs(said - true) <= true * weights.tolerance, f"{query}: says {said} for {true}"
    assert case.delay.within(delay, query.units), f"{query}: a delay of {path.delay!r}"
    return cost, delay


def shown(case, totals):
    return f"({case.cost.value(totals[0])!r}, {case.delay.value(totals[1])!r})"


def no_worse(case, query, got, rival):
    """`rival` is neither cheaper, nor as cheap and faster, by more than floats may be off."""
    if not case.cost.within(got[0], rival[0]):
        fault = "not cheapest"
    elif rival[0] <= got[0] and not case.delay.within(got[1], rival[1]):
        fault = "tie rule"
    else:
        return
    raise AssertionError(f"{query}: {fault}: {shown(case, got)} loses to {shown(case, rival)}")


def optimum(query):
    """The cheapest point of the front within the bound, or None."""
    point = bisect_left(query.front, -query.units, key=lambda point: -point[1])
    return query.front[point] if point < len(query.front) else None


def check_exact(case, query, path, backwards=False, ties=True):
    """`path` is the optimum, or None if there is none. Returns its (cost, delay)."""
    best = optimum(query)
    if path is None:
        assert best is None, f"{query}: no path, but there is {shown(case, best)}"
        return None
    got = measured(case, query, path, backwards)
    assert path.optimal, f"{query}: not proven optimal"
    if best:
        check_lower_bound(case, query, path.lower_bound, best[0])
    if best and got != best:
        no_worse(case, query, got if ties else (got[0], 0), best)
        if ties and (as_cheap := bisect_right(query.front, (got[0], inf))):
            no_worse(case, query, got, query.front[as_cheap - 1])
    return got


def check_lower_bound(case, query, lower_bound, least):
    least = case.cost.value(least)
    assert case.cost.within(lower_bound, least), f"{query}: lower bound {lower_bound} > {least}"


def check_front(case, query, paths):
    """Each path is the optimum for its own delay, and each point of the oracle's is matched."""
    points = [measured(case, query, path) for path in paths or []]
    for path, (_, delay) in zip(paths or [], points, strict=True):
        check_exact(case, query._replace(bound=path.delay, units=delay), path)
    for before, after in pairwise(points):
        assert before[0] < after[0] and before[1] > after[1], (
            f"{query}: the front has {shown(case, before)} and then {shown(case, after)}"
        )
    index = 0
    for point in query.front:
        if point[1] <= query.units:
            while index < len(points) and not case.delay.within(points[index][1], point[1]):
                index += 1
            matched = index < len(points) and case.cost.within(points[index][0], point[0])
            assert matched, f"{query}: the front lacks {shown(case, point)}"
