"""What it costs to set a time limit and a memory limit that are not reached."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import boundpath as bp

from ..cases import Case
from ..checks import check_optima
from ..queries import calls
from ..rows import Row, duration
from ..settings import Settings
from ..timing import in_turns, total
from .new_york import published_case
from .published import hard_cases
from .thesis import harary_cases


def overhead(settings: Settings) -> Iterator[Row]:
    """Queries with and without a `time_limit` and a `memory_limit` that they do not reach.

    The default memory limit and the check for Ctrl-C apply to both. Checked against the optima.
    """
    yield _row("Harary", [*harary_cases("random"), *harary_cases("related")], 0.2)
    yield _row("hard", [case for _, case in hard_cases(settings)], settings.size(1.5, 0))
    yield _row("New York", [published_case(settings)], settings.size(6, 0))


def _row(name: str, cases: Sequence[Case], seconds: float) -> Row:
    free, limited = 0.0, 0.0
    for case in cases:
        plain = calls(bp.solve, case.network, case.queries)
        capped = calls(bp.solve, case.network, case.queries, time_limit=3600, memory_limit=2**32)
        plain[0]()  # Allocates the workspace, which would otherwise count against one side.
        sides = in_turns(plain, capped, seconds=seconds)
        for side in sides:
            check_optima(case.network, case.queries, (timed.result for timed in side), case.optima)
        free, limited = free + total(sides[0]), limited + total(sides[1])
    note = f"{duration(limited)} and {duration(free)} in all"
    return Row(f"{name}, with limits against without", limited / free, "x", 1.03, note=note)
