"""The exact solver, batches and `prepare` when time or memory runs out, or the user gives up."""

import _thread
import signal
import sys
import threading
import time
from contextlib import contextmanager
from functools import partial

import pytest

import boundpath as bp
from boundpath._base.budget import _free_in_cgroups
from support import check_path, four_classes, swapping_chain

LIMITS = [{"time_limit": 0.05}, {"memory_limit": 2**22}]

# In seconds of CPU, which a busy machine does not inflate. A search should stop within 0.05.
GRACE = 1.0


@pytest.fixture(params=["plain", "prepared"])
def chain(request):
    """The hard query, on a network that must answer an easy one as before when the test is over."""
    net, query = swapping_chain()
    net = net.prepare() if request.param == "prepared" else net
    easy = 0, 12, bp.solve(net, 0, 12).delay * 3 // 4
    before = bp.solve(net, *easy)
    yield net, query
    after = bp.solve(net, *easy)
    assert after == before
    assert after.optimal


def check_honest(net, path, query):
    check_path(net, path, *query)
    assert not path.optimal
    # Cost plus delay is the same on every path, and some path comes very close to the bound.
    assert path.lower_bound <= path.cost + path.delay - query[2]


@contextmanager
def stopping_early():
    """Fails if the block goes on working long after the 0.05 s that these tests give it."""
    start = time.process_time()
    yield
    spent = time.process_time() - start
    assert spent < GRACE, f"the search went on for {spent:.1f} s"


def interrupt(call):
    """Python raises a pending Ctrl-C once even a deaf call returns, so the work is measured too."""
    timer = threading.Timer(0.05, _thread.interrupt_main)
    with stopping_early(), pytest.raises(KeyboardInterrupt):
        timer.start()
        try:
            call()
        finally:
            timer.cancel()
    timer.join()


def test_a_call_that_is_deaf_to_ctrl_c_is_caught():
    def deaf():
        end, pending = time.process_time() + GRACE, []
        before = signal.signal(signal.SIGINT, lambda *_: pending.append(KeyboardInterrupt))
        while time.process_time() < end or not pending:
            pass
        signal.signal(signal.SIGINT, before)
        raise pending[0]

    with pytest.raises(AssertionError, match="went on"):
        interrupt(deaf)


def test_the_hard_query_outlasts_the_grace_unless_it_is_stopped():
    net, query = swapping_chain()
    start, limit = time.process_time(), GRACE
    while time.process_time() - start < GRACE:
        start, limit = time.process_time(), limit * 1.5
        assert not bp.solve(net, *query, time_limit=limit).optimal


@pytest.mark.parametrize("limit", LIMITS, ids=str)
def test_a_limit_leaves_solve_an_honest_path(chain, limit):
    net, query = chain
    with stopping_early():
        path = bp.solve(net, *query, **limit)
    check_honest(net, path, query)


@pytest.mark.filterwarnings("ignore:a limit ran out")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("limit", LIMITS, ids=str)
def test_a_limit_leaves_a_batch_honest_paths_or_says_why_not(chain, limit, threads):
    net, (source, target, bound) = chain
    bounds = [bound + more for more in range(6)]
    with stopping_early():
        batch = bp.solve_many(net, source, target, bounds, threads=threads, **limit)
    for path, status, bound in zip(batch, batch.status, bounds, strict=True):
        if path is None:
            assert status.replace(" ", "_") in limit
        else:
            check_honest(net, path, (source, target, bound))


@pytest.mark.parametrize("limit", LIMITS, ids=str)
def test_a_limit_ends_solve_from(chain, limit):
    net, (source, _, bound) = chain
    with stopping_early(), pytest.raises(bp.LimitError) as caught:
        bp.solve_from(net, source, bound, **limit)
    assert f"{caught.value.resource}_limit" in limit


SEARCHES = {
    "solve": bp.solve,
    "limits": partial(bp.solve, limits={"hops": 99}),
    "full-bfm": partial(bp.solve, method="full-bfm"),
    "front": bp.pareto_front,
    "best_paths": bp.best_paths,
    "pair": bp.disjoint_pair,
    "min_delay": partial(bp.solve, min_delay=10**13),
    "via": partial(bp.solve, via=[5, 20]),
    "windows": partial(bp.solve, windows={5: (1, None)}),
    "best_paths via": partial(bp.best_paths, via=[5]),
}


@pytest.mark.parametrize("search", SEARCHES)
def test_ctrl_c_ends_a_search(chain, search):
    net, query = chain
    interrupt(lambda: SEARCHES[search](net, *query))


def test_ctrl_c_ends_a_search_among_negative_cycles():
    net = four_classes()
    pricer = bp.Pricer(net, 0, 0)
    interrupt(lambda: bp.solve(net, 0, 1))
    interrupt(lambda: bp.best_paths(net, 0, 1))
    interrupt(lambda: pricer.routes({}))
    assert pricer.routes({}, prove=False)


