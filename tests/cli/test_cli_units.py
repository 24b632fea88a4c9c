"""Units and segment lists on the command line."""

import json
from pathlib import Path

import pytest

SOLVE = "solve walk.csv --from a --to z"


@pytest.fixture(autouse=True)
def walk(in_a_folder_of_examples):
    Path("walk.csv").write_text(
        "from,to,cost (EUR),time (s),rate_mbps\na,z,1,300,10\na,z,5,90,2000\n"
    )


def test_units_are_taken_and_shown(run):
    lines = run(f"{SOLVE} --max-delay 2min").out.splitlines()
    assert lines[1:3] == ["cost   5 EUR (optimal)", "delay  90 s (limit 120 s)"]
    for option in ("--limit time=2min", "--floor rate=1Gbps", "--where 'time<5min'"):
        answer = run(f"{SOLVE} --json {option}").json
        assert (answer["cost"], answer["units"]["delay"]) == (5, "s")
    assert run("front walk.csv --from a --to z").out.startswith("cost (EUR)  delay (s)  hops")
    assert run("info walk.csv --json").json["units"]["rate_mbps"] == "Mbit/s"
    assert "Mbit/s" in run("info walk.csv").out
    refused = run(f"{SOLVE} --delay hops --max-delay 2min")
    assert refused.status == 2 and "unit of the delay is not known" in refused.err


@pytest.mark.parametrize(
    ("queries", "option"),
    [
        ("source,target,max_delay\na,z,2min\na,z,300\n", ""),
        ("source,target,max_delay (min)\na,z,2\na,z,5\n", ""),
        ("source,target,max_delay\na,z,\na,z,1h\n", "--max-delay 2min"),
    ],
)
def test_the_bounds_of_a_batch(run, queries, option):
    Path("queries.csv").write_text(queries)
    header, *rows = (
        row.split(",") for row in run(f"batch walk.csv queries.csv {option}").out.split("\n")[:3]
    )
    assert [row[header.index("cost")] for row in rows] == ["5", "1"]


def test_a_long_path_is_shortened_only_in_a_table(run):
    Path("chain.csv").write_text("".join(f"{at},{at + 1},1,1\n" for at in range(30)))
    assert "3 -> ... 23 more ... -> 27" in run("front chain.csv --from 0 --to 30").out
    assert "14 -> 15" in run("solve chain.csv --from 0 --to 30").out


def test_info_recommends_travel_times_for_streets(run, data):
    assert "--delay travel_time. OSMnx adds" in run("info", data / "osmnx" / "artemis.graphml").out


def test_segments_with_labels_and_depth(run, data):
    database = json.loads((data / "frr" / "ospf-ted_step6.json").read_text())
    database["ted"]["vertices"][0]["segment-routing"]["msd"] = 1
    Path("ted.json").write_text(json.dumps(database))
    line = "solve ted.json --from 10.0.255.1 --to 10.0.255.4 --family ipv4 --segments"
    outcome = run(f"{line} --cost te-metric")
    assert "segments  edge 0 (label 15001), node 10.0.255.4 (label 16400)" in outcome.out
    assert "needs 2 segments, and 10.0.255.1 states a maximum segment depth of 1" in outcome.err
    by_delay = run(f"{line} --segment-metric delay --json")
    assert by_delay.json["segments"] == [{"node": "10.0.255.4", "label": 20400}]
    assert "depth" not in by_delay.err
    assert run(f"{line} --delay hops --best 2").out.count("label 16400") == 2
    assert run(f"{SOLVE} --segment-metric hops").status == 2
