"""A damaged file gives a network or our own error. BOUNDPATH_FUZZ_ROUNDS lengthens the run."""

import gzip
import io
import os
import random
import re
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

import boundpath as bp
from boundpath._formats.registry import READ_FORMATS
from boundpath._formats.table.rows import open_rows
from formats.samples import BY_FORMAT, DIMACS_TIMES

ROUNDS = int(os.environ.get("BOUNDPATH_FUZZ_ROUNDS", "200"))
NPZ = Path(__file__).with_name("version1.npz").read_bytes()
PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t ,;\"'#[]{}<>&-.=:|\0\x1f\xff\xe9"),
    *b"0 -1 1.5 1,234 1.234 1e999 1e308 nan inf -inf null true [] {} [[1]] 5% 1.5E+12".split(),
    *b'"" "x" &#0; &#99999999; "\\ud800" sep=;'.split(),
    *(
        word.encode()
        for word in ("source", "target", "cost", "id", "x", "label", "directed", "Total")
    ),
    *(str(number).encode() for number in (2**31, 2**63, -(2**63), 10**30, 10**330, 4_000)),
    *(text.encode() for text in ("²", "٣", "\ufeff", "\u2028", "\xa0", "\x85", "9" * 5000)),
]
OPTIONS = [{}] * 12 + [
    {"cost": "hops", "delay": "geo", "skip_unplaced": True},
    {"directed": False},
    {"header": False},
    {"header": True},
    {"source": 1, "target": "source"},
    {"decimal": ","},
    {"separator": " "},
    {"encoding": "utf-16"},
]


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        parts = re.split(
            rng.choice([rb"(\n)", rb"([\w.+-]+)", rb"([\w.+-]+)", rb'("[^"]*"|.)']), data
        )
        at, other = rng.randrange(len(parts)), rng.choice(parts)
        piece = rng.choice(PIECES)
        if rng.random() < 0.04:
            del parts[at:]
        else:
            parts[at] = rng.choice([b"", piece, piece, piece, parts[at] + piece, other, other * 2])
        data = b"".join(parts)
    return data


def damaged_member(rng):
    """Damage inside the archive, where its checksums do not catch it first."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(NPZ)) as old, zipfile.ZipFile(stream, "w") as new:
        chosen = rng.choice(old.namelist() + ["boundpath.npy"] * 5)
        for name in old.namelist():
            header, _, body = old.read(name).partition(b"\n")
            if name == chosen:
                body = damaged(body, rng)
                if b"|u1" in header:
                    size = re.sub(rb"\(\d+,\)", b"(%d,)" % len(body), header.rstrip())
                    header = size.ljust(len(header))
            new.writestr(name, header + b"\n" + body)
    return stream.getvalue()


def attempt(data, format, rng):
    options = dict(rng.choice(OPTIONS))
    if format in ("dimacs", "rocketfuel") and rng.random() < 0.4:
        second = DIMACS_TIMES.encode() if format == "dimacs" else data
        options["delay_file"] = io.BytesIO(damaged(second, rng))
    if format == "dimacs" and rng.random() < 0.4:
        places = b"p aux sp co 3\nv 1 5 6\nv 2 7000000 8\nv 3 9 1\n"
        options["coordinates_file"] = io.BytesIO(damaged(places, rng))
    if format in ("csv", "tsv"):
        with suppress(bp.InputError), open_rows(io.BytesIO(data)) as table:
            for _, cells in table:
                table.number(cells[-1])
    named = rng.choice([None, None, format, format, rng.choice(READ_FORMATS)])
    return bp.read(io.BytesIO(data), named, **options)


@pytest.mark.parametrize("format", [*BY_FORMAT, "npz"])
def test_only_our_errors_come_out(format):
    read = refused = 0
    for seed in range(ROUNDS):
        rng = random.Random(f"{format} {seed}")
        if format == "npz":
            data = damaged_member(rng) if seed % 3 else damaged(NPZ, rng)
        else:
            data = damaged(BY_FORMAT[format].encode(), rng)
        if seed % 40 == 0:
            data = damaged(gzip.compress(data, mtime=0), rng)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", UserWarning)
                attempt(data, format, rng)
            read += 1
        except bp.InputError:
            refused += 1
        except Exception as error:
            raise AssertionError(f"seed {seed}: {data[:600]!r}") from error
    assert read and refused
