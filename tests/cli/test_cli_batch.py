import csv
import gzip
import io
import json
import os
import random
import signal
import sys
import time
from pathlib import Path

import pytest

import boundpath as bp
from boundpath._cli import blocks

BATCH = "batch backbone.csv queries.csv --undirected"
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and signals")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"), newline="")))


def write_queries(rows, header="source,target,max_delay"):
    Path("queries.csv").write_text("\n".join([header, *rows, ""]), encoding="utf-8")


def grid_and_queries(side, count, sources):
    """With weights of 1 and 2, so that many paths tie."""
    bp.write(bp.grid(side, side, max_weight=3), "grid.npz")
    draw = random.Random(1).randrange
    write_queries(f"{draw(sources)},{draw(side**2)},{draw(4 * side)}" for _ in range(count))


@pytest.mark.parametrize(
    ("typed", "options"),
    [
        ("", {}),
        ("--threads 1 --prepare", {}),
        ("--time-limit 1min --memory-limit 1G", {}),
        ("--limit hops=6", {"limits": {"hops": 6}}),
        ("--method kbfm -k 1", {"method": "kbfm", "k": 1}),
    ],
)
def test_each_row_is_what_solve_gives(run, typed, options):
    net, outcome = bp.read("backbone.csv", directed=False), run(f"{BATCH} {typed}")
    rows = rows_of(outcome.out)
    assert (outcome.status, len(rows)) == (0, 7)
    for row in rows:
        try:
            path = bp.solve(net, row["source"], row["target"], float(row["max_delay"]), **options)
        except bp.NoPathError:
            assert (row["status"], row["cost"], row["path"]) == ("no path", "", "")
            continue
        assert row["status"] == ("optimal" if path.optimal else "feasible")
        assert (int(row["cost"]), float(row["delay"])) == (path.cost, path.delay)
        assert tuple(row["path"].split(" -> ")) == path.nodes
        assert tuple(map(int, row["edges"].split())) == path.edges


def test_a_bad_row_fails_alone(run):
    write_queries(["Oslo,Rom,30", "Oslo,Rome,soon", "Oslo,Rome,-1", "Oslo,Oslo,0", "Oslo,Rome"])
    outcome = run(f"{BATCH} --no-paths")
    rows = rows_of(outcome.out)
    statuses = ["unknown node", "bad bound", "bad bound", "optimal", "bad row"]
    assert (outcome.status, [row["status"] for row in rows]) == (0, statuses)
    assert rows[0]["note"].startswith("line 2:") and "'Rome'" in rows[0]["note"]
    assert "5 queries: 1 optimal, 2 bad bound, 1 bad row, 1 unknown node" in outcome.err
    write_queries(["x,y,1"])
    assert run(BATCH).status == 2


def test_damage_is_an_error_after_the_rows_before_it(run):
    write_queries(["Oslo,Rome,30", 'Oslo,"Rome,30', "Oslo,Paris,30"])
    outcome = run(f"{BATCH} -o a.csv")
    assert outcome.status == 2 and "queries.csv, line 3" in outcome.err
    assert len(rows_of(Path("a.csv").read_text())) == 1
    write_queries(["Oslo,Rome,30", "Oslo,Rome,30", "Oslo,Paris,30"])
    assert run(f"{BATCH} -o a.csv --resume").status == 0
    assert Path("a.csv").read_text() == run(BATCH).out


@pytest.mark.parametrize(
    "content",
    [
        b"Lisbon,Warsaw,24.3\n",
        "Demands\r\n\r\nTo;From;Max latency (ms)\r\nWarsaw;Lisbon;24,3\r\n".encode("utf-16"),
        gzip.compress(b"src\tdst\tbound\nLisbon\tWarsaw\t24.3"),
    ],
)
def test_queries_as_people_save_them(run, content):
    Path("queries.csv").write_bytes(content)
    (row,) = rows_of(run(BATCH).out)
    assert (row["source"], row["max_delay"], row["cost"]) == ("Lisbon", "24.3", "163")


