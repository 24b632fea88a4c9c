"""The backbone of AS 1239, as Rocketfuel measured it and REPETITA gives it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, permutations
from typing import Any

import boundpath as bp

from ..cases import Case, in_seconds, speed_of
from ..checks import check_optima, check_path, require
from ..queries import Query, batch_call, calls, random_pairs, sample
from ..reference import Reference
from ..rows import Row, duration
from ..settings import Settings
from ..timing import Timed, in_turns, mean, median

_PATHS = 10
_TIME_LIMIT = 10.0


def _backbone(settings: Settings) -> Reference:
    return Reference(bp.read(settings.file("repetita/rf1239_real_hard.graph")))


def _case(reference: Reference, pairs: Sequence[tuple[int, int]], fifths: int) -> Case:
    """With bounds of so many fifths of the least delay, and optima by plain labelling."""
    least = reference.least_delays()
    queries = [Query(s, t, fifths * int(least[s, t]) // 5) for s, t in pairs]
    widest: dict[int, int] = defaultdict(int)
    for query in queries:
        widest[query.source] = max(widest[query.source], query.max_delay)
    labels = defaultdict(list)
    for source, max_delay in widest.items():
        for node, cost, delay in reference.labels(source, max_delay):
            labels[source, node].append((cost, delay))
    optima = [
        min(cost for cost, delay in labels[q.source, q.target] if delay <= q.max_delay)
        for q in queries
    ]
    return Case(reference, queries, optima)


def all_pairs(settings: Settings) -> Iterator[Row]:
    """`solve_many` on all pairs of Rocketfuel 1239, at 1.2 times the least delay.

    Checked against plain labelling in Python.
    """
    reference = _backbone(settings)
    case = _case(reference, list(permutations(range(reference.size), 2)), fifths=6)
    case = replace(case, stands_for=len(case.queries))
    (timed,), units = in_turns(
        [batch_call(case.network, case.queries, threads=1)], case.unit_calls()
    )
    everything = range(len(case.queries))
    chosen = settings.sample(everything)
    checked = case.only(chosen)
    check_optima(case.network, checked.queries, (timed.result[at] for at in chosen), checked.optima)
    require(timed.result.cost.tolist() == case.optima, "all pairs", "a cost is not the optimum")
    yield Row(
        "Rocketfuel, all pairs",
        timed.seconds / median(units),
        "A",
        at_most=10,
        note=f"{len(everything):,} in {duration(timed.seconds)}, A = {duration(median(units))}",
        peers=settings.compare([case.only(sample(everything, settings.count(1000)))], reloads=100),
        charted=True,
    )


def one_query(settings: Settings) -> Iterator[Row]:
    """`solve` on 1,000 random pairs of Rocketfuel 1239.

    Then the same with a new view for each, so that nothing is cached. Checked against plain
    labelling in Python.
    """
    reference = _backbone(settings)
    case = _case(reference, random_pairs(reference.network, settings.count(1000)), fifths=6)
    speed, peers = speed_of(case), settings.compare([case], reloads=100)
    yield Row("Rocketfuel, one solve", speed.ratio, "D", 0.2, note=in_seconds([speed]), peers=peers)

    def on_a_new_view(network: bp.Network, *ends: Any, **bound: Any) -> bp.Path:
        return bp.solve(network.where(everything), *ends, **bound)

    everything = case.network.open_edges
    (cold, units) = in_turns(calls(on_a_new_view, case.network, case.queries), case.unit_calls())
    check_optima(case.network, case.queries, (timed.result for timed in cold), case.optima)
    name = "Rocketfuel, a new view and its first solve"
    yield Row(name, mean(cold) / median(units), "D", note=duration(mean(cold)))


def alternatives(settings: Settings) -> Iterator[Row]:
    """Ten best paths and an edge-disjoint pair for 1,000 random pairs of Rocketfuel 1239.

    The bounds are 1.2 and 2 times the least delay, and the time limit is 10 s. The first path is
    checked against plain labelling, and the list and the pair against each other.
    """
    reference = _backbone(settings)
    network = reference.network
    for fifths in (6, 10):
        case = _case(reference, random_pairs(network, settings.count(1000)), fifths)
        best, pair = (
            calls(partial(_within_limit, search), network, case.queries)
            for search in (partial(bp.best_paths, count=_PATHS), bp.disjoint_pair)
        )
        singles, lists, pairs = in_turns(calls(bp.solve, network, case.queries), best, pair)
        check_optima(network, case.queries, (timed.result for timed in singles), case.optima)
        for query, optimum, paths, two in zip(case.queries, case.optima, lists, pairs, strict=True):
            if _finished(paths):
                _check_best(network, query, optimum, paths.result)
                if _finished(two):
                    _check_pair(network, query, two.result, paths.result)
        bound = f"{fifths / 5:g} x least delay"
        for name, timings in (("ten best paths", lists), ("disjoint pair", pairs)):
            worst = max(timed.seconds for timed in timings)
            note = f"{duration(median(timings))}; solve {duration(median(singles))}"
            ratio = median(timings) / median(singles)
            yield Row(f"Rocketfuel, {name}, {bound}, median", ratio, "x solve", 50, note=note)
            answered = sum(timed.result is not None for timed in timings)
            note = f"{answered:,} of {len(timings):,} have an answer"
            if stopped := sum(not _finished(timed) for timed in timings):
                note += f"; {stopped} ran into a limit"
            limit = 1e3 * _TIME_LIMIT
            yield Row(f"Rocketfuel, {name}, {bound}, worst", 1e3 * worst, "ms", limit, note=note)


def _within_limit(search: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    try:
        return search(*arguments, **options, time_limit=_TIME_LIMIT)
    except bp.LimitError:
        return None


def _finished(timed: Timed[Any]) -> bool:
    return timed.seconds < _TIME_LIMIT


def _check_best(
    network: bp.Network, query: Query, optimum: int | None, paths: Sequence[bp.Path] | None
) -> None:
    costs = [check_path(network, query, path).cost for path in paths or ()]
    require(costs[:1] == [optimum], query, "the first of the best paths is not the optimum")
    require(costs == sorted(costs), query, "the best paths are out of order")
    distinct = len({path.edges for path in paths or ()})
    require(distinct == len(costs) <= _PATHS, query, "the best paths repeat, or are too many")


def _check_pair(
    network: bp.Network, query: Query, pair: Sequence[bp.Path] | None, best: Sequence[bp.Path]
) -> None:
    """The pair and the list of best paths come from different searches, so each tests the other."""
    known = [a.cost + b.cost for a, b in combinations(best, 2) if _disjoint(a, b)]
    if pair is None:
        require(not known, query, "no pair was found, though the best paths hold one")
        return
    first, second = (check_path(network, query, path) for path in pair)
    require(_disjoint(first, second), query, "the pair shares an edge")
    require(first.cost <= second.cost, query, "the dearer path of the pair comes first")
    cheapest = all(first.cost + second.cost <= total for total in known)
    require(cheapest, query, "the best paths hold a cheaper pair")
    for path in (first, second):
        listed = any(path.edges == other.edges for other in best)
        beyond = len(best) == _PATHS and path.cost >= best[-1].cost
        require(listed or beyond, query, "a path of the pair is missing from the best paths")


def _disjoint(one: bp.Path, other: bp.Path) -> bool:
    return set(one.edges).isdisjoint(other.edges)
