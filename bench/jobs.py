"""Runs each solver in a process of its own, and times it.

A peer's process is given a job as a JSON file. It reads the data, warms up and
prints its version. Then, for each line on its standard input, it solves the job,
writes the path as raw doubles in the referee's layout, and prints the seconds.
"""

from __future__ import annotations

import contextlib
import json
import os
import select
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from workloads import Array

STARTUP_SECONDS = 1800

# A child's peak memory starts from its parent's, so a bare interpreter stands between.
PEAK_MEMORY = """import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))"""


class SolverError(Exception):
    """A solver could not be started, or ended without an answer."""


@dataclass(frozen=True)
class Answer:
    seconds: float
    path: Array
    version: str = ""
    peak_bytes: int = 0
    gap: float = 0  # the largest that Riata reported


def best_time(run: Callable[[], float]) -> float:
    """The least of up to seven timings, with none begun after two seconds of them."""
    times = [run()]
    while len(times) < 7 and sum(times) < 2:
        times.append(run())
    return min(times)


def read_line(stream: IO[str], seconds: float) -> str:
    if not select.select([stream], [], [], seconds)[0]:
        raise TimeoutError
    if line := stream.readline():
        return line.strip()
    raise SolverError("it ended without an answer")


def run_peer(command: list[str], job: dict[str, Any], cap: float, repeat: bool) -> Answer:
    """Raise TimeoutError if one solve takes more than cap seconds."""
    with tempfile.TemporaryDirectory() as folder:
        job_file, output = Path(folder, "job.json"), Path(folder, "path")
        job_file.write_text(json.dumps(job | {"output": str(output)}))
        pipe = subprocess.PIPE
        try:
            process = subprocess.Popen([*command, job_file], stdin=pipe, stdout=pipe, text=True, start_new_session=True)
        except OSError as error:
            raise SolverError(str(error)) from error

        def solve() -> float:
            assert process.stdout
            print(file=process.stdin, flush=True)
            return float(read_line(process.stdout, cap))

        with process:
            try:
                assert process.stdout
                version = read_line(process.stdout, STARTUP_SECONDS)
                seconds = best_time(solve) if repeat else solve()
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)  # the group includes cv.glmnet's forks
        return Answer(seconds, np.fromfile(output).reshape(-1, 3), version)


def run_riata(arguments: list[str], kernels: str = "") -> Answer:
    """Time the program by its own clock, which covers all between data in memory and the result."""
    environment = os.environ | ({"RIATA_KERNELS": kernels} if kernels else {})
    command = [sys.executable, "-S", "-c", PEAK_MEMORY, os.environ["RIATA"], *arguments, "--json"]
    solutions: list[dict[str, Any]] = []
    peaks = []

    def solve() -> float:
        done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
        *messages, peak = done.stderr.splitlines()
        if done.returncode != 0:
            raise SolverError(f"exit status {done.returncode}: {' '.join(messages)}")
        result = json.loads(done.stdout)
        solutions[:] = result["path"]
        peaks.append(int(peak))
        return float(result["seconds"]["solve"])

    seconds = best_time(solve)
    cells = [
        (position, column, value)
        for position, s in enumerate(solutions)
        for column, value in zip([-1, *s["index"]], [s["intercept"], *s["value"]], strict=True)
    ]
    return Answer(seconds, np.array(cells), peak_bytes=max(peaks), gap=max(s["gap"] for s in solutions))
