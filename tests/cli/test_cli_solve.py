import csv
import math

import numpy as np
import pytest

import boundpath as bp

BACKBONE = "backbone.csv --undirected --from Lisbon --to Warsaw"


@pytest.fixture
def net():
    return bp.read("backbone.csv", directed=False)


def test_prints_the_path_and_its_totals(run):
    assert run(f"solve {BACKBONE} --max-delay 25") == (
        0,
        "path   Lisbon -> London -> Amsterdam -> Frankfurt -> Prague -> Warsaw\n"
        "cost   163 (optimal)\n"
        "delay  24.3 (limit 25)\n"
        "hops   5\n",
        "",
    )


@pytest.mark.parametrize(
    ("typed", "options"),
    [
        ("--max-delay 22", {"max_delay": 22}),
        ("--max-delay inf --time-limit 2min --memory-limit 1.5GiB", {}),
        ("--max-delay 25 --method kbfm -k 1", {"max_delay": 25, "method": "kbfm", "k": 1}),
        ("--max-delay 25 --gap 50%", {"max_delay": 25, "gap": 0.5}),
        ("--limit hops=9 --limit hops=5 --limit hops=7", {"limits": {"hops": 5}}),
        ("--limit Loss=0.2% --limit jitter=1.2", {"limits": {"loss": 0.002, "jitter": 1.2}}),
        (
            "--cost hops --delay jitter --max-delay 1",
            {"max_delay": 1, "cost": "hops", "delay": "jitter"},
        ),
    ],
)
def test_json_is_the_librarys_answer(run, net, typed, options):
    answer = run(f"solve {BACKBONE} --json {typed}").json
    path = bp.solve(net, "Lisbon", "Warsaw", **options)
    assert (answer["nodes"], answer["edges"]) == (list(path.nodes), list(path.edges))
    for key in ("cost", "delay", "optimal", "lower_bound", "totals"):
        assert answer[key] == getattr(path, key)


@pytest.mark.parametrize(
    ("typed", "view"),
    [
        ("--floor bandwidth=100", lambda n: n.where(n["bandwidth"] >= 100)),
        (
            "--where 'loss<0.0005' --where cost!=7",
            lambda n: n.where((n["loss"] < 5e-4) & (n["cost"] != 7)),
        ),
        ("--where srlg!=loire", lambda n: n.where(n["srlg"] != "loire")),
        ("--include-any 0b101", lambda n: n.where(n["affinity"] & 5 != 0)),
        ("--include-all 0x4", lambda n: n.where(n["affinity"] & 4 == 4)),
        ("--exclude-any 1 --exclude-any 2", lambda n: n.where(n["affinity"] & 3 == 0)),
        ("--exclude-node Paris --exclude-node Prague", lambda n: n.without(["Paris", "Prague"])),
        ("--exclude-link Paris Bordeaux", lambda n: n.without(edges=[("Bordeaux", "Paris")])),
        ("--exclude-edge 0", lambda n: n.without(edges=[0])),
        ("--exclude-srlg 'loire;rhine'", lambda n: n.without(srlgs=["loire", "rhine"])),
        ("--no-transit Frankfurt --no-transit Lisbon", lambda n: n.without(transit=["Frankfurt"])),
    ],
)
def test_each_filter_is_a_view(run, net, typed, view):
    edges = tuple(run(f"solve {BACKBONE} --json {typed}").json["edges"])
    assert edges == bp.solve(view(net), "Lisbon", "Warsaw").edges
    assert edges != bp.solve(net, "Lisbon", "Warsaw").edges


def test_affinities_may_be_hexadecimal_wide_or_missing(run, tmp_path):
    rows = f"u,v,cost,delay,colour\na,b,1,1,{hex(2**70)}\na,b,2,1,0x3\na,b,3,1,\n"
    (tmp_path / "n.csv").write_text(rows)
    line = "solve n.csv --from a --to b --json --affinity colour"
    assert run(f"{line} --exclude-any {hex(2**70)}").json["edges"] == [1]
    assert run(f"{line} --exclude-any {hex(2**70 + 1)}").json["edges"] == [2]


@pytest.mark.parametrize(
    ("nodes", "typed", "found"),
    [
        ([7, 10**15], "7", 7),
        (["007", "7"], "007", "007"),
        (["7", 7], "7", "7"),
        ([-5, 1], "-5", -5),
        (["Z\u00fcrich", "x"], "Zu\u0308rich", "Z\u00fcrich"),
        ([(0, 1), (1, 1)], "(0,1)", [0, 1]),
        ([2.5, 1], "2.5", 2.5),
    ],
)
def test_typed_names_find_their_nodes(run, nodes, typed, found):
    bp.write(bp.Network.from_edges([(*nodes, 1, 1)]), "n.npz")
    assert run("solve n.npz --json --from", typed, "--to", typed).json["nodes"] == [found]


def test_a_label_finds_its_node_unless_it_is_anothers_id(run, tmp_path):
    (tmp_path / "n.gml").write_text(
        'graph [ node [ id 1 label "2" ] node [ id 2 label "Oslo" ] node [ id 3 label "Rome" ] '
        "edge [ source 2 target 3 cost 1 delay 1 ] ]"
    )
    assert "Oslo (2) -> Rome (3)" in run("solve n.gml --from 2 --to Rome").out


