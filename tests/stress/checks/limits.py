"""A limit on a third metric, in `solve` and `pareto_front`."""

import math

import boundpath as bp
import oracle

from ..verdicts import attempt, check_exact, check_front
from ..weights import integers
from . import STEPS, check


@check
def limits(case):
    metrics = {"hops": integers([1] * len(case.graph.edges)), **case.attributes}
    net = case.net.prepare(threads=1) if case.rng.random() < 0.3 else case.net
    for query in case.queries(2):
        name = case.rng.choice(list(metrics))
        weights, towards = metrics[name], oracle.Towards(case.graph, query.target, STEPS)
        try:
            if not (free := towards.cheapest(query.source, math.inf, ())):
                continue
            # From the least that any path uses to a little more than the cheapest does.
            least = towards.least(weights.units)[query.source]
            most = case.rng.randint(least, weights.total(free.edges) * 11 // 10)
            front = towards.limited_front(query.source, math.inf, weights.units, most)
        except oracle.TooHard:
            continue
        limit = {name: weights.value(most)}
        for _ in range(8):
            query = case.query(query.target)._replace(front=front)
            case.note(f"{query}, {limit}")
            path = attempt(bp.solve, net, query, limits=limit)
            check_exact(case, query, path)
            if path is not None:
                assert weights.within(weights.total(path.edges), most), f"{query}: over {limit}"
            yield 1
        case.note(f"the front of {query}, {limit}")
        paths = attempt(bp.pareto_front, case.net, query, limits=limit)
        check_front(case, query, paths)
        for path in paths or []:
            assert weights.within(weights.total(path.edges), most), f"{query}: over {limit}"
        yield 1