@pytest.mark.parametrize("search", SEARCHES)
def test_a_time_limit_ends_a_search(chain, search):
    net, query = chain
    with stopping_early():
        try:
            answer = SEARCHES[search](net, *query, time_limit=0.05)
        except bp.LimitError as error:
            assert error.resource == "time"
        else:
            assert not (answer if isinstance(answer, bp.Path) else answer[0]).optimal


@pytest.mark.parametrize(
    "options",
    [
        {"threads": 1},
        {"threads": 2},
        {"method": "full-bfm"},
        {"limits": {"hops": 99}},
        {"via": [9]},
    ],
    ids=str,
)
def test_ctrl_c_ends_a_batch_and_its_threads(chain, options):
    net, (source, target, bound) = chain
    before = threading.active_count()
    interrupt(lambda: bp.solve_many(net, [source, source + 1] * 3, target, bound, **options))
    assert threading.active_count() <= before


def test_ctrl_c_ends_solve_from(chain):
    net, (source, _, bound) = chain
    interrupt(lambda: bp.solve_from(net, source, bound))


def test_prepare_stops_when_it_is_cancelled_part_way():
    net, polls = bp.grid(400, 400), []

    def cancel():
        polls.append(None)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        net._scaled.graph.prepared((1e9, 2**40, False, cancel))
    assert len(polls) == 1
    assert not net.prepare(time_limit=0.01).prepared
    assert bp.solve(net, net.nodes[0], net.nodes[5]).optimal


CAPPED = """
    import resource, sys, threading, warnings
    from concurrent.futures import ThreadPoolExecutor
    import boundpath as bp
    from support import check_path, swapping_chain

    net, query = swapping_chain()
    call, threads = sys.argv[1], int(sys.argv[2])

    # A thread that starts late would take its stack from the room that the others count on.
    all_started = threading.Barrier(threads)

    def outcome(_):
        all_started.wait()
        try:
            path = eval(call)
        except bp.LimitError as error:
            return f"LimitError: {error}"
        if path is None:
            return "no answer"
        check_path(net, path, *query)
        return f"optimal={path.optimal}"

    size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (size + (30 + 10 * threads) * 2**20,) * 2)
    with warnings.catch_warnings(record=True) as caught, ThreadPoolExecutor(threads) as pool:
        warnings.simplefilter("always")
        for _ in range(2):
            print(*(pool.map if threads > 1 else map)(outcome, range(threads)), sep="\\n")
    for warning in caught:
        print("warning:", warning.message)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize(
    "call",
    [
        "bp.solve(net, *query)",
        "bp.solve(net, *query, limits={'hops': 99})",
        "bp.solve(net, *query, method='full-bfm')",
        "bp.solve_many(net, [0, 1, 2, 3], *query[1:], threads=4)[0]",
        "bp.solve_from(net, 0, query[2])",
        "bp.pareto_front(net, 0, 70)",
    ],
)
def test_the_default_limit_keeps_a_capped_process_alive(run_script, call, threads):
    lines = run_script(CAPPED, call, threads)
    outcomes, warned = lines[: 2 * threads], lines[2 * threads :]
    errors = [line for line in outcomes if line.startswith("LimitError: the default memory limit")]
    assert set(outcomes) - set(errors) <= {"optimal=False", "no answer"}
    assert len(errors) + len(warned) == len(outcomes) == 2 * threads
    assert all("limit" in line for line in warned)


def room(folder, membership, files):
    for name, text in {"self": membership, **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return sorted(_free_in_cgroups(folder, folder / "self"))


def test_every_group_above_the_process_counts_but_not_its_file_cache(tmp_path):
    files = {
        "a/memory.max": "1000\n",
        "a/memory.stat": "anon 900\nfile 50\n",
        "a/b/memory.max": "max\n",
        "a/b/memory.stat": "anon 10\n",
        "a/b/c/memory.max": "500\n",
        "a/b/c/memory.stat": "anon 10\nfile 480\n",
        "other/memory.max": "1\n",
        "other/memory.stat": "anon 0\n",
    }
    assert room(tmp_path, "0::/a/b/c\n", files) == [100, 490]


def test_a_group_of_version_1_is_that_of_the_memory_controller(tmp_path):
    files = {
        "memory/job/memory.limit_in_bytes": "800\n",
        "memory/job/memory.stat": "rss 1\ntotal_rss 300\n",
        "memory/other/memory.limit_in_bytes": "1\n",
        "memory/other/memory.stat": "total_rss 0\n",
    }
    assert room(tmp_path, "5:cpu,cpuacct:/other\n4:memory:/job\n", files) == [500]


def test_a_container_sees_its_own_group_at_the_root(tmp_path):
    files = {"memory.max": "700\n", "memory.stat": "anon 200\n"}
    assert room(tmp_path, "0::/named/by/the/host\n", files) == [500]


def test_a_limit_holds_where_the_usage_cannot_be_read(tmp_path):
    assert room(tmp_path, "0::/\n", {"memory.max": "700\n"}) == [700]


def test_absent_or_garbled_groups_set_no_limit(tmp_path):
    assert _free_in_cgroups(tmp_path, tmp_path / "absent") == []
    assert room(tmp_path, "nonsense\n\n", {"memory.max": "", "memory.stat": "anon x\n"}) == []
