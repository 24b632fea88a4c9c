"""Lower limits, waypoints and windows that are drawn tightly around a path, so that one exists."""

import math
from unittest.mock import patch

import boundpath as bp
import oracle
from boundpath._queries import methods
from oracle.side_constraints import Asked, arrivals, constrained_paths

from ..verdicts import no_worse
from ..weights import integers
from . import STEPS, check

SECONDS = 2
COUNT = 4


def witness(case, stops, revisit):
    """The nodes and edges of a fairly cheap path through `stops`, or None."""
    rng, nodes, edges = case.rng, [stops[0]], []
    for stop in stops[1:]:
        towards = oracle.Towards(case.graph, stop)
        seen = {nodes[-1]} if revisit else {*nodes, *stops} - {stop}
        while nodes[-1] != stop:
            arcs = [a for a in towards.leaving[nodes[-1]] if a.head in towards.cost_left]
            arcs = [arc for arc in arcs if arc.head not in seen]
            if not arcs:
                return None
            best = min(arcs, key=lambda arc: arc.cost + towards.cost_left[arc.head])
            arc = rng.choice(arcs) if rng.random() < 0.1 else best
            seen.add(arc.head)
            nodes.append(arc.head)
            edges.append(arc.edge)
    return nodes, edges


def around(case, nodes, edges, asked):
    """Constraints that the path only just meets, for the oracle and as arguments."""
    rng, value, windows = case.rng, case.delay.value, {}
    if rng.random() < 0.5:
        span = case.delay.total(edges)
        for node in rng.sample(range(case.graph.node_count), case.graph.node_count // 10):
            opens = rng.randint(0, span)
            windows[node] = opens, math.inf if node in nodes else rng.randint(opens, 2 * span)
        times = dict(
            zip(nodes, arrivals(case.graph, Asked(windows=windows), nodes, edges), strict=True)
        )
        for node in rng.sample(nodes, len(nodes) // 3):
            windows[node] = windows.get(node, (0,))[0], times[node]
    time = arrivals(case.graph, Asked(windows=windows), nodes, edges)[-1]
    least, most = rng.choice([0, time, time * 9 // 10]), rng.choice([math.inf, time, 2 * time])
    limits, ranges = {}, []
    for name, weights in {"hops": integers([1] * len(case.graph.edges)), **case.attributes}.items():
        if rng.random() < 0.3:
            total = weights.total(edges)
            ranges.append((weights.units, total, rng.choice([math.inf, total, total * 3 // 2])))
            limits[name] = tuple(map(weights.value, ranges[-1][1:]))
    return asked._replace(min_delay=least, max_delay=most, ranges=ranges, windows=windows), {
        "max_delay": value(most),
        "min_delay": value(least),
        "limits": limits,
        "via": asked.via,
        "revisit": asked.revisit,
        "windows": {node: tuple(map(value, times)) for node, times in windows.items()} or None,
    }


def measured(case, asked, options, path):
    """The exact cost and time of `path`, which must meet all that was asked, to within rounding."""
    graph, nodes, edges, within = case.graph, path.nodes, path.edges, case.delay.within
    arcs = {(arc.tail, arc.head, arc.edge) for arc in graph.arcs()}
    assert set(zip(nodes, nodes[1:], edges, strict=False)) <= arcs, "a broken path"
    assert graph.no_transit.isdisjoint(nodes[1:-1]), "through a barred node"
    stops, seen = [*asked.via, nodes[-1]], set()
    for node in nodes:
        assert node not in seen, "a node twice"
        seen.add(node)
        while stops and stops[0] == node:
            stops, seen = stops[1:], {node} if asked.revisit else seen
    assert not stops, "a waypoint is missed"
    never_late = {node: (opens, math.inf) for node, (opens, _) in asked.windows.items()}
    times = arrivals(graph, Asked(windows=never_late), nodes, edges)
    for node, time in zip(nodes, times, strict=True):
        assert within(time, asked.windows.get(node, (0, math.inf))[1]), f"late at {node}"
    assert within(asked.min_delay, times[-1]) and within(times[-1], asked.max_delay), "the delay"
    assert math.isclose(path.delay, case.delay.value(times[-1]), rel_tol=1e-9), "a wrong delay"
    for name, (units, least, most) in zip(options["limits"], asked.ranges, strict=True):
        weights, total = case.attributes.get(name, integers([])), sum(units[e] for e in edges)
        assert weights.within(least, total) and weights.within(total, most), f"the {name}"
    return case.cost.total(edges), times[-1]


@check
def side_constraints(case):
    rng = case.rng
    for _ in range(case.scaled(4)):
        stops = [case.hub, *rng.choices(case.reached, k=rng.choice([1, 1, 2, 3]))]
        asked = Asked(via=tuple(stops[1:-1]), revisit=rng.random() < 0.3)
        if len(set(stops)) < len(stops) or not case.graph.no_transit.isdisjoint(asked.via):
            continue
        if not (route := witness(case, stops, asked.revisit)):
            continue
        asked, options = around(case, *route, asked)
        query = f"{stops}, { ({name: at for name, at in options.items() if name != 'windows'}) }"
        ends, most = (stops[0], stops[-1]), case.cost.total(route[1])
        case.note(query)
        try:
            every = constrained_paths(case.graph, *ends, asked, most, STEPS)
            with patch.object(methods, "PULSES_FIRST", rng.random() < 0.5):
                paths = [bp.solve(case.net, *ends, time_limit=SECONDS, **options)]
                if len(every) >= COUNT:
                    paths += bp.best_paths(
                        case.net, *ends, count=COUNT, time_limit=SECONDS, **options
                    )
        except oracle.TooHard:
            continue
        except bp.InputError as error:
            assert "2**62" in str(error) or "orders of magnitude" in str(error), query
            continue
        assert paths[0].optimal and len(set(paths[1:])) in (0, COUNT), query
        for path, rival in zip(paths, [every[0], *every], strict=False):
            assert (path.nodes[0], path.nodes[-1]) == ends, query
            no_worse(case, query, measured(case, asked, options, path), rival[:2])
        yield 1
