import math
import random
import tracemalloc
import unicodedata

import numpy as np
import pytest

import boundpath as bp
from boundpath._formats.common.names import cell_to_name, name_to_cell
from boundpath._formats.table import grid
from boundpath._formats.table.rows import open_rows
from boundpath._formats.text.cells import Cells
from boundpath._formats.text.source import Options
from formats.samples import rows

pytestmark = pytest.mark.filterwarnings("error")

HEADER = "source,target,cost,delay\n"
BODY = "Zürich,007,1200,0.5\n007,NA,3,12.25\nNA,Zürich,4,2\n"
CLEAN = HEADER + BODY
EDGES = [("Zürich", "007", 1200, 0.5), ("007", "NA", 3, 12.25), ("NA", "Zürich", 4, 2)]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def each_cell(change):
    return "".join(",".join(map(change, line.split(","))) + "\n" for line in CLEAN.splitlines())


SAVED = {
    "semicolons and decimal commas": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace("1200", "1\xa0200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "quoted decimal commas": CLEAN.replace("0.5", '"0,5"').replace("12.25", '"12,25"'),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": 'Links; "final", v2\n\n' + CLEAN,
    "padded title": "Links,,,\n,,,\n" + CLEAN,
    "export details": "Source,Network team\nRows,3\n" + CLEAN,
    "group names": "Ends,,Metrics,\n" + CLEAN,
    "units row": HEADER + ",,EUR,ms\n" + BODY,
    "comments": "# from, to\n" + CLEAN.replace("\nNA", "\n# spare, unused\nNA"),
    "commented header": "# " + CLEAN,
    "code fence": f"```csv\n{CLEAN}```\n",
    "blank rows": CLEAN.replace("\n", "\n,,,\n  \n"),
    "capitals and units": "FROM,To Node,Price [EUR],Latency (ms)\n" + BODY,
    "suffixes": "src_id,dstId,cost_usd,delay_ms\n" + BODY,
    "header in two lines": 'u,v,weight,"Time\n(ms)"\n' + BODY,
    "reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    "quotes": each_cell(lambda cell: f'"{cell}"'),
    "padded quotes": each_cell(lambda cell: f' "{cell}" '),
    "padding": each_cell(lambda cell: f" {cell}  "),
    "empty columns": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "trailing separators below the header": HEADER + BODY.replace("\n", ",\n"),
    "pandas index": ",".join(["", HEADER]) + "".join(f"9,{row}\n" for row in BODY.splitlines()),
    "no header": BODY,
    "no header, a title": "Links of 2024\n" + BODY,
    "no header, a title that names the ends": "Links from here to there\n" + BODY,
    "a formula that keeps zeros": CLEAN.replace("007", '="007"'),
    "no header, semicolons": SEMICOLONS.split("\n", 1)[1],
    "no header, spaces": SEMICOLONS.split("\n", 1)[1].replace(";", " "),
    "accent apart, once": CLEAN.replace("ü", unicodedata.normalize("NFD", "ü"), 1),
    "units in cells": HEADER + BODY.replace("\n", " ms\n"),
    "exponents": CLEAN.replace("0.5", "5.00E-01"),
}


@pytest.mark.parametrize("how", SAVED)
def test_saved_tables_give_the_clean_result(load, how):
    assert rows(load(SAVED[how])) == EDGES


@pytest.mark.parametrize("how", SAVED)
def test_streamed_rows_give_it_too(save, how):
    with open_rows(save(SAVED[how])) as table:
        ends = table.layout.source, table.layout.target
        found = [tuple(cell_to_name(cells[at]) for at in ends) for _, cells in table]
    assert found == [edge[:2] for edge in EDGES]


def test_western_code_page_is_read_with_a_warning(load):
    with pytest.warns(UserWarning, match="Windows-1252.*line 2 has 'Zürich'"):
        assert rows(load(CLEAN.encode("cp1252"))) == EDGES


@pytest.mark.parametrize(
    ("name", "page"), [("Łódź", "cp1250"), ("Москва", "cp1251"), ("北京", "gbk"), ("東京", "cp932")]
)
def test_other_code_pages_are_not_guessed(load, refusal, name, page):
    content = f"{HEADER}a,b,1,1\nb,{name},1,1\n".encode(page)
    error = refusal(content)
    assert error.line == 3
    assert f"{name!r} in {page}" in error.cause
    assert name in load(content, encoding=page)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (CLEAN + "a,b,1", 5, "truncated"),
        (CLEAN + "a,b,1,2,5\n", 5, "needs quotes"),
        (CLEAN + 'a,"b,1,2\nc,d,1,2\n', 5, "not closed"),
        (CLEAN + '"a"b,c,1,2\n', 5, "closing quote"),
        (CLEAN + "a,,1,2\nb,c,1,2\n", 5, "no target"),
        (CLEAN + "#REF!,a,1,2\n", 5, "no source, only #REF!"),
        ("a,b,,\nb,c,1,1\n", 1, "missing"),
        ("3\n0 1 5 1\n1 2 6 1\n", 1, "1 values"),
        ("u,v,cost,delay,a1,a2,a3\n" + BODY, 2, "header has 7"),
        ("left,right,cost\n" + BODY, 1, "3 values"),
        ("a,b,,5\n", 1, "missing"),
        (CLEAN + "\na,b,,2\n", 6, "missing"),
        (CLEAN + "a,b,1,n/a\n", 5, "missing"),
        (CLEAN + "a,b,1_0,1\n", 5, "'1_0'"),
        (CLEAN + "a,b,\u22121,1\n", 5, "negative"),
        (CLEAN + '"a\nb",c,1,1\nc,d,#REF!,1\n', 7, "'#REF!'"),
        (SEMICOLONS + "a;b;1;slow\n", 5, "'slow'"),
        (CLEAN + CLEAN, 5, "'cost'"),
        (BODY + HEADER, 1, "header is below"),
        ("a,b,1\n" + BODY, 1, "3 values"),
        (HEADER + "a,b,1,2 ms\nb,c,1,3 s\n", 2, "'2 ms'"),
        (HEADER + 'a,b,1,1\nb,c,"1,234",1\n', 3, "1.234 or 1234"),
        ("u;v;cost;delay\na;b;1;1\nb;c;1.234;1\n", 3, "1.234 or 1234"),
        (HEADER + "1,2,1,1\n1.23457E+11,2,1,1\n", 3, "rounded"),
        (CLEAN.encode() + b"Gen\xe8ve,a,1,1\n", 5, "not valid UTF-8"),
        (CLEAN + "a\0,b,1,1\n", 5, "NUL"),
        ("u,v,price,weight,delay\na,b,1,2,3\n", None, "'price', 'weight' could each be the cost"),
        ("from,to,source,cost\na,b,survey,1\n", 1, "'from', 'source' could each be the source"),
        ("u,v,cost,cost\na,b,1,2\n", 1, "two columns"),
        ("left,right,cost,delay\na,b,1,2\n", 1, "source="),
        ("u,v,directed\na,b,false\nb,c,maybe\n", 3, "which way each row goes"),
        ("just some\nwords\n".replace(" ", "-"), 1, "not a table"),
    ],
)
def test_doubt_gives_a_message_with_the_line(refusal, content, line, cause):
    error = refusal(content)
    assert cause in error.cause
    assert error.line == line


