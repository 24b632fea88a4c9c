"""Other solvers, timed on the same queries as ours. Their faults are reported, and fail nothing."""

from __future__ import annotations

import importlib.util
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import boundpath as bp

from . import external
from .cases import Case
from .queries import calls, sample
from .rows import PeerFigure
from .timing import in_turns, median

# The name, the module that it needs, the adapter, and its settings in order of preference.
_BUILT_IN = [
    ("cspy", "cspy", "run_cspy", ("both", "forward")),
    ("PathWyse", "routepricer", "run_pathwyse", ("PWAcyclic", "PWDefault")),
]
BUILT_IN_NAMES = [name for name, *_ in _BUILT_IN]


@dataclass(frozen=True)
class Peer:
    name: str
    commands: Sequence[Sequence[str]]
    """Where one crashes, declines or answers wrongly, the next gets its chance."""
    reloads: bool = False
    """Whether it loads the network anew for each query, which calls for a smaller sample."""


def installed_peers() -> list[Peer]:
    python = [sys.executable, "-m"]
    return [
        Peer(
            name, [[*python, f"{__package__}.adapters.{script}", way] for way in ways], reloads=True
        )
        for name, module, script, ways in _BUILT_IN
        if importlib.util.find_spec(module)
    ]


@dataclass
class _Tally:
    asked: int = 0
    times: list[tuple[float, float, float]] = field(default_factory=list)
    """For each right answer: its seconds, ours, and those of the unit."""
    troubles: Counter[str] = field(default_factory=Counter)
    timed_out: bool = False

    def figure(self, name: str, of_queries: int) -> PeerFigure:
        trouble = "; ".join(
            what if count == 1 else f"{what} ({count} times)"
            for what, count in self.troubles.items()
        )
        if not self.times:
            return PeerFigure(name, of_queries, self.asked, 0, None, None, None, trouble)
        theirs, ours = (statistics.fmean(t[side] / t[2] for t in self.times) for side in (0, 1))
        ratio = sum(t[1] for t in self.times) / sum(t[0] for t in self.times)
        return PeerFigure(
            name, of_queries, self.asked, len(self.times), theirs, ours, ratio, trouble
        )


def compare(
    peers: Sequence[Peer], cases: Sequence[Case], cap: float, reloads: int | None = None
) -> list[PeerFigure]:
    """Each peer's mean time in the cases' unit, up to its first query that outlasts `cap`.

    A peer that reloads the network gets at most `reloads` queries of each case.
    """
    if not peers:
        return []
    tallies = [_Tally() for _ in peers]
    for case in cases:
        with tempfile.TemporaryDirectory() as name:
            limited = list(case.queries[0].limits)
            external.write_network(Path(name), case.reference, limited, case.coordinates)
            for peer, tally in zip(peers, tallies, strict=True):
                chosen = sample(range(len(case.queries)), reloads if peer.reloads else None)
                tally.asked += len(chosen)
                if not tally.timed_out:
                    _try(peer, case.only(chosen), Path(name), cap, tally)
    count = sum(case.stands_for or len(case.queries) for case in cases)
    return [tally.figure(peer.name, count) for peer, tally in zip(peers, tallies, strict=True)]


def _try(peer: Peer, case: Case, folder: Path, cap: float, tally: _Tally) -> None:
    external.write_queries(folder, case.reference, case.queries)
    attempts = []
    for command in peer.commands:
        reply = external.ask(command, folder, len(case.queries), cap)
        right = [at for at, (cost, _) in enumerate(reply.answers) if cost == case.optima[at]]
        attempts.append((right, reply))
        if reply.timed_out or len(right) == len(case.queries):
            break
    right, reply = max(reversed(attempts), key=lambda attempt: len(attempt[0]))
    tally.timed_out = reply.timed_out
    tally.troubles.update(["a wrong answer"] * (len(reply.answers) - len(right)))
    tally.troubles.update([reply.trouble] if reply.trouble else [])
    if right:
        solves = calls(bp.solve, case.network, case.only(right).queries)
        ours, units = in_turns(solves, case.unit_calls(), seconds=0.5)
        unit = median(units) / (case.stands_for or 1)
        for at, timed in zip(right, ours, strict=True):
            tally.times.append((reply.answers[at][1], timed.seconds, unit))
