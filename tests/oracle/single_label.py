"""The heuristics that keep one label at each node."""

from .graph import Label, can_arrive
from .least_delays import dijkstra


def _modified_relax(labels, label, arc, least_delays, max_delay):
    """Figure 2-11. Returns whether the arc's head took the label."""
    new = label.extended(arc)
    old = labels.get(arc.head)
    taken = can_arrive(new, least_delays[arc.head], max_delay) and (
        old is None or new.cost < old.cost
    )
    if taken:
        labels[arc.head] = new
    return taken


def _answer(labels, source, target, max_delay):
    if target not in labels or labels[target].delay > max_delay:
        return None
    return labels[target].route(source)


def lhwhm(graph, source, target, max_delay):
    """Figure 2-12. The lowest-numbered of equally cheap nodes is settled first."""
    leaving = graph.arcs_towards(target)
    least_delays = dijkstra(graph, target)
    labels = {source: Label()}
    permanent = set()
    while temporary := labels.keys() - permanent:
        u = min(temporary, key=lambda node: (labels[node].cost, node))
        permanent.add(u)
        for arc in leaving[u]:
            if arc.head not in permanent:
                _modified_relax(labels, labels[u], arc, least_delays, max_delay)
    return _answer(labels, source, target, max_delay)


def bfm_bdmcp(graph, source, target, max_delay, synchronous=True):
    """Figure 2-14, in both versions of section 2.3."""
    leaving = graph.arcs_towards(target)
    least_delays = dijkstra(graph, target)
    labels = {source: Label()}
    updated = True
    while updated:
        updated = False
        read = dict(labels) if synchronous else labels
        for u in range(graph.node_count):
            if u in read:
                for arc in leaving[u]:
                    updated |= _modified_relax(labels, read[u], arc, least_delays, max_delay)
    return _answer(labels, source, target, max_delay)
