"""What runs on a worker: one part of the network, from the first round to the last."""

from __future__ import annotations

import threading
from typing import Literal, NamedTuple

from .. import _native
from .._base.budget import default_memory_limit
from .._base.parts import Array, aligned
from .pieces import Piece

FIELDS = 6
"""The numbers in a message, of which the first is the part that it goes to."""

Step = tuple[int, int, int, int]
"""An arc's head, edge, cost and delay."""


class PartLostError(Exception):
    """A part's labels are gone, so the query has to start again."""


class Report(NamedTuple):
    """A part's reply to a round."""

    outbox: Array
    stopped: Literal["time", "memory"] | None
    has_fresh_labels: bool
    arrival: tuple[int, int, int] | None
    """The target's best label, with its cost and delay."""
    lower_bound: int
    labels: int


class Host:
    """Each call says how many rounds this part has had, so that one made anew cannot answer."""

    def __init__(
        self, piece: Piece, query: tuple[int, int, int], k: int, memory_limit: int | None
    ) -> None:
        nodes, edges = (tuple(map(aligned, arrays)) for arrays in (piece.nodes, piece.edges))
        self._part = _native.Part(piece.part, nodes, edges, piece.directed, query, k)
        self._positions = piece.positions
        self._memory = default_memory_limit() if memory_limit is None else memory_limit
        self._rounds = 0
        self._lock = threading.Lock()

    def round(
        self, rounds: int, inbox: Array, best: tuple[int, int] | None, seconds: float
    ) -> Report:
        """A round of least delays, or with the `best` totals known at the target, a sweep."""
        messages, allowance = aligned(inbox.ravel()), (seconds, self._memory)
        with self._lock:
            self._expect(rounds == self._rounds)
            self._rounds += 1
            if best is None:
                outbox, stopped = self._part.spread_delays(messages, allowance)
            else:
                outbox, stopped = self._part.sweep(messages, best, allowance)
            return Report(outbox.reshape(-1, FIELDS), stopped, *self._part.progress())

    def trace(self, rounds: int, label: int) -> tuple[list[Step], tuple[int, int] | None]:
        """The end of a label's walk, and the part and the label that it goes on from."""
        with self._lock:
            # A round that the caller gave up on may have run all the same.
            self._expect(rounds <= self._rounds)
            steps, before = self._part.trace(label)
        at = self._positions
        return [(head, int(at[edge]), cost, delay) for head, edge, cost, delay in steps], before

    @staticmethod
    def _expect(in_step: bool) -> None:
        if not in_step:
            raise PartLostError("a part was out of step with the others")
