"""`info`, `convert`, `generate` and `reproduce`."""

from pathlib import Path

import pytest

import boundpath as bp


def test_info_describes_a_file_without_weights(run, tmp_path):
    (tmp_path / "n.csv").write_text("from,to,km,owner\na,b,3,x\nb,a,,y\nb,b,4.5,\n")
    facts = run("info n.csv --undirected --json").json
    assert [facts[key] for key in ("nodes", "edges", "parallel_edges", "loops")] == [2, 3, 1, 1]
    assert facts["attributes"]["km"] == {"kind": "float", "least": 3, "greatest": 4.5, "missing": 1}
    assert "--cost and --delay among: km, hops" in run("info n.csv").out
    outcome = run("solve n.csv --from a --to b")
    assert outcome.status == 2 and "--cost hops --delay km" in outcome.err


def test_info_opens_every_kind_of_reference_file(run, data):
    for folder in ("orlib", "repetita", "zoo", "tntp", "osmnx", "brite", "inet"):
        files = [f for f in (data / folder).iterdir() if f.suffix not in (".csv", ".md")]
        file = min(files, key=lambda file: file.stat().st_size)
        assert run("info --json", file).json["edges"] == bp.read(file).edge_count
        assert run("info", file).status == 0


def test_the_reading_options_reach_the_reader(run, tmp_path):
    (tmp_path / "n.txt").write_bytes("1,500:Łódź:x:2\n".encode("cp1250"))
    options = "--format csv --separator : --decimal , --encoding cp1250 --no-header"
    answer = run(f"solve n.txt {options} --source 2 --target 1 --from x --to Łódź --json").json
    assert (answer["nodes"], answer["cost"], answer["delay"]) == (["x", "Łódź"], 1.5, 2)


def test_both_example_files_hold_one_network():
    table, drawn = bp.read("backbone.csv", directed=False), bp.read("backbone.graphml")
    assert (list(table.tails), list(table.heads)) == (list(drawn.tails), list(drawn.heads))
    assert {a: list(table[a]) for a in table.attributes} == {
        a: list(drawn[a]) for a in drawn.attributes
    }
    assert all(table["delay"] > bp.read("backbone.graphml", delay="geo")["delay"])


def test_convert_keeps_the_network_and_says_what_a_format_drops(run):
    assert run("convert backbone.graphml n.npz")[:2] == (0, "")
    assert bp.read("n.npz") == bp.read("backbone.graphml")
    outcome = run("convert n.npz n.out --output-format csv --floor bandwidth=400")
    assert "warning: n.out: CSV drops" in outcome.err
    assert set(bp.read("n.out")["bandwidth"]) == {400}


@pytest.mark.parametrize(
    ("typed", "make"),
    [
        ("harary 4 30 --seed 3", lambda: bp.harary(4, 30, seed=3)),
        ("harary --nodes 30 --degree 3 --weights related", lambda: bp.harary(3, 30, "related")),
        ("grid 3 5 --max-weight 9", lambda: bp.grid(3, 5, max_weight=9)),
        ("inet 3037 --topology-seed 2", lambda: bp.inet(3037, topology_seed=2)),
    ],
)
def test_generate_writes_the_generators_network(run, typed, make):
    outcome = run(f"generate {typed} -o n.npz --hard-query")
    assert bp.read("n.npz") == make()
    answer = run(f"solve n.npz --json {outcome.out}").json
    assert answer["cost"] == bp.solve(make(), *bp.hard_query(make())).cost


def test_reproduce_refuses_a_folder_that_cannot_be_made(run):
    outcome = run("reproduce -o backbone.csv/results")
    assert outcome.status == 2 and str(Path("backbone.csv/results")) in outcome.err
