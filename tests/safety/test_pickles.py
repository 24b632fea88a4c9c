"""People store pickles and send them between machines, so they must name only what will stay."""

import io
import pickle
from dataclasses import replace

import numpy as np
import pytest

import boundpath as bp
from boundpath._base.budget import Budget
from boundpath._base.parts import StoredQuery
from boundpath._batch.local import Job, Queries
from boundpath._queries.constraints import Constraints, Options

# Beside the public names. People's pickles hold these, so `_pickle_names` must keep them.
KEPT_FOR_PICKLES = {
    "boundpath._network._unpickle",
    "boundpath._results.Figures",
    "boundpath._solve_from.PathsFrom",
}
ROWS = [("a", "b", 1, 0.4), ("b", "z", 1, 1 / 3), ("a", "z", 5, 0.1)]


def network():
    net = bp.Network.from_edges(ROWS, srlg=["x", "x;y", None], jitter=[1, 2, 3])
    parts = replace(net._parts, query=StoredQuery("a", "z", 1, {"hops": 3}))
    return bp.Network._from_parts(parts).without(transit=["z"]).prepare()


def raised(*query, **options):
    with pytest.raises(bp.BoundpathError) as caught:
        bp.solve(*query, **options)
    return caught.value


THINGS = {
    "network": (network, lambda net: (net, net.query.limits, bp.solve(net, "a", "z", 0.5))),
    "path": (
        lambda: bp.solve(network(), "a", "z", limits={"jitter": 3}),
        lambda path: (path, dict(path.totals), dict(path.stats), path.optimal),
    ),
    "batch": (
        lambda: bp.solve_many(network(), "a", "z", [0, 0.5, 1]),
        lambda batch: (list(batch), list(batch.status), list(batch.cost)),
    ),
    "plan": (
        lambda: bp.place(network(), "a", "z", [2, 3, 2], capacity=3),
        lambda plan: (list(plan), repr(plan), list(bp.failures(network(), plan))),
    ),
    "failures": (lambda: bp.failures(network(), bp.place(network(), "a", "z", 2, 1, 3)), list),
    "paths from": (lambda: bp.solve_from(network(), "a"), dict),
    "no path": (lambda: raised(network(), "a", "z", 0), lambda e: (str(e), vars(e))),
    "unknown node": (lambda: raised(network(), "A", "z"), lambda e: (str(e), vars(e))),
    "input": (lambda: bp.InputError("bad", file="f", line=2), lambda e: (str(e), vars(e))),
    "limit": (lambda: bp.LimitError("late", resource="time"), lambda e: (str(e), vars(e))),
}


@pytest.mark.parametrize("kind", THINGS)
def test_a_pickle_keeps_everything_and_names_only_stable_things(kind):
    make, contents = THINGS[kind]
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    thing = make()
    assert contents(Recorder(io.BytesIO(pickle.dumps(thing))).load()) == contents(thing)
    ours = {name for name in named if name.startswith("boundpath")}
    assert ours
    assert ours <= {f"boundpath.{name}" for name in bp.__all__} | KEPT_FOR_PICKLES


def over_a_socket(thing):
    """A copy whose arrays are read-only, and start at an odd address."""
    buffers = []
    pickled = pickle.dumps(thing, 5, buffer_callback=buffers.append)
    assert buffers
    return pickle.loads(pickled, buffers=[memoryview(b"." + raw.raw())[1:] for raw in buffers])


@pytest.mark.parametrize("kind", ["network", "batch", "paths from"])
def test_arrays_may_arrive_misaligned(kind):
    make, contents = THINGS[kind]
    thing = make()
    assert contents(over_a_socket(thing)) == contents(thing)


def test_queries_may_arrive_misaligned():
    ends = np.array([0, 2], np.uint32)
    queries = over_a_socket(Queries.grouped(ends, ends[::-1].copy(), np.array([1.0, 1.0])))
    assert not queries.sources.flags.aligned
    job = Job("exact", Options(None, None, None), Constraints(), True)
    assert job.solve(network(), queries, 1, Budget()).cost.tolist() == [2, np.inf]


def test_a_caller_may_pass_misaligned_arrays():
    ends, weights = np.arange(3, dtype=np.uint32), np.array([1 / 3, 2])
    tails, heads, cost, delay = over_a_socket((ends[:2], ends[1:], np.array([1, 2]), weights))
    net = bp.Network.from_arrays(tails, heads, cost, delay, jitter=cost)
    assert bp.solve(net, 0, 2, limits={"jitter": 3}).cost == 3
    assert bp.solve_many(net, tails, heads, delay).cost.tolist() == [1, 2]
    assert bp.least_delays(net, 1)[0] == 1 / 3
