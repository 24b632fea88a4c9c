"""The Rust core's imports go one way. `lint-imports` checks the same of the Python package."""

import re
import shutil
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

CORE = Path(__file__).parents[1] / "rust" / "core" / "src"


def module_of(file):
    return file.with_suffix("").parts[: -1 if file.stem in ("mod", "lib") else None]


def paths_in(code):
    """Each path that starts at `crate`, `super` or `self`, with its braces multiplied out."""
    while group := re.search(r"((?:\w+::)+)\{([^{}]*)\}", code):
        members = (group[1] + name.strip() for name in group[2].split(",") if name.strip())
        code = code[: group.start()] + ", ".join(members) + code[group.end() :]
    return [path.split("::") for path in re.findall(r"\b(?:crate|super|self)(?:::[\w*]+)+", code)]


def imports(root):
    """Pairs of a module and one that it uses. An item stands for the module it was named in."""
    files = {module_of(file.relative_to(root)): file for file in root.rglob("*.rs")}
    for module, file in files.items():
        code = re.sub("//.*", "", file.read_text(encoding="utf-8"))
        # Inside a file's own tests, `super` is one level deeper.
        code, _, tests = code.partition("mod tests {")
        found = [(module, path) for path in paths_in(code)]
        found += [((*module, "tests"), path) for path in paths_in(tests)]
        for used, path in found:
            for name in path:
                steps = {"crate": (), "super": used[:-1], "self": used}
                used = steps.get(name, (*used, name))
            while used not in files:
                used = used[:-1]
            if used != module:
                yield module, used
        # A child may be used by its bare name, so a parent counts as using each.
        yield from ((module, child) for child in files if child and child[:-1] == module)


def faults(root):
    order = re.findall(r"^//! \| `(\w+)` \|", (root / "lib.rs").read_text(encoding="utf-8"), re.M)
    folders = {entry.stem for entry in root.iterdir() if entry.is_dir() or entry.suffix == ".rs"}
    if unlisted := (folders - {"lib"}) ^ set(order):
        return [f"the table in lib.rs is wrong about {sorted(unlisted)}"]
    found, uses = [], defaultdict(set)
    for module, used in imports(root):
        if module and used and order.index(used[0]) > order.index(module[0]):
            found.append(f"{'::'.join(module)} imports upward from {'::'.join(used)}")
        # Where the two paths part, one sibling uses another, or a parent and its child meet.
        depth = next(n for n in range(1, len(module) + 2) if module[:n] != used[:n])
        uses["::".join(module[:depth])].add("::".join(used[:depth]))
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        found.append(f"a circle: {' <- '.join(error.args[1])}")
    return found


def test_no_import_runs_upward_or_in_a_circle():
    assert faults(CORE) == []


@pytest.mark.parametrize(
    ("file", "line", "fault"),
    [
        ("graph/csr.rs", "use crate::search::Tree;", "graph::csr imports upward from search"),
        ("graph/csr.rs", "use crate::{runtime::Stop, index::{a, b}};", "upward from index"),
        ("graph/csr.rs", "fn f() { crate::solvers::csp::solve() }", "upward from solvers::csp"),
        ("graph/types.rs", "use super::csr::Graph;", "a circle"),
        ("graph/types.rs", "use crate::graph::Graph;", "a circle"),
        ("solvers/csp/state.rs", "use super::NEAR;", "a circle"),
        ("solvers/csp/state.rs", "use crate::solvers::rcsp;", "a circle"),
        ("loose.rs", "", "wrong about ['loose']"),
    ],
)
def test_a_wrong_import_is_noticed(tmp_path, file, line, fault):
    root = shutil.copytree(CORE, tmp_path / "src")
    before = (root / file).read_bytes() if (root / file).exists() else b""
    (root / file).write_bytes(f"{line}\n".encode() + before)
    assert fault in "\n".join(faults(root))
