"""The package inside someone else's program: threads, forks, imports and the end of the process."""

import multiprocessing
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import boundpath as bp


def networks():
    net = bp.grid(30, 30)
    kept = np.arange(net.edge_count) % 11 > 0
    floats = net.with_weights(delay=net["delay"] / 7)
    prepared = net.prepare()
    assert prepared.prepared
    return [net, prepared, net.where(kept), prepared.where(kept), floats]


def test_threads_on_one_network_get_the_answers_of_one_thread():
    calls = [
        bp.solve,
        lambda *query: bp.solve(*query, method="kbfm"),
        lambda *query: bp.solve(*query, limits={"hops": 40}),
        lambda *query: list(bp.solve_many(*query, threads=2)),
        lambda *query: bp.best_paths(*query, count=3),
        lambda net, source, target, bound: bp.solve_from(net, source, bound / 4).get(target),
    ]
    rng, nodes = random.Random(1), bp.grid(30, 30).nodes
    tasks = [
        (rng.choice(calls), rng.randrange(5), *rng.sample(nodes, 2), rng.randint(400, 1400))
        for _ in range(500)
    ]

    def answers(apply):
        # Made anew, so that the threads also race to fill what a network caches.
        nets = networks()

        def answer(task):
            call, which, *query = task
            try:
                return call(nets[which], *query)
            except bp.NoPathError as error:
                return str(error)

        return list(apply(answer, tasks))

    alone = answers(map)
    assert sum(isinstance(answer, bp.Path) for answer in alone) > 100
    with ThreadPoolExecutor(16) as pool:
        assert answers(pool.map) == alone


CHILDREN = """
    import multiprocessing, sys, threading
    import boundpath as bp

    def batch(net):
        ends = list(net.nodes[::37])
        return [
            list(bp.solve_many(net, ends, ends[::-1], 1200, threads=2, method=method))
            for method in ("exact", "larac")
        ]

    def inherited():
        return batch(net)

    def keep_solving():
        while not done.is_set():
            batch(net)

    if __name__ == "__main__":
        net, done = bp.grid(30, 30).prepare(), threading.Event()
        expected = batch(net)
        assert any(expected[0])
        busy = threading.Thread(target=keep_solving, daemon=True)
        busy.start()
        forking = sys.argv[1] == "fork"
        for _ in range(8 if forking else 1):
            with multiprocessing.get_context(sys.argv[1]).Pool(1) as pool:
                task = pool.apply_async(inherited) if forking else pool.apply_async(batch, [net])
                print(task.get(60) == expected)
        done.set()
        busy.join()
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_batches_work_in_a_child_started_while_a_thread_is_solving(run_script, method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    assert set(run_script(CHILDREN, method)) == {"True"}


FORK_BESIDE_A_HARD_QUERY = """
    import os, threading
    import boundpath as bp
    from boundpath import _native
    from support import swapping_chain

    net, query = swapping_chain()
    small, easy = swapping_chain(24)
    limit, full, done = 2**23, threading.Event(), threading.Event()

    def labels():
        return _native.one_to_many(small._scaled.graph, 0, easy[2] // 2, (60.0, limit, True, None))

    def hold_memory():
        if labels() == "memory":
            full.set()
            done.wait()
            raise SystemExit

    allowance = 60.0, 2**32, True, hold_memory
    assert labels() != "memory"
    arguments = net._scaled.graph, 0, query[2], allowance
    busy = threading.Thread(target=_native.one_to_many, args=arguments)
    busy.start()
    assert full.wait(60)
    if not os.fork():
        print("starved" if labels() == "memory" else "answered", flush=True)
        os._exit(0)
    os.wait()
    done.set()
"""


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_child_is_not_charged_for_the_queries_of_its_parent(run_script):
    assert run_script(FORK_BESIDE_A_HARD_QUERY) == ["answered"]


DAEMONS = """
    import sys, threading, time
    import boundpath as bp
    from support import swapping_chain

    class SlowToFinalise:
        def __del__(self, sleep=time.sleep):
            sleep(0.1)

    def keep_solving():
        while True:
            started.set()
            eval(sys.argv[1])

    net, query = swapping_chain()
    started, sys.modules["slow"] = threading.Event(), SlowToFinalise()
    for _ in range(2):
        threading.Thread(target=keep_solving, daemon=True).start()
    started.wait()
    time.sleep(0.05)
    print("leaving")
"""


@pytest.mark.parametrize(
    "call",
    [
        "bp.solve(net, *query)",
        "bp.solve(net, *query, time_limit=0.02)",
        "bp.solve(net, 0, 5)",
        "bp.solve_many(net, [0, 1], *query[1:], threads=2)",
        "bp.solve_many(net, [0, 1], *query[1:], threads=2, method='full-bfm')",
        "bp.solve_many(net, [0, 1], 5, threads=2, method='kbfm')",
    ],
)
def test_a_daemon_thread_that_is_solving_lets_the_process_end(run_script, call):
    assert run_script(DAEMONS, call) == ["leaving"]


def test_the_package_and_a_query_import_only_numpy(run_script):
    code = """
        import sys
        import numpy
        before = set(sys.modules)
        import boundpath as bp, boundpath._cli
        net = bp.Network.from_edges([("a", "b", 1, 2)])
        bp.solve(net, "a", "b"), bp.solve_many(net, "a", "b")
        new = {name.split(".")[0] for name in set(sys.modules) - before}
        print(*sorted(new - sys.stdlib_module_names - {"numpy", "__mp_main__"}))
    """
    assert run_script(code) == ["boundpath"]