def test_a_point_in_an_id_goes_by_the_decimal_mark(run):
    bp.write(bp.grid(40, 30), "grid.npz")
    write_queries(["1.000;1;"], "source;target;max_delay")
    line = "batch grid.npz queries.csv"
    assert "--query-decimal" in rows_of(run(line).out)[0]["note"]
    assert rows_of(run(f"{line} --query-decimal ,").out)[0]["path"].startswith("1000 -> ")
    assert rows_of(run(f"{line} --query-decimal .").out)[0]["path"] == "1"


def test_other_columns_are_copied_and_never_taken_for_the_bound(run):
    write_queries(["=1+1,Lisbon,Warsaw,25,9"], "cost,from,to,sla,max_hops")
    assert "--bound-column" in run(BATCH).err
    outcome = run(f"{BATCH} --bound-column sla")
    (row,) = rows_of(outcome.out)
    assert (row["query_cost"], row["max_hops"], row["cost"]) == ("'=1+1", "9", "163")
    assert "'max_hops' is copied to the answers, but not applied" in outcome.err


def test_max_delay_is_the_bound_of_rows_without_one(run):
    write_queries(["Lisbon,Warsaw,", "Lisbon,Warsaw,40"])
    assert [row["cost"] for row in rows_of(run(f"{BATCH} --max-delay 25").out)] == ["163", "80"]


def test_the_time_limit_is_for_each_query(run):
    bp.write(bp.grid(150, 150), "grid.npz")
    write_queries(["0,22499,9000"] * 2)
    rows = rows_of(run("batch grid.npz queries.csv --time-limit 0").out)
    assert [row["status"] for row in rows] == ["time limit"] * 2


def test_undirected_is_mentioned_where_no_link_has_a_way_back(run):
    assert "--undirected" in run("batch backbone.csv queries.csv").err
    assert "--undirected" not in run(BATCH).err


def test_resuming_from_any_byte_gives_the_same_file(run):
    bp.write(bp.Network.from_edges([('=a"\nb', "é", 1, 2**55 + 1), ("é", "c,d", 1, 1)]), "n.npz")
    write_queries(['"\'=a""\nb","c,d",', "x,é,1", 'é,"c,d",0'])
    line, file = "batch n.npz queries.csv -o a.csv --resume --threads 1", Path("a.csv")
    run(line)
    whole = file.read_bytes()
    first = rows_of(whole.decode())[0]
    assert (first["path"], first["delay"]) == ("'=a\"\nb -> é -> c,d", str(2**55 + 2))
    ends = [at for at, byte in enumerate(whole) if byte == ord("\n")]
    for size in sorted({1, *ends, *(at + 1 for at in ends), *range(0, len(whole), 17)}):
        file.write_bytes(whole[:size])
        assert (run(line).status, file.read_bytes()) == (0, whole)


def test_resuming_inside_any_block_gives_the_same_paths(run, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 100)
    grid_and_queries(12, 450, 3)
    line, file = "batch grid.npz queries.csv -o a.csv --resume", Path("a.csv")
    run(line)
    lines = file.read_text().splitlines(keepends=True)
    assert len(lines) == 451
    for kept in (1, 98, 100, 101, 399, 449):
        file.write_text("".join(lines[: kept + 1]), newline="")
        assert f"going on after {kept} finished row" in run(f"{line} --threads 3").err
        assert file.read_text() == "".join(lines)


