"""The binding checks its own arguments: whatever it is given, it raises and never panics."""

import math
import random
from collections import Counter

import numpy as np

import boundpath as bp
from boundpath import _native

WEIGHTS = [0, 1, 2, 7, 2**32, 2**59, 2**62 - 1, 2**62, 2**63, 2**64 - 2, 2**64 - 1]


class Arguments:
    """Mostly valid values for one small graph, so that a call gets past its first check."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.nodes, self.edges = self.rng.randint(1, 6), self.rng.randint(0, 14)

    def mostly(self, usual, *odd):
        return self.rng.choice(odd) if self.rng.random() < 0.04 else usual

    def node(self):
        return self.mostly(self.rng.randrange(self.nodes), self.nodes, 2**32 - 1, 2**32, -1)

    def weight(self):
        return self.mostly(self.rng.randrange(20), *WEIGHTS)

    def count(self):
        return self.mostly(self.rng.randint(1, 4), 0, 2**32, 2**63, 2**64 - 1)

    def gap(self):
        return self.mostly(self.rng.choice([0, 0.1]), -1.0, math.nan, math.inf, 1e308)

    def flag(self):
        return self.rng.random() < 0.3

    def column(self, draw, kind, length=None):
        length = self.edges if length is None else length
        array = np.array([draw() for _ in range(self.mostly(length, 0, length + 70))], kind)
        misaligned = np.frombuffer(b"." + array.tobytes(), kind, offset=1)
        return self.mostly(array, misaligned, array[::-1], array[None], array.astype("f4"))

    def indices(self, length=None):
        array = self.column(lambda: self.rng.randrange(self.nodes), np.uint32, length)
        return self.mostly(array, array + 1)

    def weights(self, length=None):
        return self.column(self.weight, np.uint64, length)

    def signed(self):
        def draw():
            return self.mostly(self.rng.randint(-9, 20), 2**63 - 1, -(2**61), 2**61, -(2**63))

        return self.column(draw, np.int64)

    def query(self):
        return self.node(), self.node(), self.rng.choice([self.weight(), 40, 2**64 - 1])

    def path(self):
        edges = [self.rng.randrange(self.edges + 1) for _ in range(self.rng.randrange(4))]
        return [self.node() for _ in range(self.mostly(len(edges) + 1, 0, 9))], edges

    def resources(self):
        return [(self.weights(), self.weight() * 3) for _ in range(self.rng.randrange(3))]

    def allowance(self):
        seconds = self.mostly(5.0, 0.0, -1.0, math.nan, math.inf, 1e300)
        return seconds, self.mostly(2**24, 0, 1, 300), self.flag(), None

    def edge_columns(self):
        return self.indices(), self.indices(), self.weights(), self.weights()

    def graph(self):
        graph = _native.Graph(
            self.mostly(self.nodes, 0, 2**40), self.edge_columns(), self.flag(), self.flag()
        )
        if self.flag():
            masks = self.column(self.flag, bool), self.column(self.flag, bool, self.nodes)
            graph = graph.filtered(*masks)
        return graph.prepared(self.allowance())[0] if self.flag() else graph

    def groups(self):
        edges = self.column(lambda: self.mostly(self.node(), 99), np.uint32)
        return _native.Groups(edges, self.indices()) if self.flag() else None

    def queries(self):
        return self.indices(9), self.indices(9), self.weights(9), self.column(self.flag, bool, 9)

    def floats(self):
        def draw():
            return self.mostly(self.rng.random(), -1.0, math.nan, math.inf)

        return self.column(draw, np.float64) if self.flag() else None

    def name(self, *names):
        return self.mostly(self.rng.choice(names), "", "none")


def run_part(a):
    names, owners = np.arange(a.nodes, dtype=np.uint32), a.indices(a.nodes) % 2
    nodes = a.mostly(names, a.indices(a.nodes)), owners, a.column(a.flag, bool, a.nodes)
    part = _native.Part(0, nodes, a.edge_columns(), a.flag(), a.query(), a.count())
    for sweeping in (False, False, True, True, a.flag()):
        message = [0, 1, a.node(), a.weight(), a.weight(), a.weight()]
        inbox = np.array(message if a.flag() else [], np.uint64)
        if sweeping:
            part.sweep(inbox, (a.weight() + 30, a.weight()), a.allowance()[:2])
        else:
            part.spread_delays(inbox, a.allowance()[:2])
    part.progress()
    part.trace(a.node())


def run_potentials(a):
    _native.potentials(a.nodes, (a.indices(), a.indices(), a.signed()), a.allowance())


def run_elementary(a):
    windows = (a.indices(3), a.weights(3), a.weights(3)) if a.flag() else None
    model = _native.Elementary(a.graph(), a.query(), a.resources(), windows, a.allowance())
    prizes = a.signed()[: a.nodes] if a.flag() else None
    most = a.mostly(a.weight(), 2**63 - 1, -(2**63))
    model.solve(
        (a.signed(), prizes, a.flag()), (most, a.count(), not a.flag(), a.gap()), a.allowance()
    )


def run_general_paths(a):
    nodes = a.mostly(np.unique(a.indices(3)), a.indices(3))
    windows = (nodes, a.weights(len(nodes)), a.weights(len(nodes))) if a.flag() else None
    least = [(a.mostly(0, 5), a.weight())] if a.flag() else []
    via = [a.node() for _ in range(a.rng.randrange(3))]
    further = a.weight() * a.flag(), least, via, a.flag(), windows, a.signed() if a.flag() else None
    search = a.count(), a.gap(), a.flag()
    _native.general_paths(a.graph(), a.query(), a.resources(), further, search, a.allowance())


def run_window_times(a):
    times = [0, 1.5, None, math.nan, 2**64, -1, True, "1"]
    _native.window_times([a.rng.choice([tuple, list, str])(a.rng.choices(times, k=a.count() % 4))])


def run_walk(a):
    walk = [(a.node(), a.node(), a.weight(), a.weight()) for _ in range(a.edges)]
    _native.answer_from_walk(a.node(), walk, a.weight(), None, (a.weight(), a.weight()))


SOLVERS = {
    "csp": lambda a: (a.query(), a.gap()),
    "least": lambda a: ((a.node(), a.node()), a.weights()),
    "segment_spans": lambda a: (a.path(), a.weights(), a.floats()),
    "batch": lambda a: (a.queries(), a.gap(), a.flag(), a.count()),
    "pays_for_an_index": lambda a: (a.queries(), a.gap()),
    "one_to_many": lambda a: (a.node(), a.weight()),
    "plain_method": lambda a: (
        a.query(),
        a.name("bfm", "bfm-async", "cbf", "full-bfm", "larac", "lhwhm"),
    ),
    "kbfm": lambda a: (a.query(), a.count()),
    "guided_kbfm": lambda a: (a.query(), a.count(), a.gap() or None),
    "hassin": lambda a: (a.query(), a.gap()),
    "dynamic_program": lambda a: (a.query(), a.name("dp-cost", "dp-delay")),
    "least_delays": lambda a: (a.node(), a.name("bfm", "bfm-async", "dijkstra"), a.floats()),
    "rcsp": lambda a: (a.query(), a.resources(), a.gap()),
    "pareto_front": lambda a: (a.query(), a.resources()),
    "best_paths": lambda a: (a.query(), a.resources(), a.count()),
    "disjoint_pair": lambda a: (
        a.query(),
        a.resources(),
        (a.flag(), a.groups()),
        (a.node(), a.node()) if a.flag() else None,
        a.gap(),
    ),
}
OTHERS = {
    "Part": run_part,
    "answer_from_walk": run_walk,
    "potentials": run_potentials,
    "general_paths": run_general_paths,
    "window_times": run_window_times,
    "Elementary": run_elementary,
}


def call(name, a):
    if name in OTHERS:
        return OTHERS[name](a)
    result = getattr(_native, name)(a.graph(), *SOLVERS[name](a), a.allowance())
    return result.part(a.count(), a.count()) if isinstance(result, _native.Listing) else result


def test_every_function_of_the_binding_is_fuzzed():
    functions = {name for name, value in vars(_native).items() if type(value) is type(len)}
    assert functions <= {*SOLVERS, *OTHERS, "forget_running_queries"}


def test_nothing_panics():
    answered, faults = Counter(), {}
    for name in [*SOLVERS, *OTHERS]:
        for seed in range(600):
            try:
                call(name, Arguments(f"{name} {seed}"))
                answered[name] += 1
            except (bp.InputError, TypeError, OverflowError):
                pass
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                faults.setdefault((name, repr(error)[:60]), seed)
    assert not faults
    assert min(answered[name] for name in [*SOLVERS, *OTHERS]) > 30
