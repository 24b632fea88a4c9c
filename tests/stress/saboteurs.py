"""Cases that go wrong on purpose. A child process imports them from here."""

import itertools
import os

from .cases import draw_case


def _spoiled(seed, effort, spoil):
    case = draw_case(seed, effort)
    case.query = lambda: spoil()
    return case


def hanging(seed, effort):
    """The loop is in C, and never looks at signals."""
    return _spoiled(seed, effort, lambda: sum(itertools.repeat(0)))


def crashing(seed, effort):
    return _spoiled(seed, effort, lambda: os._exit(3))


def misled(seed, effort):
    """The oracle knows of paths that are cheaper than any."""
    case = draw_case(seed, effort)
    case.fronts = [[(cost // 2, delay) for cost, delay in front] for front in case.fronts]
    return case
