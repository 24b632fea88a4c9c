"""`boundpath place` and `boundpath failures`."""

import csv
import json
from pathlib import Path

import pytest

import boundpath as bp
from boundpath._placement.price_and_dive import PriceAndDive

FILES = "links.csv wanted.csv"


@pytest.fixture(autouse=True)
def two_links(in_a_folder_of_examples):
    links = "from,to,cost,delay,bandwidth,srlg\na,b,1,20,10,duct\na,b,3,30,5,duct\nb,a,1,1,1,\n"
    Path("links.csv").write_text(links)
    Path("wanted.csv").write_text("id,from,to,volume,cost\n=1+1,a,b,8,x\n007,a,b,4,y\nz,a,b,3,z\n")


def rows(name):
    with open(name, newline="") as file:
        return list(csv.DictReader(file))


def test_a_plan_is_printed_saved_and_drawn(run):
    done = run(f"place {FILES} -o plan.csv --links loads.csv --plot plan.svg")
    assert (done.status, done.err) == (0, "")
    assert "3 of 15 (optimal)" in done.out and done.out.endswith("no room\n")
    plan = [(r["id"], r["status"], r["edges"], r["demand_cost"]) for r in rows("plan.csv")]
    assert plan == [
        ("'=1+1", "placed", "0", "x"),
        ("007", "placed", "1", "y"),
        ("z", "no room", "", "z"),
    ]
    assert [row["utilization"] for row in rows("loads.csv")] == ["0.8", "0.8", "0"]
    assert "utilization" in Path("plan.svg").read_text()


@pytest.mark.parametrize(
    ("options", "rejected"),
    [
        ("", 3),
        ("--delay-factor 1.2", 7),
        ("--max-delay 25", 7),
        ("--limit cost=2", 7),
        ("--exclude-edge 0", 11),
        ("--capacity 20", 0),
        ("--max-utilization 70%", 8),
        ("--time-limit 0", 15),
    ],
)
def test_each_option_is_honoured(run, options, rejected):
    done = run(f"place {FILES} --json {options}")
    assert (done.status, done.json["rejected"], len(done.json["demands"])) == (0, rejected, 3)


def test_ctrl_c_still_writes_the_plan(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(PriceAndDive, "_advance", interrupt)
    assert run(f"place {FILES} -o plan.json").status == 130
    plan = json.loads(Path("plan.json").read_text())
    assert (plan["stopped"], plan["placed"]) == ("interrupted", 2)


def test_failures_are_a_table(run):
    done = run(f"failures {FILES} -o failures.csv")
    assert done.out.endswith("2 of 3 failures lose volume\n") and "itself rejects 1" in done.err
    assert [row["lost"] for row in rows("failures.csv")] == ["8", "4", "0"]
    (row,) = run(f"failures {FILES} --fail srlg --json").json["failures"]
    assert (row["failed"], row["hit"], row["lost"]) == ("duct", 2, 12)


@pytest.mark.parametrize("command", ["place", "failures"])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o wanted.csv", "it is an input"),
        ("-o absent/plan.csv", "its folder is missing"),
        ("-o - --json", "only one result"),
        ("--capacity speed", "'speed'"),
        ("--volume-column size", "'size' is not one of the columns"),
    ],
)
def test_mistakes_are_refused_before_the_search(run, monkeypatch, command, options, message):
    monkeypatch.setattr(PriceAndDive, "run", None)
    done = run(f"{command} {FILES} {options}")
    assert done.status == 2 and message in done.err


def test_a_picture_that_cannot_be_drawn_is_refused_before_the_search(run, monkeypatch):
    monkeypatch.setattr(bp, "place", None)
    assert run(f"place {FILES} --plot plan.xyz").status == 2
