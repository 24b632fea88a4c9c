"""New York's roads after `prepare()`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import boundpath as bp

from ..cases import in_seconds, speed_of
from ..checks import check_agreement, check_path, require
from ..queries import Query, batch_call, between, calls, random_pairs
from ..reference import Reference
from ..rows import Row, duration, number
from ..settings import Settings
from ..timing import in_turns, mean, median, once
from .new_york import front_row, published_case, roads, tolls

_SHARES = 0.2, 0.5, 0.8
"""Where the bounds lie, between the least delay and the cheapest path's."""


def _prepare(
    name: str, reference: Reference, targets: tuple[float | None, float | None] = (None, None)
) -> tuple[bp.Network, list[Row]]:
    """The network prepared on one thread, and the rows for the time and the size of its index."""
    build = partial(reference.network.prepare, threads=1)
    (timed,), units = in_turns([build], reference.dijkstras())
    require(timed.result.prepared, name, "prepare() gave no index")
    size, core = timed.result._scaled.graph.index_size
    ratio, note = timed.seconds / median(units), f"{duration(timed.seconds)} on one thread"
    return timed.result, [
        Row(f"{name}, prepare()", ratio, "D", at_most=targets[0], note=note),
        Row(f"{name}, the index", size / 1e6, "MB", at_most=targets[1], note=f"core of {core:,}"),
    ]


def prepared(settings: Settings) -> Iterator[Row]:
    """`prepare()` on New York, and then its published queries and fronts.

    Checked against the published optima and sizes, and the plain network's cost and delay.
    """
    case = published_case(settings)
    network, rows = _prepare("New York", case.reference, (150, 400))
    yield from rows
    speed = speed_of(case, network)
    plain = batch_call(case.network, case.queries)()
    check_agreement(case.queries, speed.paths, plain, "the prepared and the plain network")
    note = in_seconds([speed])
    yield Row("New York, prepared", speed.ratio, "D", at_most=0.01, note=note, charted=True)

    batch = batch_call(network, case.queries, paths=False, threads=1)
    (timed,), units = in_turns([batch], case.reference.dijkstras(3), seconds=2)
    same = (timed.result.cost == plain.cost) & (timed.result.delay == plain.delay)
    require(same.all(), "the batch", "the totals are others without paths")
    each = timed.seconds / len(case.queries)
    name, note = "New York, prepared, a batch without paths", f"{duration(each)} a query"
    yield Row(name, each / median(units), "D", at_most=0.005, note=note)

    yield front_row("New York, prepared, a Pareto front", settings, network, at_most=0.25)


def opposed(settings: Settings) -> Iterator[Row]:
    """New York prepared with costs that pull against the delay, so that the index keeps a core.

    A toll is the length on the fastest sixth of the arcs, and 0 elsewhere. Fuel is length times
    speed squared. The bounds of 30 random pairs lie at 20%, 50% and 80% of the way from the least
    delay to the cheapest path's. A third of them are checked against the plain network.
    """
    network = roads(settings).network
    length, speed = network["cost"], network["cost"] / network["delay"]
    pairs = random_pairs(network, settings.count(30))
    for name, cost, target in ("tolls", tolls(network), 1.0), ("fuel", length * speed**2, 0.15):
        reference = Reference(network.with_weights(cost=cost))
        indexed, rows = _prepare(f"New York, {name}", reference)
        yield from rows
        for share in _SHARES:
            queries = [between(indexed, *pair, share) for pair in pairs]
            row = f"New York, {name}, prepared, bounds at {share:.0%}"
            yield _against_plain(row, reference, indexed, queries, target)


def _against_plain(
    name: str, reference: Reference, indexed: bp.Network, queries: list[Query], target: float
) -> Row:
    timings, units = in_turns(calls(bp.solve, indexed, queries), reference.dijkstras(), seconds=0.5)
    paths = [timed.result for timed in timings]
    for query, path in zip(queries, paths, strict=True):
        require(check_path(indexed, query, path).optimal, query, "the path is not proven")
    # Without the index they take several times as long, so only some are solved that way.
    some = slice(None, None, 3)
    plain = [once(call).result for call in calls(bp.solve, reference.network, queries[some])]
    check_agreement(queries[some], paths[some], plain, "the prepared and the plain network")
    unit, worst = median(units), max(timed.seconds for timed in timings)
    note = f"median {number(median(timings) / unit)} D, worst {number(worst / unit)} D"
    return Row(name, mean(timings) / unit, "D", at_most=target, note=note)
