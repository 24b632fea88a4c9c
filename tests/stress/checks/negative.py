"""Negative costs: shifted by heights on the whole network, and with cycles near the hub."""

import math
import warnings
from dataclasses import replace

import boundpath as bp
import oracle

from ..verdicts import attempt
from . import STEPS, check

# Whether a path is unproven is checked below.
warnings.filterwarnings("ignore", "the costs span too many orders of magnitude to prove")

NEARBY = 9
"""The nodes among which the oracle tries every route."""


def _agrees(case, units, expected, size):
    return abs(units - expected) <= size * case.cost.tolerance


def _has_a_huge_gain(net):
    """Only then may a path be left unproven."""
    return net["cost"].dtype.kind == "f" and net["cost"][net.open_edges].min() <= -1e5


def _has_a_huge_cost(net):
    sizes = abs(net["cost"][net.open_edges])
    return sizes.max() > 1e9 * sizes[sizes > 0].min()


@check
def heights(case):
    """A height for each node changes all paths between two nodes alike."""
    graph, cost = case.graph, case.cost
    height = [case.rng.choice(cost.units[:50]) for _ in range(graph.node_count)]
    units = [c + height[v] - height[u] for u, v, c, _ in graph.edges]
    if not graph.directed or (not cost.tolerance and sum(map(abs, units)) >= 2**60):
        return
    net = case.net.with_weights(list(map(cost.value, units)), negative_costs=True)
    if net._scaled.negative_cycles:  # Writing the sums as floats has made one.
        return
    for query in case.queries(12):
        path, reference = attempt(bp.solve, net, query), attempt(bp.solve, case.net, query)
        assert (path is None) == (reference is None), query
        if path is not None and not path.optimal:
            assert _has_a_huge_gain(net), query
            assert path.lower_bound <= math.fsum(net["cost"][list(reference.edges)]), query
        elif path is not None:
            size = sum(abs(units[edge]) + cost.units[edge] for edge in path.edges + reference.edges)
            assert _agrees(case, cost.total(path.edges), cost.total(reference.edges), size), query
        yield 1


@check
def negative_cycles(case):
    rng, graph, cost = case.rng, case.graph, case.cost
    near = [case.hub]
    for _ in range(NEARBY):
        beyond = {head for tail, head, *_ in graph.edges if tail in near} - set(near)
        near += rng.sample(sorted(beyond), min(len(beyond), 1))
    far = [at for at, edge in enumerate(graph.edges) if not {*edge[:2]} <= {*near}]
    units = [-c if rng.random() < 0.5 else c for c in cost.units]
    edges = [(u, v, c, d) for (u, v, _, d), c in zip(graph.edges, units, strict=True)]
    graph = replace(graph, edges=edges, closed=graph.closed | {*far})
    net = case.net.without(edges=far).with_weights(
        list(map(cost.value, units)), negative_costs=True
    )
    for _ in range(case.scaled(8)):
        target, duals = rng.choice(near), dict.fromkeys(near, 0)
        if priced := target == case.hub or rng.random() < 0.3:
            duals = {node: rng.choice(cost.units) for node in near}
        try:
            routes = oracle.priced_routes(graph, case.hub, target, duals=duals, steps=STEPS)
        except oracle.TooHard:
            continue
        bound = rng.choice([math.inf, *(route.delay for route in routes)])
        case.note(query := f"{case.hub} to {target} within {bound} units, under {duals}")
        ends, allowed = (case.hub, target), [route for route in routes if route.delay <= bound]
        if priced:
            values = {node: cost.value(dual) for node, dual in duals.items()}
            found = bp.Pricer(net, *ends, case.delay.value(bound)).routes(values, 1, math.inf)
        else:
            try:
                found = [
                    *filter(None, bp.solve_many(net, case.hub, [target], case.delay.value(bound)))
                ]
            except bp.InputError as error:
                assert "whether a cycle is negative" in str(error) and _has_a_huge_cost(net), query
                continue
            try:
                found += found and bp.best_paths(net, *ends, case.delay.value(bound), count=3)[:1]
            except bp.InputError as error:
                assert "orders of magnitude" in str(error), query
        assert bool(found) == bool(allowed), query
        for path in found:
            (route,) = (r for r in routes if (r.nodes, r.edges) == (path.nodes, path.edges))
            size = cost.total(route.edges + allowed[0].edges) + sum(duals.values())
            assert case.delay.within(route.delay, bound), query
            if not path.optimal:
                assert _has_a_huge_gain(net) or max(map(cost.value, duals.values())) >= 1e5, query
                least = path.reduced_bound if priced else path.lower_bound
                assert least <= cost.value(allowed[0].cost + size * cost.tolerance), query
                continue
            assert route.cost < allowed[0].cost or _agrees(
                case, route.cost, allowed[0].cost, size
            ), query
        yield 1


@check
def pricing_without_duals(case):
    """On the whole network, where paths are long, that is the plain query."""
    for query in case.queries(3):
        if query.source == query.target:
            continue
        reference = attempt(bp.solve, case.net, query)
        found = bp.Pricer(case.net, *query[:3]).routes({}, 1, math.inf)
        assert bool(found) == (reference is not None), query
        for route in found:
            units, expected = case.cost.total(route.edges), case.cost.total(reference.edges)
            assert route.optimal and _agrees(case, units, expected, units + expected), query
        yield 1
