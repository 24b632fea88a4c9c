"""The pseudopolynomial algorithms of section 2.5. The tabled metric must be an integer."""

from operator import attrgetter

from .graph import Label

_COST, _DELAY = attrgetter("cost"), attrgetter("delay")


def rows_of_table(arcs, source, spent, minimised, last):
    """Row x, for x = 0..last: each node's best label among those that have spent at most x.

    An arc that spends nothing reads the row that it writes, so a row is repeated until it is still.
    """
    table = []
    for x in range(last + 1):
        row = dict(table[-1]) if table else {source: Label()}
        table.append(row)
        updated = True
        while updated:
            updated = False
            for arc in arcs:
                if spent(arc) <= x and arc.tail in table[x - spent(arc)]:
                    new = table[x - spent(arc)][arc.tail].extended(arc)
                    if arc.head not in row or minimised(new) < minimised(row[arc.head]):
                        row[arc.head] = new
                        updated = True
        yield row


def _arcs(graph, target):
    return [arc for leaving in graph.arcs_towards(target) for arc in leaving]


def _most(graph, arcs, metric):
    """No loop-free path has more of `metric` than this."""
    return sum(sorted(map(metric, arcs), reverse=True)[: graph.node_count - 1])


def dynamic_program_a(graph, source, target, max_delay):
    """Figure 2-19: f_j(x), the least cost within a delay of x."""
    if max_delay < 0:
        return None
    arcs = _arcs(graph, target)
    last = int(min(max_delay, _most(graph, arcs, _DELAY)))
    *_, row = rows_of_table(arcs, source, _DELAY, _COST, last)
    return row[target].route(source) if target in row else None


def dynamic_program_b(graph, source, target, max_delay):
    """Figure 2-20: g_j(c), the least delay within a cost of c, up to the first c that will do."""
    arcs = _arcs(graph, target)
    for row in rows_of_table(arcs, source, _COST, _DELAY, _most(graph, arcs, _COST)):
        if target in row and row[target].delay <= max_delay:
            return row[target].route(source)
    return None
