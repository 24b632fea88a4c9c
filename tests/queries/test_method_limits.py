"""The thesis's methods when time or memory runs out, or the user gives up."""

import _thread
import threading

import pytest

import boundpath as bp
from support import check_path, swapping_chain

BLOWING_UP = [
    {"method": "full-bfm"},
    {"method": "cbf"},
    {"method": "hassin", "gap": 1e-12},
    {"method": "kbfm", "k": 10**9},
    {"method": "guided-kbfm", "k": 10**9},
    {"method": "guided-kbfm", "gap": 0},
]
METHODS = ["kbfm", "guided-kbfm", "bfm", "bfm-async", "lhwhm", "larac", "full-bfm", "cbf", "hassin"]


@pytest.mark.parametrize("limit", [{"time_limit": 0.05}, {"memory_limit": 2**21}], ids=str)
@pytest.mark.parametrize("options", BLOWING_UP, ids=str)
def test_a_limit_leaves_a_feasible_path(options, limit):
    net, query = swapping_chain()
    path = bp.solve(net, *query, **options, **limit)
    check_path(net, path, *query)
    assert not path.optimal
    # Cost plus delay is the same on every path, and some path comes very close to the bound.
    assert path.lower_bound <= path.cost + path.delay - query[2]


@pytest.mark.parametrize("options", BLOWING_UP, ids=str)
def test_ctrl_c_ends_a_query_and_leaves_the_network_usable(options):
    net, query = swapping_chain()
    timer = threading.Timer(0.05, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        bp.solve(net, *query, **options)
    timer.join()
    check_path(net, bp.solve(net, *query, method="kbfm"), *query)


@pytest.mark.parametrize("method", ["dp-delay", "dp-cost"])
def test_a_dynamic_program_that_is_stopped_keeps_the_path_of_larac(method):
    net, query = swapping_chain(top=200)
    path = bp.solve(net, *query, method=method, time_limit=0)
    check_path(net, path, *query)
    assert path.stats.sweeps < 200
    assert path.lower_bound <= bp.solve(net, *query).cost < path.cost


@pytest.mark.parametrize("method", [*METHODS, "dp-delay", "dp-cost"])
def test_running_out_before_any_path_is_an_error(method):
    net = bp.grid(100, 100)
    with pytest.raises(bp.LimitError, match="time limit"):
        bp.solve(net, net.nodes[0], net.nodes[-1], method=method, time_limit=0)


@pytest.mark.parametrize("method", METHODS)
def test_any_memory_limit_gives_an_honest_result(method):
    net = bp.harary(7, 1000, "related", 200)
    query = bp.hard_query(net)
    optimum = bp.solve(net, *query).cost
    for power in range(10, 22):
        try:
            path = bp.solve(net, *query, method=method, memory_limit=2**power)
        except bp.LimitError:
            assert power < 20
        else:
            check_path(net, path, *query)
            assert path.lower_bound <= optimum <= path.cost
