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


def peer_environment(threads: int) -> dict[str, str]:
    """Give a child its threads, and the AVX-512 kernels that OpenBLAS can overlook."""
    kernels = {"OPENBLAS_CORETYPE": "SkylakeX"} if has_avx512() else {}
    counts = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
    return kernels | dict(os.environ) | dict.fromkeys(counts, str(threads))


def output(*command: str, environment: dict[str, str] | None = None) -> str:
    return subprocess.run(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True, check=True
    ).stdout.strip()


def dsyrk_seconds(design: Path, threads: int) -> float:
    """Time X'X in a new process, since OpenBLAS reads its settings as it loads."""
    return float(
        output(sys.executable, "-c", DSYRK, str(design), environment=peer_environment(threads))
    )


def description() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = (cpu_field("model name") or platform.machine()) + (
        " with AVX-512" if has_avx512() else ""
    )
    tools = f"{output('go', 'env', 'GOVERSION')}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}; {tools}"
