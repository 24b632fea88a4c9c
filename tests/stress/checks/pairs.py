"""`disjoint_pair`, by edges, nodes and shared-risk groups, and between different ends."""

from functools import partial
from itertools import islice

import boundpath as bp
import oracle

from ..verdicts import attempt, measured, no_worse, shown
from . import STEPS, check

_MOST_FIRST_PATHS = 200


def _conflicts(graph, disjoint, groups, shared_ends, path):
    """The edges that the partner of `path` may not use."""
    edges = set(path.edges)
    if "node" in disjoint:
        inner = set(path.nodes) - shared_ends
        edges.update(i for i, edge in enumerate(graph.edges) if {edge[0], edge[1]} & inner)
    if "srlg" in disjoint:
        risks = {group for edge in path.edges for group in groups[edge]}
        edges.update(i for i, own in enumerate(groups) if not risks.isdisjoint(own))
    return edges


def _best_with_own_ends(case, query, second, barred, conflicts):
    """The first path may not pass through `barred`."""
    towards, partners = (oracle.Towards(case.graph, to, STEPS) for to in (query.target, second[1]))
    alone, best = partners.cheapest(second[0], query.units, ()), None
    paths = towards.paths(query.source, query.units) if alone else iter(())
    for first in islice(paths, _MOST_FIRST_PATHS):
        if best and (first.cost + alone.cost, first.delay + alone.delay) >= best:
            return best
        if barred.isdisjoint(first.nodes[1:-1]) and (
            other := partners.cheapest(second[0], query.units, conflicts(first))
        ):
            total = first.cost + other.cost, first.delay + other.delay
            best = min(best or total, total)
    if next(paths, None):
        raise oracle.TooHard
    return best


@check
def pairs(case):
    rng, edges = case.rng, case.graph.edges
    names = range(len(edges) // 6 + 2)
    groups = [rng.sample(names, rng.choice([0, 0, 0, 1, 2])) for _ in edges]
    net = case.net.with_weights(srlg=[";".join(f"g{name}" for name in own) for own in groups])
    net = net.prepare(threads=1) if rng.random() < 0.3 else net
    for query in case.queries(2):
        if query.source == query.target:
            continue
        # A bound that suits one path seldom admits two.
        units = query.units * rng.choice([1, 2, 4])
        query = query._replace(bound=case.delay.value(units), units=units)
        disjoint = rng.choice(["edge", "node", "srlg", ("node", "srlg")])
        ends, second = query[:2], None
        if rng.random() < 0.4:
            second = tuple(rng.choice([end, rng.choice(case.reached)]) for end in ends)
        other = query._replace(source=second[0], target=second[1]) if second else query
        conflicts = partial(_conflicts, case.graph, disjoint, groups, set(ends) & set(other[:2]))
        try:
            if other is query or second == ends:
                towards = oracle.Towards(case.graph, query.target, STEPS)
                best = towards.cheapest_pair(query.source, units, conflicts)
            else:
                barred = set(second if "node" in disjoint else ())
                best = _best_with_own_ends(case, query, second, barred, conflicts)
        except oracle.TooHard:
            continue
        case.note(f"{disjoint}-disjoint, {query}, second {second}")
        pair = attempt(bp.disjoint_pair, net, query, disjoint=disjoint, second=second)
        if pair is None:
            assert best is None, f"{query}: no pair, but there is {shown(case, best)}"
        else:
            one, two = measured(case, query, pair[0]), measured(case, other, pair[1])
            assert conflicts(pair[0]).isdisjoint(pair[1].edges), f"{query}: not disjoint"
            assert second or case.cost.within(one[0], two[0]), f"{query}: the dearer comes first"
            assert pair[0].optimal and pair[1].optimal, f"{query}: not proven optimal"
            if best:
                no_worse(case, query, (one[0] + two[0], one[1] + two[1]), best)
        yield 1