def test_options_settle_doubt(load):
    assert load(HEADER + 'a,b,"1,234",1\n', decimal=".")["cost"][0] == 1234
    assert load(HEADER + 'a,b,"1,234",1\n', decimal=",")["cost"][0] == 1.234
    assert load("u;v;cost\na;b;1.234\n", decimal=",")["cost"][0] == 1234
    assert rows(load("u,v,price,weight,delay\na,b,1,2,3\n", cost="WEIGHT")) == [("a", "b", 2, 3)]
    named = "left,right,Fee (EUR),delay\na,b,1,2\n"
    assert rows(load(named, source="right", target="left", cost="fee")) == [("b", "a", 1, 2)]
    assert rows(load(named, source=1, target=0, cost="hops")) == [("b", "a", 1, 2)]
    assert rows(load("1,a,b,2\n", source=1, target=2)) == [("a", "b", 1, 2)]
    assert load("from,to\nto,from\n", header=False).edge_count == 2


def test_a_list_in_one_column_does_not_change_the_numbers_in_another(load):
    assert load('u,v,delay,lanes\na,b,1.234,"1,2"\n')["delay"][0] == 1.234


def test_a_late_row_proves_the_decimal_mark(load):
    net = load("u;v;cost;delay\n" + "a;b;1.500;1\n" * 300 + "a;b;2;0,5\n")
    assert net["cost"][0] == 1500


