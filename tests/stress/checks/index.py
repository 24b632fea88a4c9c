"""Every query that the index of `prepare` serves: whole, with a core, and inherited by a view."""

from dataclasses import replace

import boundpath as bp
from boundpath._base.budget import Budget

from ..verdicts import attempt, check_exact, check_front
from . import check
from .many import check_batch
from .single import within_gaps


def with_effort(net, small, work, patience, threads=1):
    """Prepared with so little effort that even a small network keeps a core.

    With no `patience`, each search hands over to the next at once.
    """
    graph, _ = net._scaled.graph.prepared(Budget().left(), threads, (small, work, patience))
    return net._assemble(net._parts, net._index, replace(net._scaled, graph=graph))


def _all_kinds(case, net):
    if not net.prepared:
        return
    for query in case.queries(40):
        check_exact(case, query, attempt(bp.solve, net, query))
        yield 1
    for query in case.queries(4):
        check_front(case, query, attempt(bp.pareto_front, net, query))
        yield 1
    yield from within_gaps(case, net, 6)
    queries = [case.query() for _ in range(case.scaled(15))]
    yield check_batch(case, net, queries)
    if queries:
        columns = list(map(list, zip(*queries, strict=True)))[:3]
        full, bare = (bp.solve_many(net, *columns, paths=kept, threads=1) for kept in (True, False))
        same = (full.cost == bare.cost).all() and (full.delay == bare.delay).all()
        assert same, "the totals are others when paths=False"


@check
def prepared(case):
    yield from _all_kinds(case, case.net.prepare(threads=case.rng.choice([1, 1, 2])))


@check
def cores(case):
    effort = case.rng.choice([(0, 0), (4, 3), (30, 3), (30, 10), (300, 10), (4000, 400)])
    yield from _all_kinds(case, with_effort(case.net, *effort, case.rng.choice([0, 6])))


@check
def inherited(case):
    """A view of a network that was prepared with only a part of its filter, or none."""
    graph, share = case.graph, case.rng.choice([0, 0.5])
    if graph.closed or graph.no_transit:
        closed, barred = sorted(graph.closed), sorted(graph.no_transit)
        wider = case.network(filtered=False).without(
            edges=closed[: int(share * len(closed))], transit=barred[: int(share * len(barred))]
        )
        yield from _all_kinds(case, wider.prepare(threads=1).without(edges=closed, transit=barred))
