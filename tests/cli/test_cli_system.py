"""The command among other programs: its status on a crash, and what it leaves in their files."""

import csv
import sys
from pathlib import Path

import pytest

import boundpath as bp
from boundpath._cli import info, main

needs_dev_fd = pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/fd")


def test_a_panic_is_not_taken_for_no_path(monkeypatch, capsys):
    class PanicException(BaseException):
        pass

    def panic(arguments):
        raise PanicException

    monkeypatch.setattr(info, "run", panic)
    assert main(["info", "backbone.graphml"]) == 70
    assert "a fault in boundpath" in capsys.readouterr().err


@needs_dev_fd
@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("format", ["csv", "npz", "answers"])
def test_an_open_file_is_continued(run, format, linked):
    Path("n.csv").write_text("source,target,cost,delay\na,b,1,2\n")
    Path("q.csv").write_text("source,target,max_delay\na,b,5\n")
    line = f"convert n.csv --output-format {format}"
    line = "batch n.csv q.csv -o" if format == "answers" else line
    with open("log", "ab", buffering=0) as log:
        log.write(b"before\n")
        name = Path(f"/dev/fd/{log.fileno()}")
        if linked:
            Path("link").symlink_to(name)
        assert run(line, "link" if linked else name).status == 0
        log.write(b"after\n")
    content = Path("log").read_bytes()
    assert content.startswith(b"before\n") and content.endswith(b"after\n")
    if format == "npz":
        Path("back.npz").write_bytes(content[7:-6])
        assert bp.solve(bp.read("back.npz"), "a", "b", 5).delay == 2
    else:
        assert run(line, "plain").status == 0
        assert content[7:-6] == Path("plain").read_bytes()


@pytest.mark.parametrize("file", ["n.csv", "n.tsv"])
@pytest.mark.parametrize("separator", ";,\t")
def test_text_that_holds_any_separator_is_quoted(file, separator):
    text = f"a{separator}=1+1{separator}z"
    bp.write(bp.Network.from_edges([(text, "b", 1, 2)]).with_weights(**{text: [text]}), file)
    written = Path(file).read_text()
    cell = text.replace(";=", ";'=")
    assert written.count(f'"{cell}"') == 3
    assert next(csv.reader(written.splitlines()[1:], delimiter=separator))[0].startswith(cell)
    back = bp.read(file)
    assert (list(back.nodes), back[" ".join(text.split())].tolist()) == ([text, "b"], [text])


@pytest.mark.parametrize("name", ["a;=1+1;", "a;'=1;", "a; @b", "a;-b;+1+1", "1;-2.5;+3"])
def test_no_formula_appears_where_semicolons_separate(name):
    bp.write(bp.Network.from_edges([("b", name, 1, 2), (name, "c", 1, 2)]), "n.csv")
    rows = csv.reader(Path("n.csv").read_text().splitlines(), delimiter=";")
    cells = [cell.strip() for row in rows for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "@", "-b", "+1+"))]
    assert list(bp.read("n.csv").nodes) == ["b", name, "c"]
