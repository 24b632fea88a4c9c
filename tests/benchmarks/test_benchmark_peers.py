import sys
from pathlib import Path

import pytest

import boundpath as bp
from benchmarks.cases import Case
from benchmarks.peers import Peer, compare, installed_peers
from benchmarks.queries import Query
from benchmarks.reference import Reference

NETWORK = bp.Network.from_edges([(0, 1, 1, 4), (0, 1, 2, 1), (1, 2, 4, 1), (1, 2, 1, 2)])
CASE = Case(Reference(NETWORK), [Query(0, 2, 5), Query(0, 2, 1), Query(0, 2, 6)], [3, None, 2])

SOLVER = """
import pathlib, sys
def rows(name):
    return [line.split() for line in pathlib.Path(sys.argv[1], name).read_text().splitlines()]
arcs = [[*map(int, c[1:]), int(d[3])] for c, d in zip(rows("cost.gr")[1:], rows("delay.gr")[1:])]
def costs(node, target, spare):
    if node == target:
        yield 0
    for tail, head, cost, delay in arcs:
        if tail == node and delay <= spare:
            yield from (cost + rest for rest in costs(head, target, spare - delay))
for query in rows("queries.txt"):
    print("start\\nsome chatter")
    print("answer", min(costs(*map(int, query)), default="none"), 0.25)
"""


def figure(*scripts, cases=(CASE,), cap=30):
    peer = Peer("other", [[sys.executable, "-u", "-c", script] for script in scripts])
    (only,) = compare([peer], cases, cap)
    return only


def test_a_command_that_follows_the_protocol_is_timed():
    peer = figure(SOLVER)
    assert (peer.asked, peer.answered, peer.trouble) == (3, 3, "")
    assert peer.value > 0


@pytest.mark.parametrize(
    ("script", "answered", "trouble"),
    [
        ("print('answer 3 1\\nanswer 3 1\\nanswer 2 1')", 2, "a wrong answer"),
        ("print('answer 3 1'); raise SystemExit('no licence')", 1, "status 1: no licence"),
        ("print('unsupported parallel arcs')", 0, "unsupported: parallel arcs"),
        ("print('answer three')", 0, "unreadable line"),
        ("print('answer 3 nan')", 0, "unreadable line"),
    ],
)
def test_a_peers_fault_is_reported(script, answered, trouble):
    peer = figure(script)
    assert peer.answered == answered
    assert trouble in peer.trouble


def test_a_peer_that_outlasts_the_cap_is_stopped_and_asked_no_more():
    peer = figure("import time; print('start'); time.sleep(600)", cases=[CASE, CASE], cap=0.1)
    assert (peer.asked, peer.answered, peer.value) == (6, 0, None)
    assert peer.trouble == "no answer in 0.1 s"


def test_a_peers_next_setting_is_tried_after_a_crash():
    peer = figure("raise SystemExit(1)", SOLVER)
    assert (peer.answered, peer.trouble) == (3, "")


@pytest.mark.parametrize("peer", installed_peers(), ids=lambda peer: peer.name)
def test_the_adapters_cope_with_parallel_arcs(peer, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    (only,) = compare([peer], [CASE], 30)
    assert (only.answered, only.trouble) == (3, "")
