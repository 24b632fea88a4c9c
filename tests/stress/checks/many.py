"""`solve_many` and `solve_from`, whose queries share work."""

import boundpath as bp

from ..verdicts import check_exact, optimum
from . import check


def check_batch(case, net, queries, backwards=False):
    if queries:
        sources, targets, bounds, *_ = map(list, zip(*queries, strict=True))
        ends = (targets, sources) if backwards else (sources, targets)
        case.note(f"a batch of {len(queries)} {'to' if backwards else 'from'} {case.hub}")
        batch = bp.solve_many(net, *ends, bounds, threads=case.rng.choice([1, 1, 2]))
        for query, path, status in zip(queries, batch, batch.status, strict=True):
            check_exact(case, query, path, backwards)
            assert status == ("no path" if path is None else "optimal"), f"{query}: {status}"
    return len(queries)


@check
def batches(case):
    """The size of a group, and whether it has one target or many, decide how it shares work."""
    for net, backwards in (case.net, False), (case.network(backwards=True), True):
        for size in 20, 150:
            queries = [case.query() for _ in range(case.scaled(size))]
            yield check_batch(case, net, queries, backwards)
    target = case.rng.choice(case.reached)
    yield check_batch(case, case.net, [case.query(target) for _ in range(case.scaled(40))])


def _same(weights, said, units):
    true = weights.value(units)
    return said == true or abs(said - true) <= true * weights.tolerance


@check
def totals(case):
    """A large batch without paths, which take longer to build and check than to find."""
    if not (queries := [case.query() for _ in range(case.scaled(3000))]):
        return
    sources, targets, bounds, *_ = map(list, zip(*queries, strict=True))
    case.note(f"a batch of {len(queries)} from {case.hub}")
    batch, full = bp.solve_many(case.net, sources, targets, bounds, threads=1, paths=False), None
    rows = zip(queries, batch.cost.tolist(), batch.delay.tolist(), batch.status, strict=True)
    for index, (query, cost, delay, status) in enumerate(rows):
        best = optimum(query)
        if status == "no path":
            check_exact(case, query, None)
            continue
        assert status == "optimal", f"{query}: {status}"
        if not (best and _same(case.cost, cost, best[0]) and _same(case.delay, delay, best[1])):
            # Floats may allow another answer, and only its path can tell.
            full = full or bp.solve_many(case.net, sources, targets, bounds, threads=1)
            got = check_exact(case, query, full[index])
            same = got and _same(case.cost, cost, got[0]) and _same(case.delay, delay, got[1])
            assert same, f"{query}: ({cost}, {delay}) only when paths=False"
    yield len(queries)


@check
def solve_from(case):
    """Each node that is reached counts as a query."""
    for query in case.queries(1):
        paths = bp.solve_from(case.net, case.hub, query.bound)
        for target, front in enumerate(case.fronts):
            check_exact(case, query._replace(target=target, front=front), paths.get(target))
        yield len(paths)