@pytest.mark.parametrize("first", ["u,v", "s,t", "a,b", "source,target"])
def test_a_first_edge_is_not_taken_for_a_header(load, first):
    assert load(f"{first},1,2\nx,y,3,4\n").edge_count == 2


@pytest.mark.parametrize(
    ("cells", "nodes"),
    [
        ("10,-2", [-2, 10]),
        ("7,007", ["7", "007"]),
        ("1.0,2", [1, 2]),
        ("3 000,\uff12", [2, 3000]),
        ("3.000,3", ["3.000", "3"]),
        ("1.5,1.50", ["1.5", "1.50"]),
        ("1e5,2", ["1e5", "2"]),
        ("nan,None", ["nan", "None"]),
        ("#1,'s-Hertogenbosch", ["#1", "'s-Hertogenbosch"]),
        ('5" pipe,"a,""b"""', ['5" pipe', 'a,"b"']),
        (f"{10**15},{2**70}", [10**15, 2**70]),
        (f"{'x' * 70}a,{'x' * 70}b", ["x" * 70 + "a", "x" * 70 + "b"]),
    ],
)
def test_names_keep_their_identity(load, cells, nodes):
    assert list(load(f"{HEADER}{cells},1,1\n").nodes) == nodes


def test_other_columns_come_along(load):
    net = load("u,v,Jitter,loss,srlg,note\na,b,1,0.5%,1;2,x\nb,c,,10%,3,\n")
    assert net["jitter"][0] == 1 and math.isnan(net["jitter"][1])
    assert rows(net, "loss", "srlg", "note") == [
        ("a", "b", 0.005, "1;2", "x"),
        ("b", "c", 0.1, "3", None),
    ]


def test_large_integers_stay_exact(load):
    assert load(f"{HEADER}a,b,{2**61 + 1},1\n")["cost"].tolist() == [2**61 + 1]


def test_direction(load):
    assert load(CLEAN).directed
    assert not load(CLEAN, directed=False).directed
    assert not load("Source,Target,Type,Weight\na,b,Undirected,1\n").directed


@pytest.mark.parametrize(
    ("content", "warning", "edges"),
    [
        (CLEAN + "Total,,1207,14.75\n", "line 5: this is left out as a row of totals", 3),
        (
            HEADER + "1,2,1,1\n2,3,1,1\nTotal,5,2,2\n",
            "line 4: this is left out as a row of totals",
            2,
        ),
        (CLEAN + "zürich,NA,1,1\n", "line 5: 'zürich' and 'Zürich'", 4),
        ("u,v,cost,price\na,b,1,2\n", "'cost' is taken as the cost, though 'price'", 1),
        (HEADER + "1,2,1,1\n#2,3,1,1\n# 7,3,1,1\n", "line 3: .* a comment, as are 1 more", 1),
        (HEADER + "1,2,1,1\n2,3,1,1\nn/a,3,1,1\n", "line 4: the node 'n/a' is not an int", 3),
        (HEADER, "no edges", 0),
    ],
)
def test_warnings(load, content, warning, edges):
    with pytest.warns(UserWarning, match=warning):
        assert load(content).edge_count == edges


