"""A container's limits on memory and CPU, read from control groups that the tests lay out."""

import os

import pytest

from boundpath._base import budget
from boundpath._base.budget import thread_count


def lay_out(folder, membership, files):
    for name, text in {"self": membership, **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize(
    "files",
    [
        {"memory.max": "4000", "memory.stat": "anon 90\nfile 3850\nshmem 3800\npagetables 10"},
        {
            "memory/memory.limit_in_bytes": "4000",
            "memory/memory.stat": "total_rss 100\ntotal_cache 3850\ntotal_shmem 3800",
        },
    ],
)
def test_shared_memory_is_not_free(tmp_path, files):
    lay_out(tmp_path, "0::/\n", files)
    assert budget._free_in_cgroups(tmp_path, tmp_path / "self") == [100]


def version_1(quota):
    return {"cpu/a/cpu.cfs_quota_us": f"{quota}\n", "cpu/a/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("membership", "files", "threads"),
    [
        ("0::/", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/", {"cpu.max": "1000 100000\n"}, 1),
        ("0::/", {"cpu.max": "9900000 100000\n"}, 64),
        ("0::/a/b", {"a/cpu.max": "200 100", "a/b/cpu.max": "max 100", "c/cpu.max": "1 1"}, 2),
        ("0::/", {"cpu.max": "5 0"}, 64),
        ("3:cpuset:/b\n2:cpu,cpuacct:/a", version_1(400000), 4),
        ("2:cpu,cpuacct:/a", version_1(-1), 64),
    ],
)
def test_threads_keep_to_the_cpu_quota(tmp_path, monkeypatch, membership, files, threads):
    lay_out(tmp_path, membership, files)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(budget, "_CGROUPS", tmp_path)
    monkeypatch.setattr(budget, "_MEMBERSHIP", tmp_path / "self")
    assert (thread_count(None, False), thread_count(7, False)) == (threads, 7)
