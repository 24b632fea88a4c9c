"""Check that wheels and sdists hold the checkout's files and no others, and that they solve."""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXTENSIONS = {"boundpath/_native.abi3.so", "boundpath/_native.pyd"}
SOURCES = ["Cargo.*", "LICENSE", "README.md", "examples", "pyproject.toml", "python", "rust"]
EXAMPLE = """
import boundpath as bp
net = bp.Network.from_edges([("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)])
print(*bp.solve_many(net, "a", "z", [8, 7]).cost.astype(int))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--install", action="store_true", help="also install each, and solve")
    arguments = parser.parse_args()
    for file in arguments.files:
        held, wanted = wheel_files(file) if file.suffix == ".whl" else sdist_files(file)
        if held != wanted:
            sys.exit(f"{file} lacks {sorted(wanted - held)} and has {sorted(held - wanted)} extra")
        print(f"{file} holds the checkout's {len(held)} files")
        if arguments.install:
            install_and_solve(file.resolve())
            print(f"{file} installs and solves")


def tracked(*paths: str) -> set[str]:
    return set(output("git", "ls-files", "-z", *paths, folder=ROOT).split("\0")) - {""}


def wheel_files(file: Path) -> tuple[set[str], set[str]]:
    """Those that it holds and those that it should, without its metadata and its extension."""
    with zipfile.ZipFile(file) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    if len(held & EXTENSIONS) != 1:
        sys.exit(f"{file} should hold one of {sorted(EXTENSIONS)}")
    return held - EXTENSIONS, {name.removeprefix("python/") for name in tracked("python")}


def sdist_files(file: Path) -> tuple[set[str], set[str]]:
    with tarfile.open(file) as archive:
        held = {member.name.partition("/")[2] for member in archive if member.isfile()}
    return held - {"PKG-INFO"}, tracked(*SOURCES)


def install_and_solve(file: Path) -> None:
    """With no extras, in a new environment outside the checkout."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder, with_pip=True, symlinks=sys.platform != "win32")
        programs = folder / ("Scripts" if sys.platform == "win32" else "bin")
        output(programs / "python", "-m", "pip", "install", "--quiet", file, folder=folder)
        costs = output(programs / "python", "-c", EXAMPLE, folder=folder).split()
        (folder / "links.csv").write_bytes(b"u,v,cost,delay\na,b,1,4\nb,z,1,4\na,z,9,1\n")
        query = "solve links.csv --from a --to z --max-delay 7 --json"
        answer = json.loads(output(programs / "boundpath", *query.split(), folder=folder))
    if costs != ["2", "9"] or answer["cost"] != 9:
        sys.exit(f"{file} gives wrong answers: {costs} and {answer}")


def output(*command: str | Path, folder: Path) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")


if __name__ == "__main__":
    main()
