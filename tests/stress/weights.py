"""The kinds of weight that users bring, each with the exact integers that the oracle adds."""

import math
from dataclasses import dataclass

import numpy as np

PRECISION = 1e-9


@dataclass(frozen=True)
class Weights:
    """`values` go to boundpath, and stand for `units / scale`."""

    values: np.ndarray
    units: list[int]
    scale: int = 1
    tolerance: float = 0
    """The share by which a total may be off."""

    def value(self, units):
        """A total as a user would write it."""
        return units / self.scale if self.tolerance and units != math.inf else units

    def within(self, units, most):
        return units <= most or units - most <= most * self.tolerance

    def total(self, edges):
        return sum(map(self.units.__getitem__, edges))


def integers(values):
    return Weights(np.asarray(values, dtype=np.int64), [int(value) for value in values])


def fractions(units, scale):
    """Floats that stand for fractions, so that 1/3 + 2/3 ties with 1."""
    return Weights(np.asarray(units) / scale, [int(unit) for unit in units], scale, PRECISION)


def floats(values):
    ratios = [value.as_integer_ratio() for value in values.tolist()]
    scale = max(below for _, below in ratios)
    return Weights(values, [above * (scale // below) for above, below in ratios], scale, PRECISION)


def _penalties(rng, count):
    if rng.random() < 0.5:
        values, penalty = rng.integers(1, 100, count), 10 ** rng.choice([6, 12, 15])
    else:
        values, penalty = rng.random(count), rng.choice([1e6, 1e12, 1e18])
    values[rng.random(count) < 0.03] = penalty
    return floats(values) if values.dtype.kind == "f" else integers(values)


def _opposed(rng, other):
    """Large where `other` is small."""
    rank = np.searchsorted(np.sort(other.values), other.values) / len(other.values)
    values = 100 * (1 - rank) + 20 * rng.random(len(rank))
    return floats(values) if rng.random() < 0.5 else integers(values)


INDEPENDENT = {
    "ones": lambda rng, n: integers([1] * n),
    "small": lambda rng, n: integers(rng.integers(1, rng.choice([4, 11, 101]), n)),
    "huge": lambda rng, n: integers(rng.integers(1, min(10**15, 2**61 // n), n)),
    "mostly-zero": lambda rng, n: integers(rng.integers(1, 10, n) * (rng.random(n) < 0.25)),
    "uniform": lambda rng, n: floats(rng.random(n)),
    "log-normal": lambda rng, n: floats(rng.lognormal(0, rng.choice([1, 2, 4]), n)),
    "tiny": lambda rng, n: floats(rng.random(n) * rng.choice([1e-9, 1e-15, 1e-30])),
    "cents": lambda rng, n: fractions(rng.integers(1, rng.choice([50, 10_000]), n), 100),
    "float32": lambda rng, n: floats((10 * rng.random(n)).astype(np.float32)),
    "penalties": _penalties,
    "thirds": lambda rng, n: fractions(rng.integers(1, 7, n), int(rng.choice([3, 7]))),
}
KINDS = [*INDEPENDENT, "opposed"]
PAIRS = [(cost, delay) for cost in KINDS for delay in KINDS]


def draw_pair(rng, count, cost_kind, delay_kind):
    """The cost and the delay of `count` edges."""
    if cost_kind == "opposed":
        delay = INDEPENDENT.get(delay_kind, INDEPENDENT["uniform"])(rng, count)
        return _opposed(rng, delay), delay
    cost = INDEPENDENT[cost_kind](rng, count)
    if delay_kind == "opposed":
        return cost, _opposed(rng, cost)
    return cost, INDEPENDENT[delay_kind](rng, count)
