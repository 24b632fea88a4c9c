"""A batch on an executor equals the local one, and its network travels once."""

import gc
import multiprocessing
import os
import signal
import sys
import time
from collections import namedtuple
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import boundpath as bp
from boundpath._batch.local import Job, Queries
from boundpath._batch.scheduler import Backlog, Chunk, _Pace, finished_chunks, pool_for
from boundpath._cli import blocks, main
from boundpath._queries.constraints import Constraints, Options

SIDE = 25


@pytest.fixture(scope="module")
def net():
    """With weights of 1 and 2, so that many paths tie."""
    return bp.grid(SIDE, SIDE, max_weight=3)


@pytest.fixture(scope="module")
def queries():
    """Some share a source, some a target and some nothing. Some have no path."""
    random = np.random.default_rng(1)
    sources, targets = random.integers(SIDE**2, size=(2, 900))
    sources[::3] %= 5
    targets[1::3] %= 7
    return sources, targets, random.integers(4 * SIDE, size=900)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=60
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture
def threads():
    with ThreadPoolExecutor(3) as pool:
        yield pool


@pytest.fixture(params=["client", "processes", "threads"])
def executor(request):
    return request.getfixturevalue(request.param)


class Tripwire:
    """An attribute that notes each process that unpickles its network."""

    def __init__(self, file):
        self.file = str(file)

    def __reduce__(self):
        return eval, (f"print(__import__('os').getpid(), file=open({self.file!r}, 'a', 1))",)


def assert_same(batch, expected):
    assert 0 < expected.found.sum() < len(expected)
    for name in ("found", "cost", "delay", "lower_bound", "status"):
        assert np.array_equal(getattr(batch, name), getattr(expected, name))
    assert list(batch) == list(expected)


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def networks_held(client):
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    return {name for names in plugins.values() for name in names if name.startswith("boundpath")}


def test_equals_the_local_batch(net, queries, executor):
    seen = []
    batch = bp.solve_many(net, *queries, executor=executor, progress=lambda *now: seen.append(now))
    assert_same(batch, bp.solve_many(net, *queries))
    assert len(seen) > 3 and seen == sorted(seen) and (seen[0], seen[-1]) == ((0, 900), (900, 900))


def test_views_options_and_prepared_networks_travel(net, queries, executor):
    view = net.prepare().without(nodes=[40, 300])
    some = [column[:60] for column in queries]
    for options in ({}, {"method": "kbfm", "k": 1}, {"limits": {"hops": 20}}, {"gap": 0.2}):
        batch = bp.solve_many(view, *some, executor=executor, **options)
        assert_same(batch, bp.solve_many(view, *some, **options))
    assert len(bp.solve_many(net, [], [], executor=executor)) == 0


@pytest.mark.parametrize("executor", ["client", "processes"], indirect=True)
def test_each_worker_builds_the_network_once(net, queries, executor, tmp_path):
    watched = net.with_weights(note=[Tripwire(tmp_path / "built")] + [None] * (net.edge_count - 1))
    for _ in range(3):
        bp.solve_many(watched, *queries, executor=executor)
    builders = (tmp_path / "built").read_text().split()
    assert 1 <= len(builders) == len(set(builders)) <= 2


@pytest.mark.parametrize("executor", ["client", "processes"], indirect=True)
def test_nodes_of_a_class_that_the_script_defines_travel(executor, monkeypatch):
    pytest.importorskip("cloudpickle")
    stop = namedtuple("Stop", "line number", module="__main__")
    monkeypatch.setattr(sys.modules["__main__"], "Stop", stop, raising=False)
    a, b = stop("red", 1), stop("red", 2)
    batch = bp.solve_many(bp.Network.from_edges([(a, b, 3, 1)]), [a], [b], executor=executor)
    assert batch.cost.tolist() == [3] and type(batch[0].nodes[0]) is stop


@pytest.mark.parametrize("executor", ["client", "processes"], indirect=True)
def test_a_class_that_the_workers_lack_is_named(executor, monkeypatch):
    monkeypatch.setitem(sys.modules, "only_here", module := type(sys)("only_here"))
    module.Stop = namedtuple("Stop", "number", module="only_here")
    a, b = module.Stop(1), module.Stop(2)
    with pytest.raises(bp.InputError, match=r"a worker lacks.*only_here"):
        bp.solve_many(bp.Network.from_edges([(a, b, 3, 1)]), [a], [b], executor=executor)


def test_a_spent_time_limit_marks_the_queries(net, queries, executor):
    with pytest.warns(RuntimeWarning, match="limit ran out"):
        batch = bp.solve_many(net, *queries, executor=executor, time_limit=0)
    assert set(batch.status) == {"time limit"}
    ample = bp.solve_many(net, *queries, executor=executor, time_limit=600)
    assert_same(ample, bp.solve_many(net, *queries))


