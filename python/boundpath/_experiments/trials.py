"""The thesis's 30 networks, and each method's answer on them."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from .._generators.inet_model import inet
from .._generators.queries import hard_query
from .._generators.regular import harary
from .._generators.weight_schemes import Weights
from .._network import Network
from .._queries.solve import solve

_HARARY_SIZES = ((5, 400), (5, 450), (7, 500), (7, 550), (7, 600), (9, 650), (9, 700))
_INET_SIZES = range(3050, 3401, 50)
_TIMED_RUNS = 3


@dataclass(frozen=True)
class Setting:
    """One row of a table."""

    table: str
    degree: int | None
    """None for an Inet network."""
    nodes: int
    weights: Weights
    factor: Fraction = Fraction(5, 3)

    @property
    def generator(self) -> str:
        return "inet" if self.degree is None else "harary"

    @property
    def max_weight(self) -> int:
        return 100 if self.weights == "random" else 200

    def network(self, seed: int = 1) -> Network:
        if self.degree is None:
            return inet(self.nodes, self.weights, self.max_weight, seed)
        return harary(self.degree, self.nodes, self.weights, self.max_weight, seed)


SETTINGS = (
    *(Setting("4-2", degree, nodes, "random") for degree, nodes in _HARARY_SIZES),
    *(Setting("4-3", degree, nodes, "related") for degree, nodes in _HARARY_SIZES),
    *(Setting("4-4", None, nodes, "random") for nodes in _INET_SIZES),
    *(Setting("4-5", None, nodes, "related", Fraction(2)) for nodes in _INET_SIZES),
)


class Method(NamedTuple):
    title: str
    options: Mapping[str, Any]


METHODS = {
    "lhwhm": Method("lhwhm", {"method": "lhwhm"}),
    "bfm": Method("bfm", {"method": "bfm"}),
    **{f"k{k}": Method(f"kbfm k={k}", {"method": "kbfm", "k": k}) for k in (2, 5, 7, 9)},
    "guided": Method("guided-kbfm k=5", {"method": "guided-kbfm", "k": 5}),
    "optimal": Method("exact", {"method": "exact"}),
}
"""By the prefix of their columns in the CSV files."""


class Answer(NamedTuple):
    cost: float
    delay: float
    ms: float


@dataclass(frozen=True)
class Trial:
    setting: Setting
    edges: int
    source: object
    target: object
    max_delay: float
    answers: Mapping[str, Answer]

    def excess(self, method: str) -> float:
        """The share by which a method's cost is above the optimum."""
        return self.answers[method].cost / self.answers["optimal"].cost - 1


def run_trial(setting: Setting) -> Trial:
    net = setting.network()
    source, target, max_delay = hard_query(net, setting.factor)
    answers = {}
    for key, method in METHODS.items():
        seconds = []
        for _ in range(_TIMED_RUNS):
            start = time.perf_counter()
            path = solve(net, source, target, max_delay=max_delay, **method.options)
            seconds.append(time.perf_counter() - start)
        answers[key] = Answer(path.cost, path.delay, 1000 * min(seconds))
    return Trial(setting, net.edge_count, source, target, max_delay, answers)
