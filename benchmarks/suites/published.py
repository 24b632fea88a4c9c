"""The hard networks and OR-Library, whose optima come with them."""

from __future__ import annotations

from collections.abc import Iterator

import boundpath as bp

from ..cases import Case, in_seconds, mean_ratio, speed_of
from ..checks import WrongAnswerError
from ..hard_networks import HARD_NETWORKS
from ..peers import BUILT_IN_NAMES
from ..queries import Query
from ..reference import Reference
from ..rows import Row, duration
from ..settings import Settings


def hard_cases(settings: Settings) -> Iterator[tuple[str, Case]]:
    for name, hard in HARD_NETWORKS.items():
        bounds = settings.sample(list(hard.optima))
        queries = [Query.of(hard.source, hard.target, bound) for bound in bounds]
        yield name, Case(Reference(hard.make()), queries, [hard.optima[bound] for bound in bounds])


def hard(settings: Settings) -> Iterator[Row]:
    """Three queries on each of two grids and two large Harary networks.

    Checked against optima on which two independent solvers agree.
    """
    for name, case in hard_cases(settings):
        speed = speed_of(case, seconds=1.0)
        yield Row(
            f"hard, {name}",
            speed.ratio,
            "D",
            at_most=5,
            note=in_seconds([speed]),
            peers=settings.compare([case]),
            charted=True,
        )


def orlib(settings: Settings) -> Iterator[Row]:
    """OR-Library's 24 problems, with 1 or 10 limits.

    Checked against the published results.
    """
    cases = [
        _problem(settings, row) for row in settings.sample(settings.table("orlib/optimal.csv"))
    ]
    speeds = [speed_of(case, seconds=0.1) for case in cases]
    peers = settings.compare(cases)
    note = f"{len(cases)} problems in {duration(sum(speed.seconds for speed in speeds))}"
    yield Row("OR-Library", mean_ratio(speeds), "D", note=note, peers=peers, charted=True)
    for peer in peers:
        if peer.name in BUILT_IN_NAMES and peer.time_ratio is not None:
            name = f"OR-Library, total time against {peer.name}'s"
            note = f"on the {peer.answered} problems that it solved"
            yield Row(name, peer.time_ratio, "x", at_most=1, note=note)


def _problem(settings: Settings, row: dict[str, str]) -> Case:
    network = bp.read(settings.file(f"orlib/{row['instance']}.txt"))
    if (stored := network.query) is None:
        raise WrongAnswerError(f"{row['instance']}: the file's query was not read")
    query = Query.of(stored.source, stored.target, stored.max_delay, **stored.limits)
    optimum = None if row["optimal_cost"] == "infeasible" else int(row["optimal_cost"])
    return Case(Reference(network), [query], [optimum])
