"""`disjoint_pair`, by edges, nodes and shared-risk groups."""

from functools import partial

import boundpath as bp
import oracle

from ..verdicts import attempt, measured, no_worse, shown
from . import STEPS, check


def _conflicts(graph, disjoint, groups, path):
    """The edges that the partner of `path` may not use."""
    edges = set(path.edges)
    if disjoint == "node":
        inner = set(path.nodes[1:-1])
        edges.update(i for i, edge in enumerate(graph.edges) if {edge[0], edge[1]} & inner)
    elif disjoint == "srlg":
        risks = {group for edge in path.edges for group in groups[edge]}
        edges.update(i for i, own in enumerate(groups) if not risks.isdisjoint(own))
    return edges


@check
def pairs(case):
    rng, edges = case.rng, case.graph.edges
    names = range(len(edges) // 6 + 2)
    groups = [rng.sample(names, rng.choice([0, 0, 0, 1, 2])) for _ in edges]
    net = case.net.with_weights(srlg=[";".join(f"g{name}" for name in own) for own in groups])
    for query in case.queries(2):
        if query.source == query.target:
            continue
        # A bound that suits one path seldom admits two.
        units = query.units * rng.choice([1, 2, 4])
        query = query._replace(bound=case.delay.value(units), units=units)
        disjoint = rng.choice(["edge", "node", "srlg"])
        conflicts = partial(_conflicts, case.graph, disjoint, groups)
        try:
            towards = oracle.Towards(case.graph, query.target, STEPS)
            best = towards.cheapest_pair(query.source, units, conflicts)
        except oracle.TooHard:
            continue
        case.note(f"{disjoint}-disjoint, {query}")
        pair = attempt(bp.disjoint_pair, net, query, disjoint=disjoint)
        if pair is None:
            assert best is None, f"{query}: no pair, but there is {shown(case, best)}"
        else:
            first, second = (measured(case, query, path) for path in pair)
            assert conflicts(pair[0]).isdisjoint(pair[1].edges), f"{query}: not disjoint"
            assert case.cost.within(first[0], second[0]), f"{query}: the dearer comes first"
            assert pair[0].optimal and pair[1].optimal, f"{query}: not proven optimal"
            if best:
                no_worse(case, query, (first[0] + second[0], first[1] + second[1]), best)
        yield 1
