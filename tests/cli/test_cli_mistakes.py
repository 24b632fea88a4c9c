"""What goes wrong around a command ends in a message and a status, never a traceback."""

import argparse
import os
import re
import shlex
import subprocess
import sys

import pytest

import boundpath as bp
from boundpath._cli import _parser, arguments

SOLVE = "solve backbone.csv --undirected --from Lisbon --to Warsaw"
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and signals")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "examples:"),
        ("route", "invalid choice"),
        ("solve absent.csv --from a --to b", "absent.csv: cannot read it"),
        ("solve . --from a --to b", "cannot read it"),
        ("solve backbone.csv", "give --from and --to"),
        ("solve backbone.csv --source Lisbon --target Warsaw", "--from and --to"),
        ("solve backbone.csv --from lisbon --to Warsaw", "did you mean 'Lisbon'"),
        (f"{SOLVE} --directed", "not allowed with"),
        (f"{SOLVE} --max-delay -1", "zero or more"),
        (f"{SOLVE} --max-delay nan", "zero or more"),
        (f"{SOLVE} --max-delay 25ms", "plain number"),
        (f"{SOLVE} --memory-limit lots", "512MiB"),
        (f"{SOLVE} --limit hops", "NAME=VALUE"),
        (f"{SOLVE} --limit jiter=3", "'jitter'"),
        (f"{SOLVE} --method fast", "'exact'"),
        (f"{SOLVE} -k 3", "cannot honour k"),
        (f"{SOLVE} --best 2 --gap 0", "cannot honour --gap"),
        (f"{SOLVE} --where bandwidth", "in quotes"),
        (f"{SOLVE} --where 'bandwidth>=wide'", "needs a number"),
        (f"{SOLVE} --floor srlg=1", "which is not a number"),
        (f"{SOLVE} --include-any red", "0x5"),
        (f"{SOLVE} --include-any 1 --affinity jitter", "not a bit mask"),
        (f"{SOLVE} --exclude-srlg nile", "'nile'"),
        (f"{SOLVE} --exclude-edge 59", "from 0 to 58"),
        (f"{SOLVE} --exclude-link Lisbon Oslo", "no edge"),
        (f"{SOLVE} --delay-file queries.csv", "--delay-file does not apply"),
        (f"{SOLVE} --plot absent/p.png", "absent/p.png"),
        ("convert backbone.csv n.xyz", "--output-format"),
        ("convert backbone.csv absent/n.npz", "cannot write it"),
        ("generate grid 3 -o n.npz", "give HEIGHT"),
        ("generate harary 9 5 -o n.npz", "degree"),
    ],
)
def test_a_mistake_is_status_2_and_names_its_cause(run, line, message):
    outcome = run(line)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (arguments.size, "4096", 4096),
        (arguments.size, "2G", 2**31),
        (arguments.size, "1.5 MiB", 3 * 2**19),
        (arguments.size, "2gb", 2 * 10**9),
        (arguments.seconds, "500ms", 0.5),
        (arguments.seconds, "1.5min", 90),
        (arguments.share, "0.7%", 0.007),
        (arguments.amount, str(2**60 + 1), 2**60 + 1),
    ],
)
def test_units(kind, text, value):
    assert kind(text) == value


def subcommands(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for child in action.choices.values():
                yield child
                yield from subcommands(child)


def test_every_help_has_examples_that_parse(run):
    for parser in subcommands(_parser()):
        shown = run(f"{parser.prog.removeprefix('boundpath')} --help").out
        examples = re.findall(r"^  boundpath ([^(\n]*)", shown, re.MULTILINE)
        assert examples
        for example in examples:
            assert _parser().parse_args(shlex.split(example)).run


def test_version(start):
    assert start("--version").communicate()[0].split() == [b"boundpath", bp.__version__.encode()]


def test_starting_imports_no_extra():
    code = "import sys, boundpath._cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "scipy", "networkx", "matplotlib", "dask", "distributed"} & set(loaded)


def test_standard_input_and_a_console_that_cannot_encode_a_name(start):
    process = start(
        "solve - --from a --to b",
        stdin=subprocess.PIPE,
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
    )
    out, err = process.communicate("u,v,cost,delay\na,東\x1b[2J,1,1\n東\x1b[2J,b,1,1\n".encode())
    assert (process.returncode, err) == (0, b"")
    assert rb"a -> \u6771\x1b[2J -> b" in out


def test_a_closed_pipe_is_silent(start):
    reading, writing = os.pipe()
    os.close(reading)
    process = start(SOLVE, stdout=writing)
    os.close(writing)
    assert (process.communicate()[1], process.returncode) == (b"", 141)


@posix
def test_a_full_disk_is_one_message(start):
    with open("/dev/full", "w") as full:
        process = start(SOLVE, stdout=full)
    assert process.communicate()[1].decode().splitlines() == [
        "boundpath: error: cannot write the output: No space left on device"
    ]
    assert process.returncode == 2
