from pathlib import Path

import pytest

TOURS = "price arcs.csv --undirected --from d --to d"


@pytest.fixture(autouse=True)
def files(in_a_folder_of_examples):
    Path("arcs.csv").write_text("source,target,cost,delay\nd,a,4,1\na,b,1,1\nb,d,5,1\n")
    Path("duals.csv").write_text("node,Dual\nb,5\nd,0\na,9\n")
    Path("gappy.csv").write_text("node,dual\nb,\nd,0\na,9\n")


def reduced_costs(outcome):
    assert outcome.status == 0, outcome.err
    return [route["reduced_cost"] for route in outcome.json["paths"]]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", [-4, -4, -1]),
        ("--count 1", [-4]),
        ("--below -1", [-4, -4]),
        ("--below -1e-6", [-4, -4, -1]),
        ("--below -4", []),
        ("--dual d=-2.5", [-1.5, -1.5]),
        ("--limit hops=2", [-1]),
        ("--max-delay 2", [-1]),
        ("--window b 0 1", [-4, -1]),
        ("--exclude-link a b", [-1]),
        ("--no-prove --exclude-node b", [-1]),
    ],
)
def test_each_option_is_honoured(run, options, expected):
    assert (
        reduced_costs(run(f"{TOURS} --nodes-file duals.csv --duals dual --json {options}"))
        == expected
    )


def test_routes_are_printed_with_their_reduced_cost(run):
    header, row = run(f"{TOURS} --dual a=8.5").out.splitlines()
    assert (header.split()[0], row.split()[0]) == ("reduced_cost", "-0.5")
    assert row.endswith("d -> a -> d")
    assert run(f"{TOURS} --dual a=8") == (0, "", "boundpath: no route has a reduced cost under 0\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "give the duals"),
        ("--duals dual", "--nodes-file"),
        ("--nodes-file duals.csv --duals prize", "they have 'Dual'"),
        ("--nodes-file gappy.csv --duals dual", "the dual of node 'b'"),
        ("--dual a=1 --dual a=2", "twice"),
        ("--dual a=much", "expected a number"),
        ("--dual z=1", "'z'"),
        ("--dual a=1 --via b", "--via"),
    ],
)
def test_mistakes_are_named(run, options, message):
    status, out, err = run(f"{TOURS} {options}")
    assert (status, out) == (2, "")
    assert message in err


def test_solve_takes_negative_cycles(run):
    Path("arcs.csv").write_text("source,target,cost,delay\ns,a,1,1\na,b,-5,1\nb,t,1,1\ns,b,2,1\n")
    line = "solve arcs.csv --undirected --negative-costs --from s --to t --json"
    assert run(line).json["cost"] == -3
    assert run(f"{line} --window b 0 1").json["cost"] == 3
    assert run(f"{line} --via a --min-delay 3").json["cost"] == -3
    assert [path["cost"] for path in run(f"{line} --best 3").json["paths"]] == [-3, 3]
