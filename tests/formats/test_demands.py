import gzip
import io
import math

import pandas as pd
import polars as pl
import pytest

import boundpath as bp

NET = bp.Network.from_edges([("a", "b", 1, 1), ("b", "c", 1, 1)], bandwidth=[9, 9])
FRAME = pd.DataFrame({"from": ["a", "b"], "to": ["c", "c"], "traffic": [1.5, 4], "bound": [7, 8]})
EXPECTED = [["a", "b"], ["c", "c"], [1.5, 4], [7, 8]]


def read(table, net=NET, **options):
    table = io.BytesIO(table.encode()) if isinstance(table, str) else table
    return [
        None if column is None else column.tolist()
        for column in bp.read_demands(table, net, **options)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "source,target,volume,max_delay\na,c,1.5,7\nb,c,4,8\n",
        "\ufeffIn May\r\n\r\nId;Max latency;From;To;Traffic\r\nx;7;a;c;1,5\r\ny;8;b;c;4\r\n",
        "a c 1.5 7\nb c 4 8\n",
        "src\tdst\tGbit/s\tdeadline\na\tc\t1.5\t7\nb\tc\t4\t8\n",
    ],
)
def test_a_table_as_people_write_it(text):
    assert read(text) == EXPECTED


def test_frames_workbooks_and_parquet(tmp_path):
    FRAME.to_excel(tmp_path / "d.xlsx", index=False)
    FRAME.to_parquet(tmp_path / "d.parquet")
    for table in FRAME, pl.from_pandas(FRAME), tmp_path / "d.xlsx", tmp_path / "d.parquet":
        assert read(table) == EXPECTED


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("none", ["", "0"])
@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_square_matrix(none, as_workbook, tmp_path):
    table = ",a,b,c\na,x,2,3\nb,x,x,4\nc,x,x,x\n".replace("x", none)
    if as_workbook:
        pd.read_csv(io.StringIO(table), index_col=0).to_excel(table := tmp_path / "d.xlsx")
    sources, targets, volumes, bounds = read(table)
    assert list(zip(sources, targets, volumes, strict=True)) == [
        ("a", "b", 2),
        ("a", "c", 3),
        ("b", "c", 4),
    ]
    assert bounds is None


def test_repetita(tmp_path):
    net, text = bp.grid(2, 2), "DEMANDS 2\nlabel src dest bw\nd0 0 3 10\nd1 2 1 0\n"
    (tmp_path / "d.gz").write_bytes(gzip.compress(text.encode()))
    assert read(tmp_path / "d.gz", net) == [[0, 2], [3, 1], [10, 0], None]
    with pytest.raises(bp.InputError, match="3 demands"):
        read(text.replace("DEMANDS 2", "DEMANDS 3"), net)


def test_units_are_converted_for_bounds_and_must_agree_for_volumes():
    net = bp.read(io.BytesIO(b"from,to,cost,delay (ms),bandwidth (Gbit/s)\na,b,1,1,9\n"))
    text = "from,to,volume (Gbit/s),max_delay (s)\na,b,1,0.25\na,b,1,\n"
    assert read(text, net)[3] == [250, math.inf]
    assert bp.place(net, "a", "b", [9, 1]).rejected == 1
    with pytest.raises(bp.InputError, match="give both in one unit"):
        read(text.replace("Gbit", "Mbit"), net)


def test_a_column_that_looks_like_a_limit_is_not_dropped_in_silence():
    text = "from,to,volume,latency target\na,c,1,7\n"
    with pytest.warns(UserWarning, match="'latency target' is not taken for the delay bound"):
        assert read(text)[3] is None
    assert read(text, max_delay="latency target")[3] == [7]
    with pytest.warns(UserWarning, match="'max hops' is not applied"):
        read("from,to,volume,max hops\na,c,1,7\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,volume\na,c,1\na,x,1\n", "line 3: node 'x' is not in the network"),
        ("from,to,volume\na,c,1\na,c,\n", "line 3: the volume is missing"),
        ("from,to,volume\na,c,-1\n", "line 2: the volume must be a finite number of zero or more"),
        ("from,to,volume,bound\na,c,1,soon\n", "line 2: the bound"),
        ("from,to,volume,traffic\na,c,1,2\n", "could each be the volume"),
        ("from,to,day,night\na,c,1,2\n", "is named like a volume"),
    ],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(bp.InputError, match=message):
        read(text)
