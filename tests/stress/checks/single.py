"""`solve`: exactly, within a gap, and by the other exact methods."""

import boundpath as bp

from ..verdicts import attempt, check_exact, check_lower_bound, measured, optimum
from . import check


@check
def solve(case):
    for query in case.queries(160):
        check_exact(case, query, attempt(bp.solve, case.net, query))
        yield 1


@check
def gap(case):
    yield from within_gaps(case, case.net, 24)


@check
def hassin(case):
    yield from within_gaps(case, case.net, 3, "hassin")


def within_gaps(case, net, count, method="exact"):
    for query in case.queries(count):
        allowed = case.rng.choice([1e-6, 0.01, 0.1, 1.0])
        path, best = attempt(bp.solve, net, query, method=method, gap=allowed), optimum(query)
        assert path is not None or not best, f"{query}: no path"
        if path is not None:
            cost, _ = measured(case, query, path)
            assert path.gap <= allowed + 2e-9, f"{query}: a gap of {path.gap}, not {allowed}"
        if best:
            check_lower_bound(case, query, path.lower_bound, best[0])
            most = best[0] if path.optimal else best[0] + int(best[0] * allowed * (1 + 1e-9))
            assert case.cost.within(cost, most), f"{query}: costs {path.cost} at gap {allowed}"
        yield 1


@check
def methods(case):
    for query in case.queries(3):
        names, best = ["full-bfm", "cbf"], optimum(query)
        # A dynamic program has a row for each integer, up to the bound or the optimum.
        if not case.delay.tolerance and query.units < 1000:
            names.append("dp-delay")
        if not case.cost.tolerance and best and best[0] < 1000 and max(case.cost.units) < 1000:
            names.append("dp-cost")
        for name in names:
            case.note(f"{name}, {query}")
            check_exact(case, query, attempt(bp.solve, case.net, query, method=name))
            yield 1


@check
def sums(case):
    """A bound made by adding a path's delays, in their own type and any order, admits that path."""
    for query in case.queries(8 if case.delay.tolerance else 0):
        if (known := attempt(bp.solve, case.net, query)) is not None:
            delays = case.delay.values[case.rng.sample(known.edges, len(known.edges))]
            query = query._replace(bound=delays.cumsum()[-1] if len(delays) else 0)
            case.note(str(query))
            path = attempt(bp.solve, case.net, query)
            admitted = path is not None and case.cost.within(path.cost, known.cost)
            assert admitted, f"{query}: the path that gave the bound is refused"
            yield 1
