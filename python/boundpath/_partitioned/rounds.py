"""The synchronous rounds of one query, wherever its parts are held."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, Literal, Protocol

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.parts import Array
from .._network.metric import CLOSED
from .._queries.constraints import Instance
from .host import FIELDS, Host, PartLostError, Report, Step
from .pieces import Piece, cut

# After a limit has run out, the time for fetching the best path known, and for finding any path.
_GRACE_SECONDS = 0.25
_NO_MESSAGES = np.zeros((0, FIELDS), dtype=np.uint64)


class OutOfTimeError(Exception):
    """The budget ran out while waiting for a worker."""


class Hosts(Protocol):
    """Where the parts are held. Both methods may raise `OutOfTimeError` and `PartLostError`."""

    def load(self, pieces: Iterable[Piece], arguments: tuple[Any, ...], budget: Budget) -> None:
        """Make a `Host` of each piece, in place of any from before."""

    def call(
        self, method: Callable[..., Any], arguments: Mapping[int, tuple[Any, ...]], budget: Budget
    ) -> dict[int, Any]:
        """Call a method of several parts' hosts at once."""


class Rounds:
    """One try at a query."""

    def __init__(self, hosts: Hosts, instance: Instance, budget: Budget, owners: Array) -> None:
        self._hosts, self._budget, self._owners = hosts, budget, owners
        self._scaled, self._query = instance.scaled, instance.query
        self._source, self._target, _ = instance.query
        self._had: Counter[int] = Counter()
        self._swept: dict[int, Report] = {}
        self._stopped: Literal["time", "memory"] | None = None
        self._sweeps = 0
        self.rounds = 0
        self.messages = 0

    def solve(self, k: int, memory_limit: int | None) -> _native.Answer:
        walk = None
        pieces = (cut(self._scaled, self._owners, part) for part in range(self._owners.max() + 1))
        try:
            self._hosts.load(pieces, (self._query, k, memory_limit), self._budget)
            self._run(self._target, sweeping=False)
            self._run(self._source, sweeping=True)
            if not self._stopped:
                walk = self._trace(self._budget)
        except OutOfTimeError:
            self._stopped = "time"
        reports = self._swept.values()
        if self._stopped:
            walk, lower_bound = self._salvage(), 0
        else:
            lower_bound = min(report.lower_bound for report in reports)
        work = sum(report.labels for report in reports), max(self._sweeps - 1, 0)
        return _native.answer_from_walk(self._source, walk, lower_bound, self._stopped, work)

    def _run(self, start: int, sweeping: bool) -> None:
        """Rounds from the owner of the node `start`, until no part has anything left to do."""
        budget = self._budget
        inboxes = {int(self._owners[start]): _NO_MESSAGES}
        while inboxes and not self._stopped:
            best = (self._arrival() or (0, CLOSED, CLOSED))[1:] if sweeping else None
            seconds = budget.left().seconds
            calls = {part: (self._had[part], box, best, seconds) for part, box in inboxes.items()}
            reports: dict[int, Report] = self._hosts.call(Host.round, calls, budget)
            self._had.update(list(reports))
            self.rounds += 1
            self._sweeps += sweeping
            if sweeping:
                self._swept.update(reports)
            self._stopped = next((each.stopped for each in reports.values() if each.stopped), None)
            inboxes = {part: _NO_MESSAGES for part in reports if reports[part].has_fresh_labels}
            inboxes.update(self._deliver([report.outbox for report in reports.values()]))

    def _deliver(self, outboxes: list[Array]) -> dict[int, Array]:
        messages = np.concatenate(outboxes)
        self.messages += len(messages)
        messages = messages[np.argsort(messages[:, 0], kind="stable")]
        parts, starts = np.unique(messages[:, 0], return_index=True)
        return dict(zip(parts.tolist(), np.split(messages, starts)[1:], strict=True))

    def _arrival(self) -> tuple[int, int, int] | None:
        report = self._swept.get(int(self._owners[self._target]))
        return report.arrival if report else None

    def _trace(self, budget: Budget) -> list[Step] | None:
        """Follow the target's best label back through the parts."""
        arrival = self._arrival()
        if arrival is None:
            return None
        stretches = []
        end: tuple[int, int] | None = int(self._owners[self._target]), arrival[0]
        while end is not None:
            part, label = end
            steps, end = self._hosts.call(Host.trace, {part: (self._had[part], label)}, budget)[
                part
            ]
            stretches.append(steps)
        return [step for steps in reversed(stretches) for step in steps]

    def _salvage(self) -> list[Step] | None:
        """The better of the target's label and the fastest path, which needs no worker."""
        grace = Budget(_GRACE_SECONDS)
        walks = [self._fastest(grace)]
        with suppress(OutOfTimeError, PartLostError):
            walks.append(self._trace(grace))
        found = (walk for walk in walks if walk is not None)
        return min(found, key=lambda walk: sum(step[2] for step in walk), default=None)

    def _fastest(self, budget: Budget) -> list[Step] | None:
        source, target, max_delay = self._query
        cost, delay = (self._scaled.metric(name).units for name in ("cost", "delay"))
        routes = _native.least(self._scaled.graph, (source, target), delay, budget.left()).routes
        if not routes or routes[0][3] > max_delay:
            return None
        nodes, edges, _, _ = routes[0]
        return list(zip(nodes[1:], edges, cost[edges].tolist(), delay[edges].tolist(), strict=True))
