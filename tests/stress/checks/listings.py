"""`pareto_front` and `best_paths`."""

from itertools import islice

import boundpath as bp
import oracle

from ..verdicts import attempt, check_front, measured, no_worse
from . import STEPS, check


@check
def fronts(case):
    for query in case.queries(12):
        check_front(case, query, attempt(bp.pareto_front, case.net, query))
        yield 1


@check
def best_paths(case):
    net = case.net.prepare(threads=1) if case.rng.random() < 0.3 else case.net
    for query in case.queries(2):
        count = case.rng.choice([2, 5, 12])
        towards = oracle.Towards(case.graph, query.target, STEPS)
        try:
            rivals = list(islice(towards.paths(query.source, query.units), count))
        except oracle.TooHard:
            continue
        paths = attempt(bp.best_paths, net, query, count=count) or []
        assert len(rivals) <= len(paths) <= count, f"{query}: {len(paths)}, not {len(rivals)} paths"
        assert len({path.edges for path in paths}) == len(paths), f"{query}: a path comes twice"
        for path in paths:
            got = measured(case, query, path)
            rivals = [rival for rival in rivals if rival.edges != path.edges]
            for rival in rivals:
                no_worse(case, query, got, rival)
        yield 1