def test_no_path_says_what_to_relax(run):
    outcome = run(f"solve {BACKBONE} --max-delay 10")
    assert outcome[:2] == (1, "")
    assert "17.7" in outcome.err and "--max-delay" in outcome.err
    answer = run(f"solve {BACKBONE} --max-delay 10 --json").json
    assert (answer["found"], answer["reason"], answer["least_delay"]) == (False, "limits", 17.7)


@pytest.mark.parametrize(
    ("typed", "hinted"),
    [("", True), ("--max-delay 10", False), ("--directed", False), ("--floor cost=99", False)],
)
def test_undirected_is_mentioned_only_when_it_would_help(run, typed, hinted):
    outcome = run(f"solve backbone.csv --from Warsaw --to Lisbon {typed}")
    assert (outcome.status, "--undirected" in outcome.err) == (1, hinted)


def test_an_infinite_gap_is_null_in_json(run):
    answer = run(f"solve {BACKBONE} --json --method lhwhm --max-delay 25").json
    assert (answer["optimal"], answer["lower_bound"], answer["gap"]) == (False, 0, None)


def test_running_out_of_memory_is_status_3(run):
    bp.write(bp.grid(60, 60), "grid.npz")
    outcome = run(
        "solve grid.npz --from 0 --to 3599 --max-delay 4000 --method dp-delay --memory-limit 1k"
    )
    assert outcome.status == 3 and "--memory-limit" in outcome.err


def test_running_out_of_time_is_status_3(run):
    bp.write(bp.grid(200, 200), "grid.npz")
    outcome = run("solve grid.npz --from 0 --to 39999 --max-delay 12000 --time-limit 0ms")
    assert outcome.status == 3 and "--time-limit" in outcome.err


def test_best_paths_and_a_disjoint_pair(run, net):
    best = run(f"solve {BACKBONE} --max-delay 25 --best 3 --json").json["paths"]
    expected = bp.best_paths(net, "Lisbon", "Warsaw", max_delay=25, count=3)
    assert [tuple(path["edges"]) for path in best] == [path.edges for path in expected]
    pair = bp.disjoint_pair(net, "Lisbon", "Warsaw", max_delay=40, disjoint="node")
    total = sum(path.cost for path in pair)
    assert run(f"solve {BACKBONE} --max-delay 40 --disjoint node --json").json["cost"] == total
    lines = run(f"solve {BACKBONE} --max-delay 40 --disjoint node").out.splitlines()
    assert len(lines) == 4 and lines[-1] == f"total cost {total} (optimal)"
    assert run(f"solve {BACKBONE} --max-delay 18 --disjoint edge --gap 1%").status == 1


def test_a_pair_disjoint_in_two_ways_between_different_ends(run, net):
    pair = bp.disjoint_pair(net, "Lisbon", "Warsaw", 60, ("node", "srlg"), second=("Paris", "Rome"))
    command = f"solve {BACKBONE} --max-delay 60 --second Paris Rome"
    found = run(f"{command} --disjoint node,srlg --json").json["paths"]
    assert [tuple(path["nodes"]) for path in found] == [path.nodes for path in pair]
    assert "add --disjoint" in run(command).err
    assert "choose from" in run(f"{command} --disjoint node,link").err


def test_front_lists_every_trade_off(run, net):
    expected, bound = [], math.inf
    while bound > 17.7:
        path = bp.solve(net, "Lisbon", "Warsaw", bound)
        expected.append((path.cost, path.delay))
        bound = path.delay - 0.05
    front = run(f"front {BACKBONE} --json").json["paths"]
    assert [(path["cost"], path["delay"]) for path in front] == expected
    rows = run(f"front {BACKBONE} --max-delay 21").out.splitlines()
    assert [row.split()[:2] for row in rows] == [
        ["cost", "delay"],
        ["222", "20.3"],
        ["254", "17.7"],
    ]


@pytest.mark.parametrize("command", ["solve", "solve --best 2", "front"])
def test_plot_writes_a_picture(run, command):
    image = pytest.importorskip("matplotlib.image")
    line = f"{command} backbone.graphml --from Lisbon --to Warsaw --max-delay 25 --plot p.png"
    assert run(line).status == 0
    assert np.ptp(image.imread("p.png")) > 0.5


@pytest.mark.parametrize("number", range(1, 25))
def test_or_library_from_the_file_alone(run, data, number):
    with open(data / "orlib" / "optimal.csv") as stream:
        published = dict(csv.reader(stream))[f"rcsp{number}"]
    outcome = run("solve --json", data / "orlib" / f"rcsp{number}.txt")
    if number == 14:
        assert outcome.status == 1
    else:
        assert (outcome.json["cost"], outcome.json["optimal"]) == (int(published), True)


def test_options_override_a_stored_query(run, data):
    answer = run("solve --json --to 2 --max-delay inf", data / "orlib" / "rcsp1.txt").json
    assert answer["cost"] == bp.solve(bp.read(data / "orlib" / "rcsp1.txt"), 1, 2).cost


def test_new_york_straight_from_its_two_files(run, data):
    costs, delays = (data / "dimacs" / f"USA-road-{kind}.NY.gr.gz" for kind in "dt")
    line = "solve --from 5537 --to 35044 --max-delay 464982 --json"
    answer = run(line, costs, "--delay-file", delays).json
    assert (answer["cost"], answer["delay"]) == (372131, 464007)