@pytest.mark.parametrize(
    ("file", "old", "new", "typed", "message"),
    [
        ("a.csv", "", "", "", "exists already"),
        ("queries.csv", "Warsaw,20", "Warsaw,21", "--resume", "row 2 does not answer query 2"),
        ("queries.csv", "Oslo,Rome,\n", "", "--resume", "more rows than the 6 queries"),
        ("backbone.csv", ",2.1,", ",2.2,", "--resume", "another network"),
        ("a.csv", "", "", "--resume --exclude-node Porto", "another network, weights or filters"),
        ("a.csv", "", "", "--resume --gap 0.1", "no --gap, not --gap 0.1"),
        ("a.csv", "", "", "--resume --max-delay 50", "row 7"),
        ("a.csv", "", "", "--resume --no-paths", "columns differ"),
        ("a.csv.resume", '"version": 1', '"version": 2', "--resume", "another version"),
        ("a.csv.resume", "{", "", "--resume", "missing or damaged"),
        ("a.csv", "", "", "--overwrite --method fast", "'exact'"),
        ("a.csv", "", "", "--overwrite --scheduler nonsense://x", "cannot reach"),
    ],
)
def test_earlier_answers_are_never_lost_or_mixed(run, file, old, new, typed, message):
    run(f"{BATCH} -o a.csv")
    before = Path("a.csv").read_bytes()
    Path(file).write_text(Path(file).read_text().replace(old, new), newline="")
    outcome = run(f"{BATCH} -o a.csv {typed}")
    assert outcome.status == 2 and message in outcome.err
    assert Path("a.csv").read_bytes() == before


def test_overwrite_starts_again(run):
    run(f"{BATCH} -o a.csv")
    assert run(f"{BATCH} -o a.csv --overwrite --no-paths --gap 0").status == 0
    assert Path("a.csv").read_text() == run(f"{BATCH} --no-paths").out
    assert json.loads(Path("a.csv.resume").read_text())["gap"] == "0"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("-o queries.csv --overwrite", "an input too"),
        ("-o absent/a.csv", "cannot write it"),
        ("-o .", "cannot write it"),
        ("-o a.csv.gz", "plain CSV"),
        ("--resume", "needs a file"),
        ("--source-column origin", "--source-column"),
        pytest.param("-o /dev/full", "No space left", marks=linux),
    ],
)
def test_mistakes(run, typed, message):
    outcome = run(f"{BATCH} {typed}")
    assert outcome.status == 2 and message in outcome.err


def test_a_cluster_without_dask_names_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = run(f"{BATCH} --scheduler tcp://127.0.0.1:1")
    assert outcome.status == 2 and "boundpath[dask]" in outcome.err


def test_reading_waits_for_a_slow_query_so_that_memory_is_bounded(run, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 20)
    grid_and_queries(4, 300, 16)
    solve, begun, held = blocks._Answering.__call__, [], []

    def slow_at_first(task, network, check):
        begun.append(task)
        if task is begun[0]:
            time.sleep(0.5)
            held.append(sum(len(task.queries) for task in begun))
        return solve(task, network, check)

    monkeypatch.setattr(blocks._Answering, "__call__", slow_at_first)
    outcome = run("batch grid.npz queries.csv --threads 2 --time-limit 1min")
    assert len(rows_of(outcome.out)) == 300 and held[0] <= 4 * 20


@linux
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stopped_run_keeps_its_rows_and_resumes(run, start, stop):
    grid_and_queries(4, blocks.BLOCK_ROWS + 50, 16)
    # The pipe stays open, so the run cannot end before it is stopped.
    line, file = "batch grid.npz - -o a.csv --no-paths", Path("a.csv")
    process = start(line, stdin=-1, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    process.stdin.write(Path("queries.csv").read_bytes() + b"# padding\n" * 2**17)
    process.stdin.flush()
    for _ in range(1200):
        if file.exists() and file.stat().st_size > 100:
            break
        time.sleep(0.05)
    assert "another run" in run(f"{line.replace(' - ', ' queries.csv ')} --resume").err
    process.send_signal(getattr(signal, stop))
    process.wait(60)
    if stop == "SIGINT":
        err = process.stderr.read().decode()
        assert process.returncode == 130 and "--resume" in err and "Traceback" not in err
    assert "going on after" in run("batch grid.npz queries.csv -o a.csv --no-paths --resume").err
    assert file.read_text() == run("batch grid.npz queries.csv --no-paths").out


@linux
def test_a_terminal_gets_a_progress_bar(run, start):
    ours, theirs = os.openpty()
    process = start(f"{BATCH} -o a.csv", stderr=theirs)
    assert process.wait(60) == 0
    assert b"100% [########################] 7/7" in os.read(ours, 2**16)
    os.close(ours)
    os.close(theirs)
    assert "%" not in run(BATCH).err
