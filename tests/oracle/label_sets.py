"""The algorithms that keep a set of labels at each node."""

from .graph import Label, can_arrive
from .least_delays import dijkstra


def _cheapest(labels, source, max_delay):
    feasible = [label for label in labels if label.delay <= max_delay]
    if not feasible:
        return None
    return min(feasible, key=lambda label: (label.cost, label.delay)).route(source)


def optimal_bfm(graph, source, target, max_delay):
    """Figure 3-6: n - 1 sweeps that keep every label, dominated or not."""
    leaving = graph.arcs_towards(target)
    least_delays = dijkstra(graph, target)
    sets = [{} for _ in range(graph.node_count)]
    sets[source][0, 0] = Label()
    for _ in range(graph.node_count - 1):
        previous = [list(labels.values()) for labels in sets]
        for u in range(graph.node_count):
            for arc in leaving[u]:
                for label in previous[u]:
                    new = label.extended(arc)
                    if can_arrive(new, least_delays[arc.head], max_delay):
                        sets[arc.head].setdefault((new.cost, new.delay), new)
    return _cheapest(sets[target].values(), source, max_delay)


def _undominated(labels):
    """Cheapest first. The sort is stable, so the older of two equal labels stays."""
    kept = []
    for label in sorted(labels, key=lambda label: (label.cost, label.delay)):
        if not kept or label.delay < kept[-1].delay:
            kept.append(label)
    return kept


def k_bfm(graph, source, target, max_delay, k=5):
    """Figure 3-8 as it was run: a label is extended once, and sweeps go on until none is new."""
    leaving = graph.arcs_towards(target)
    least_delays = dijkstra(graph, target)
    sets = [[] for _ in range(graph.node_count)]
    sets[source].append(Label())
    extended = set()
    while True:
        fresh = [[label for label in labels if label not in extended] for labels in sets]
        if not any(fresh):
            return _cheapest(sets[target], source, max_delay)
        for u, labels in enumerate(fresh):
            extended.update(labels)
            for arc in leaving[u]:
                for label in labels:
                    new = label.extended(arc)
                    if can_arrive(new, least_delays[arc.head], max_delay):
                        sets[arc.head].append(new)
        sets = [_undominated(labels)[:k] for labels in sets]
