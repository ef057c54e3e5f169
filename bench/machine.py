"""The hardware and toolchain under the benchmark."""

from __future__ import annotations

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

from workloads import ROOT

DSYRK = """import sys, timeit, numpy, scipy.linalg.blas
x = numpy.load(sys.argv[1])
print(min(timeit.repeat(lambda: scipy.linalg.blas.dsyrk(1, x, trans=1), number=1, repeat=5)))"""


def cpu_field(name: str) -> str:
    info = Path("/proc/cpuinfo")
    found = (
        re.search(rf"^{name}\s*: (.*)", info.read_text(), re.MULTILINE) if info.exists() else None
    )
    return found[1] if found else ""


def has_avx512() -> bool:
    return {"avx512f", "avx512bw", "avx512dq", "avx512vl"} <= set(cpu_field("flags").split())


def equip_peers(threads: int) -> None:
    """Give children their threads, and the AVX-512 kernels that OpenBLAS can overlook."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ[name] = str(threads)
    if has_avx512():
        os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")


def output(*command: str) -> str:
    return subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True
    ).stdout.strip()


def dsyrk_seconds(design: Path) -> float:
    """Time X'X in a new process, since OpenBLAS reads its settings as it loads."""
    return float(output(sys.executable, "-c", DSYRK, str(design)))


def description() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = (cpu_field("model name") or platform.machine()) + (
        " with AVX-512" if has_avx512() else ""
    )
    tools = f"{output('go', 'env', 'GOVERSION')}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}; {tools}"
