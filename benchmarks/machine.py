"""The hardware and the software that the figures come from."""

from __future__ import annotations

import contextlib
import os
import platform
from importlib import metadata
from pathlib import Path

import boundpath as bp
from boundpath import _native

_PACKAGES = ("numpy", "scipy", "pandas", "distributed", "cspy", "routepricer")


def is_debug_build() -> bool:
    return _native.DEBUG_BUILD


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def describe() -> dict[str, str]:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    versions = [f"boundpath {bp.__version__}", f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    return {
        "hardware": f"{_processor()}, {cores()} cores, {memory / 2**30:.0f} GiB",
        "system": f"{platform.system()} {platform.machine()}, load {os.getloadavg()[0]:.1f}",
        "versions": ", ".join(versions),
    }


def _processor() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
