"""`widest_path`: it is the cheapest path at its own width, and no path is any wider."""

from dataclasses import replace

import boundpath as bp
import oracle

from ..verdicts import attempt, check_exact, optimum
from . import check


@check
def widest(case):
    widths = case.attributes["toll"].units

    def among(query, wide_enough):
        narrow = {edge for edge, width in enumerate(widths) if not wide_enough(width)}
        graph = replace(case.graph, closed=case.graph.closed | narrow)
        return query._replace(front=oracle.fronts_from(graph, query.source, 30_000)[query.target])

    for query in case.queries(1):
        path = attempt(bp.widest_path, case.net, query, width="toll")
        if path is None or not path.edges:
            check_exact(case, query, path)
        else:
            width = min(widths[edge] for edge in path.edges)
            assert path.width == case.net["toll"][list(path.edges)].min(), f"{query}: its width"
            try:
                check_exact(case, among(query, lambda other, width=width: other >= width), path)
                wider = optimum(among(query, lambda other, width=width: other > width))
            except oracle.TooHard:
                continue
            assert wider is None, f"{query}: a path is wider than {path.width}"
        yield 1
