"""Checks boundpath against the oracle, on seeded networks with every kind of weight."""

import argparse
import itertools
import sys
from functools import partial

from .checks import CHECKS
from .watchdog import Plan, run


def _checks(text):
    names = tuple(text.split(","))
    if unknown := set(names) - set(CHECKS):
        raise argparse.ArgumentTypeError(f"no check is called {min(unknown)!r}")
    return names


def _positive(kind, text):
    if not kind(text) > 0:
        raise ValueError(text)
    return kind(text)


def main():
    parser = argparse.ArgumentParser(prog="scripts/stress", description=__doc__)
    option, count, amount = parser.add_argument, partial(_positive, int), partial(_positive, float)
    count.__name__ = amount.__name__ = "positive"
    option("--queries", type=count, default=2_000_000, help="stop after checking this many")
    option("--processes", type=count, default=1, help="how many cases run at a time")
    option("--seed", type=int, default=0, help="of the first case; the next has one more")
    option("--replay", type=int, metavar="SEED", help="run only this case")
    option("--checks", type=_checks, default=Plan.checks, help=f"some of {','.join(CHECKS)}")
    option("--effort", type=amount, default=Plan.effort, help="scales the work on each case")
    option("--patience", type=amount, default=Plan.patience, help="CPU seconds that mean a hang")
    option("--faults", type=count, default=20, help="stop after this many")
    options = parser.parse_args()

    report = run(
        Plan(options.checks, options.effort, options.patience),
        itertools.count(options.seed) if options.replay is None else [options.replay],
        queries=options.queries,
        processes=options.processes,
        most_faults=options.faults,
        tell=partial(print, flush=True),
    )
    print(f"{'check':<22}{'queries':>12}{'CPU seconds':>14}")
    for name, seconds in report.seconds.items():
        print(f"{name:<22}{report.queries[name]:>12,}{seconds:>14.1f}")
    print(f"{'all':<22}{report.queries.total():>12,}{report.seconds.total():>14.1f}")
    print(f"{report.cases:,} cases, {len(report.faults)} faults")
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
