"""One partitioned query from its request to its path, begun again if a part is lost."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from .. import _native
from .._errors import BoundpathError
from .._queries.constraints import Instance
from .._queries.request import Request
from .._queries.solve import cheapest_path
from .._results import Figures, Path
from .host import PartLostError
from .pieces import assign_owners
from .rounds import Hosts, Rounds

_TRIES = 3


def solve_in_parts(hosts: Hosts, request: Request, parts: Any) -> Path:
    owners = assign_owners(request.network, parts)
    allowance = request.budget.left()
    traffic = Counter(rounds=0, messages=0, retries=0)

    def on_hosts(instance: Instance, k: int) -> _native.Answer:
        while True:
            rounds = Rounds(hosts, instance, request.budget, owners)
            try:
                return rounds.solve(k, None if allowance.shared else allowance.memory)
            except PartLostError as error:
                traffic.update(retries=1)
                if traffic["retries"] == _TRIES:
                    raise BoundpathError(
                        f"a worker was lost or failed on each of {_TRIES} tries; the last: {error}"
                    ) from error
            finally:
                traffic.update(rounds=rounds.rounds, messages=rounds.messages)

    path = cheapest_path(request, on_hosts)
    return replace(path, stats=Figures({**path.stats, **traffic}))