def test_cutting_at_once_agrees_with_row_by_row(load, monkeypatch):
    rng = random.Random(1)
    names = ["a", " b ", '"c,d"', '"e""f"', '"g\nh"', "#i", "é", '" j"', "1", "-", "a long name"]
    values = ["1", " 2", '"3"', "0.5", "", '""', "-7", "1e3", "x"]
    filler = ["", ",,", "# note", "#", "  ", '"","",""', "#,a,b"]
    tables = [
        "u,v,x\n"
        + "\n".join(
            rng.choice(filler)
            if rng.random() < 0.15
            else f"{rng.choice(names)},{rng.choice(names)},{rng.choice(values)}"
            for _ in range(6)
        )
        for _ in range(150)
    ]
    cut, results = grid._between_separators, []
    monkeypatch.setattr(
        grid, "_between_separators", lambda *a: results.append(cut(*a)) or results[-1]
    )
    at_once = [load(table) for table in tables]
    assert results.count(None) < len(tables) / 4
    monkeypatch.setattr(grid, "_between_separators", lambda *_: None)
    assert at_once == [load(table) for table in tables]


def test_columns_convert_as_python_does():
    rng = random.Random(2)
    count = 40_000
    integers = [rng.randrange(-(10 ** rng.randrange(19)) + 1, 10**18) for _ in range(count)]
    floats = [
        rng.choice(["%r", "%.3f", "%.9f", "%e", "%.0f."]) % rng.uniform(-9e5, 9e5) for _ in integers
    ]
    names = [f"{'n' * rng.randrange(20)}{rng.randrange(900)}" for _ in integers]
    columns = Cells.of(
        [f"{i}\0{f}\0{n}" for i, f, n in zip(integers, floats, names, strict=True)], 3
    )
    assert columns[0].integers().tolist() == integers
    assert columns[1].decimals().tolist() == list(map(float, floats))
    texts, codes = columns[2].distinct()
    assert texts == list(dict.fromkeys(names))
    assert np.array(texts)[codes].tolist() == names


@pytest.mark.parametrize("longest", [3, 8, 9, 15])
@pytest.mark.parametrize("mark", ".,")
def test_a_mark_is_found_anywhere_in_a_cell_and_nowhere_past_it(longest, mark):
    rng, texts = random.Random(longest), []
    for _ in range(3000):
        digits = "".join(rng.choices("0123456789", k=rng.randint(1, longest - 1)))
        at = rng.randint(0, len(digits))
        text = rng.choice([digits, digits + "7", digits[:at] + mark + digits[at:]])
        texts.append(rng.choice(["", "", "-"]) + text)
    expected = [float(text.replace(mark, ".")) for text in texts]
    assert Cells.of(texts, 1)[0].decimals(mark).tolist() == expected


def test_floats_halfway_between_two_others_round_to_even():
    texts = [f"{2**52 + at}.5" for at in range(9)] + [f"{2**51 + at}.25" for at in range(9)]
    texts += ["0.1", "-0.000000000000000001", "999999999999999999.", "0.30000000000000004"]
    assert Cells.of(texts, 1)[0].decimals().tolist() == list(map(float, texts))


@pytest.mark.parametrize("text", ["-", ".", "1-", "1.2.3", "--1", "1 2", "1:", "/1", "é", "9" * 19])
def test_near_numbers_are_left_to_the_careful_path(text):
    (cells,) = Cells.of(["1", text], 1)
    assert cells.integers() is None
    assert cells.decimals() is None


@pytest.mark.parametrize(
    "name", ["=1+1", "+a", "-a", "@a", "'=a", "''-", "'12", "'s", "a=b", "007"]
)
def test_a_cell_is_no_formula_and_reads_back(name):
    cell = name_to_cell(name)
    assert cell[0] not in "=+-@"
    assert cell_to_name(cell) == name


def test_streaming_gives_lines_and_numbers_and_survives_a_bad_row(save):
    path = save("Queries\nFrom;To;Max delay (ms)\n\na;b;1,5\nc;d\ne;f;1.500\n")
    with open_rows(path, Options()) as table:
        assert table.columns("max_delay", "bound") == [2]
        assert next(table) == (4, ["a", "b", "1,5"])
        with pytest.raises(bp.InputError, match="line 5"):
            next(table)
        assert [(line, table.number(cells[2])) for line, cells in table] == [(6, 1500)]


def test_streaming_memory_does_not_grow_with_the_rows(save):
    peaks = []
    for count in (4_000, 16_000):
        path = save("u,v,note\n" + f"a,b,{'x' * 1000}\n" * count)
        tracemalloc.start()
        with open_rows(path) as table:
            assert sum(1 for _ in table) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
