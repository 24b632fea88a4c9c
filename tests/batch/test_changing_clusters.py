"""Executors and clusters that grow, stall or are shut down under a call."""

import asyncio
import multiprocessing
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import boundpath as bp
from boundpath._batch import scheduler

NET = bp.grid(4, 4)


def in_background(call):
    """On a daemon thread, so that a call that never ends only fails its test."""
    outcome = Future()

    def run():
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome


def eventually(condition):
    return any(condition() or time.sleep(0.02) for _ in range(1000))


@contextmanager
def local_client(workers):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 60}
    with (
        distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, processes=False, protocol="tcp://", **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_a_shutdown_that_cancels_the_chunks_is_an_error(kind, monkeypatch):
    spawn = multiprocessing.get_context("spawn")
    pool = ThreadPoolExecutor(1) if kind == "threads" else ProcessPoolExecutor(1, spawn)
    for _ in range(8):
        pool.submit(time.sleep, 0.5)
    submit, submitted = pool.submit, []
    monkeypatch.setattr(pool, "submit", lambda *a: submitted.append(submit(*a)) or submitted[-1])
    outcome = in_background(lambda: bp.solve_many(NET, 0, 15, executor=pool))
    assert eventually(lambda: submitted)
    pool.shutdown(cancel_futures=True)
    with pytest.raises(bp.BoundpathError, match="shut down"):
        outcome.result(20)


@pytest.mark.parametrize("end", ["cancel", "close"])
def test_a_dask_client_that_gives_up_the_chunks_is_an_error(end):
    distributed = pytest.importorskip("distributed")
    with local_client(0) as client:
        outcome = in_background(lambda: bp.solve_many(NET, 0, 15, executor=client))
        assert eventually(lambda: client.cluster.scheduler.tasks)
        if end == "close":
            client.close()
        else:
            client.cancel([distributed.Future(key, client) for key in list(client.futures)])
        with pytest.raises(bp.BoundpathError, match="Dask cluster"):
            outcome.result(20)


@pytest.mark.filterwarnings("ignore:.*limit ran out")
@pytest.mark.parametrize("request_name", ["ncores", "gather"])
def test_the_time_limit_holds_when_the_scheduler_stalls(request_name):
    async def stall(**_):
        await asyncio.sleep(60)

    with local_client(int(request_name == "gather")) as client:
        client.cluster.scheduler.handlers[request_name] = stall
        outcome = in_background(lambda: bp.solve_many(NET, 0, 15, executor=client, time_limit=0.5))
        assert list(outcome.result(20).status) == ["time limit"]


@pytest.mark.parametrize("time_limit", [None, 600])
def test_a_long_batch_grows_an_adaptive_cluster(time_limit, monkeypatch):
    class Grown(Exception):
        pass

    def progress(done, total):
        if len(client.cluster.scheduler.workers) == 3:
            raise Grown
        assert time.monotonic() < give_up

    solve = scheduler.Chunk.__call__

    def slowly(chunk, *arguments):
        time.sleep(0.05 * len(chunk.queries))
        return solve(chunk, *arguments)

    monkeypatch.setattr(scheduler.Chunk, "__call__", slowly)
    net, ends, give_up = bp.grid(50, 50), range(2500), time.monotonic() + 20
    with local_client(0) as client:
        client.cluster.adapt(minimum=0, maximum=3, interval="100ms")
        with pytest.raises(Grown):
            bp.solve_many(
                net, ends, ends, executor=client, progress=progress, time_limit=time_limit
            )
        assert eventually(lambda: not client.cluster.scheduler.tasks)


def test_a_partitioned_query_starts_a_worker():
    with local_client(0) as client:
        client.cluster.adapt(minimum=0, maximum=2, interval="100ms", wait_count=20)
        path = bp.distributed.solve(NET, 0, 15, 10**6, client=client)
        assert path == bp.solve(NET, 0, 15, 10**6, method="kbfm")
        assert eventually(lambda: not client.cluster.scheduler.tasks)
