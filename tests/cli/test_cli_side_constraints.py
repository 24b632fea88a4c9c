import csv
import io
from pathlib import Path

import pytest

LINKS = "source,target,cost,delay\na,b,1,2\nb,z,1,2\na,c,2,3\nc,z,2,4\nc,b,2,1\nb,depot,1,1\n"
SOLVE = "solve links.csv --undirected --from a --to z"
ASKED = {
    "--min-delay 5": (4, 7),
    "--min-limit hops=3 --limit hops=3": (5, 6),
    "--via b --via c": (5, 7),
    "--via depot --revisit": (4, 6),
    "--window b 10 15": (2, 12),
    "--window b 0 1 --window z 8 inf": (4, 8),
    "--via c --window c 5 6 --min-delay 8 --min-limit hops=3": (5, 8),
}


@pytest.fixture(autouse=True)
def files(in_a_folder_of_examples):
    Path("links.csv").write_text(LINKS)
    Path("pairs.csv").write_text("source,target,max_delay\na,z,20\na,z,3\n")


@pytest.mark.parametrize("options", ASKED)
def test_solve_and_batch_take_each_constraint(run, options):
    cost, delay = ASKED[options]
    assert f"cost {cost} (optimal) delay {delay} " in " ".join(
        run(f"{SOLVE} {options}").out.split()
    )
    rows = csv.DictReader(io.StringIO(run(f"batch links.csv pairs.csv --undirected {options}").out))
    assert [(row["cost"], row["delay"]) for row in rows] == [(str(cost), str(delay)), ("", "")]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--via depot", "the waypoint 'depot' cannot be met"),
        ("--via nowhere", "nowhere"),
        ("--window b 1 2 --window b 3 4", "twice"),
        ("--window b soon 2", "--window b"),
        ("--window b 3 2", "closes before it opens"),
        ("--min-delay 5 --method kbfm", "cannot honour min_delay"),
    ],
)
def test_the_command_names_the_cause(run, options, cause):
    outcome = run(f"{SOLVE} {options}")
    assert outcome.status and cause in outcome.err + outcome.out