@pytest.mark.parametrize("executor", ["client", "threads"], indirect=True)
def test_ctrl_c_stops_the_running_chunks(net, executor, tmp_path):
    started, stopped = str(tmp_path / "started"), str(tmp_path / "stopped")

    def endless(network, check):
        os.mkdir(started)
        try:
            for _ in range(6000):
                check()
                time.sleep(0.01)
        except Exception:
            os.mkdir(stopped)

    def backlogs():
        yield Backlog(Queries.grouped(*np.zeros((3, 1), int)), True, lambda some: endless)
        assert eventually(lambda: os.path.exists(started))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(finished_chunks(pool_for(executor, net, 1), backlogs()))
    assert eventually(lambda: os.path.exists(stopped))


def test_a_chunk_that_is_cancelled_solves_no_further(net, queries):
    def cancelled():
        raise CancelledError

    job = Job("kbfm", Options(None, None, None), Constraints(), True)
    with pytest.raises(CancelledError):
        Chunk(job, Queries.grouped(*queries), 1, None, None)(net, cancelled)


def test_workers_drop_a_network_that_is_gone(client):
    before = networks_held(client)
    network = bp.grid(3, 3)
    bp.solve_many(network, 0, 8, executor=client)
    (name,) = networks_held(client) - before
    del network
    gc.collect()
    assert eventually(lambda: name not in networks_held(client))


def test_the_command_on_a_cluster_writes_the_local_file(
    net, queries, client, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 100)
    bp.write(net, "n.npz")
    np.savetxt("q.csv", np.column_stack(queries), "%d", ",")
    line, cluster = ["batch", "n.npz", "q.csv", "-o"], ["--scheduler", client.scheduler.address]
    before, shipped = networks_held(client), []
    register = type(client).register_plugin

    def counting(self, plugin, name=None):
        shipped.extend([name] if name else [])
        return register(self, plugin, name=name)

    monkeypatch.setattr(type(client), "register_plugin", counting)
    assert main([*line, "local.csv"]) == main([*line, "far.csv", *cluster]) == 0
    whole = (tmp_path / "local.csv").read_bytes()
    assert (tmp_path / "far.csv").read_bytes() == whole and len(shipped) == 1
    (tmp_path / "far.csv").write_bytes(whole[: len(whole) // 2])
    assert main([*line, "far.csv", "--resume", *cluster]) == 0
    assert (tmp_path / "far.csv").read_bytes() == whole
    assert eventually(lambda: networks_held(client) <= before)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.parametrize("victims", [1, 2])
def test_killed_workers_change_nothing(net, queries, client, victims):
    client.wait_for_workers(2)
    alive = list(client.run(os.getpid).values())[:victims]

    def kill(done, total):
        while done and alive:
            assert done < total
            os.kill(alive.pop(), signal.SIGKILL)

    batch = bp.solve_many(net, *queries, executor=client, progress=kill)
    assert not alive
    assert_same(batch, bp.solve_many(net, *queries))


def test_progress_alone_changes_nothing(net, queries, capsys):
    assert_same(bp.solve_many(net, *queries, progress=True), bp.solve_many(net, *queries))
    assert "900/900" in capsys.readouterr().err


def test_chunks_cover_the_queries_and_keep_groups_whole(queries):
    grouped = Queries.grouped(*queries)
    backlog, chunks = Backlog(grouped, True, lambda some: some), []
    while backlog.work_left:
        chunks.append(backlog.take(20, 1)[1])
    assert len(chunks) > 10 and sorted(np.concatenate(chunks)) == list(range(900))
    assert sum(len(set(grouped.groups[chunk])) for chunk in chunks) == len(set(grouped.groups))


@pytest.mark.parametrize("seconds_each", [1e-6, 1e-2])
def test_chunks_grow_to_a_second_and_shrink_to_a_tenth(seconds_each):
    pace = _Pace()
    for _ in range(10):
        work = pace.next_work(1e12, 4)
        pace.record(work, work * seconds_each)
    assert pace.next_work(1e12, 4) * seconds_each == pytest.approx(1)
    assert pace.next_work(1e12, 100) * seconds_each == pytest.approx(2.5)
    assert pace.next_work(1, 4) * seconds_each == pytest.approx(0.1)


@pytest.mark.parametrize("options", [{"executor": 4}, {"progress": "yes"}])
def test_a_wrong_kind_of_argument_is_named(net, options):
    with pytest.raises(bp.InputError, match=f"{next(iter(options))} must be"):
        bp.solve_many(net, 0, 1, **options)


def test_without_dask_the_call_names_the_extra(net, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ImportError, match=r"boundpath\[dask\]"):
        bp.solve_many(net, 0, 1, executor="tcp://127.0.0.1:1")
