"""Code pages, line ends, locks and open files: on the system at hand, and as on Windows."""

import errno
import io
import os
import stat
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import boundpath as bp
from boundpath._base import system
from boundpath._cli import main

NAMES = ["Łódź", "東京", "Zürich"]
LINKS = "source,target,cost,delay,größe→\nŁódź,東京,1,2,3\n東京,Zürich,1,2,3\n"
QUERIES = 'source,target,max_delay,remark\nŁódź,Zürich,9,"two\nlines"\n'


@pytest.fixture(autouse=True)
def files(in_a_folder_of_examples):
    Path("nét.csv").write_bytes(LINKS.encode())
    Path("q.csv").write_bytes(QUERIES.encode())


@pytest.fixture
def pretend(monkeypatch):
    """Changes the system for our own code only, since the standard library must know the truth."""
    return lambda name: monkeypatch.setattr(system, "sys", SimpleNamespace(platform=name))


def redirected_on_windows(monkeypatch, line, encoding):
    streams = [io.TextIOWrapper(io.BytesIO(), encoding, newline="\r\n") for _ in range(2)]
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", streams[0])
        patch.setattr(sys, "stderr", streams[1])
        status = main(line.split())
    return status, *(stream.detach().getvalue() for stream in streams)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("info nét.csv", 0),
        ("solve nét.csv --from Łódź --to 東京", 0),
        ("solve nét.csv --from Łódź --to 東京 --json", 0),
        ("front nét.csv --from Łódź --to 東京", 0),
        ("solve nét.csv --from 東京 --to Łódź", 1),
        ("solve nét.csv --from Łódź --to 東亰", 2),
        ("solve nét.csv --東京", 2),
        ("convert nét.csv 東京.graphml", 0),
    ],
)
def test_what_a_code_page_lacks_is_escaped(monkeypatch, line, status, encoding):
    ended, out, err = redirected_on_windows(monkeypatch, line, encoding)
    assert ended == status and b"\\u" in out + err and b"Traceback" not in err


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_redirected_answers_are_the_bytes_of_a_file_of_answers(monkeypatch, run, encoding):
    assert run("batch nét.csv q.csv -o a.csv").status == 0
    status, out, _ = redirected_on_windows(monkeypatch, "batch nét.csv q.csv", encoding)
    assert (status, "\ufeff".encode() + out) == (0, Path("a.csv").read_bytes())


@pytest.mark.parametrize("command", ["place", "failures"])
def test_a_redirected_table_is_the_bytes_of_its_file(monkeypatch, run, command):
    Path("d.csv").write_bytes("source,target,demand\nŁódź,Zürich,1\n".encode())
    line = f"{command} nét.csv d.csv --capacity 5 -o"
    assert run(line, "a.csv").status == 0
    status, out, _ = redirected_on_windows(monkeypatch, f"{line} -", "cp1252")
    assert (status, out) == (0, Path("a.csv").read_bytes()) and "Łódź".encode() in out


@pytest.mark.parametrize("name", ["a.csv", "a.graphml", "a.html"])
def test_no_file_depends_on_the_default_encoding(start, name):
    line = f"convert nét.csv {name}"
    if name == "a.html":
        line = f"solve nét.csv --from Łódź --to Zürich --plot {name}"
    strict = {"PYTHONWARNDEFAULTENCODING": "1", "PYTHONWARNINGS": "error::EncodingWarning"}
    process = start(line, env={**os.environ, **strict})
    err = process.communicate()[1]
    assert process.returncode == 0 and b"encoding" not in err, err
    assert name == "a.html" or list(bp.read(name).nodes) == NAMES


@pytest.mark.parametrize(("to_a_pipe", "status"), [(True, 141), (False, 2)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, pretend, to_a_pipe, status):
    class Failing(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    pretend("win32")
    reading, writing = os.pipe()
    with open(reading), open(writing, "wb") as pipe, open("out", "wb") as file:
        monkeypatch.setattr(sys, "stdout", Failing(pipe if to_a_pipe else file, "utf-8"))
        assert main(["info", "nét.csv"]) == status


def test_a_locked_file_of_answers_is_left_alone_and_can_be_read(run):
    line = "batch nét.csv q.csv -o a.csv"
    assert run(line).status == 0
    before = Path("a.csv").read_bytes()
    with open("a.csv", "a+b") as stream:
        assert system.lock(stream)
        assert "another run is writing" in run(line, "--overwrite").err
        assert Path("a.csv").read_bytes() == before
    assert run(line, "--resume").status == 0
    assert Path("a.csv").read_bytes() == before


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_another_program_has_open(monkeypatch, pretend, run, refusals):
    replace, attempts = os.replace, []

    def refusing(new, old):
        attempts.append(new)
        if len(attempts) <= refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(new, old)

    pretend("win32")
    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(system, "_SECONDS_BEFORE_RETRIES", (0, 0, 0))
    Path("out.csv").write_bytes(b"old")
    outcome = run("convert nét.csv out.csv")
    if refusals == 2:
        assert outcome.status == 0 and list(bp.read("out.csv").nodes) == NAMES
    else:
        assert outcome.status == 2 and "another program has it open" in outcome.err
        assert Path("out.csv").read_bytes() == b"old"
    assert not list(Path().glob(".boundpath-*"))


def test_a_read_only_file_leaves_no_draft_behind(run):
    Path("out.csv").write_bytes(b"old")
    os.chmod("out.csv", stat.S_IREAD)
    status = run("convert nét.csv out.csv").status
    assert (status, Path("out.csv").read_bytes() == b"old") in [(0, False), (2, True)]
    assert not list(Path().glob(".boundpath-*"))


@pytest.mark.parametrize("name", ["win32", "darwin"])
def test_names_that_differ_in_case_are_one_file(pretend, run, name):
    pretend(name)
    outcome = run("convert nét.csv a.gr --output-delay-file A.gr")
    assert outcome.status == 2 and "a file of their own" in outcome.err


def test_the_memory_of_the_machine_is_known():
    psutil = pytest.importorskip("psutil")
    assert 2**26 < system.physical_memory() <= psutil.virtual_memory().total
