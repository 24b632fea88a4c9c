"""`segments`: a node segment has no rival, and could not have been longer."""

import boundpath as bp
from oracle.segment_lists import least_cost_without

from ..verdicts import attempt
from . import check


@check
def segments(case):
    for query in case.queries(2):
        path = attempt(bp.solve, case.net, query)
        if path is None or not path.edges:
            continue
        pieces, at = [], 0
        for kind, which in bp.segments(case.net, path):
            assert kind == "node" or which == path.edges[at], f"{query}: another edge"
            end = path.nodes.index(which) if kind == "node" else at
            assert kind == "edge" or end > at, f"{query}: a segment goes back"
            pieces.append((at, end))
            at = max(end, at + 1)
        assert at == len(path.edges), f"{query}: the segments stop short"

        def own_and_rival(start, end, path=path):
            ends = path.nodes[start], path.nodes[end]
            rival = least_cost_without(case.graph, *ends, path.edges[end - 1])
            return case.cost.total(path.edges[start:end]), rival

        start, end = case.rng.choice(pieces)
        if end > start:
            own, rival = own_and_rival(start, case.rng.randint(start + 1, end))
            assert rival > own, f"{query}: the segment to {path.nodes[end]} has a rival"
        if end < len(path.edges):
            own, rival = own_and_rival(start, end + 1)
            assert case.cost.within(rival, own), f"{query}: a segment could have been longer"
        yield 1
