"""Runs each solver in a process of its own, and times it.

A peer's process reads the files of X and y that its arguments name. Each line on
its standard input is then a job, in JSON. It warms up and prints its version,
solves and prints the seconds of the clock and of the processor, then writes the
path as raw doubles in the referee's layout and prints an empty line.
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
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import psutil

from workloads import Array

STARTUP_SECONDS = 1800
NOT_CONVERGED = 3  # Riata's exit status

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
    converged: bool = True


def best_time(run: Callable[[], float], repeats: int) -> float:
    """The least of up to so many timings, with none begun after two seconds of them."""
    times = [run()]
    while len(times) < repeats and sum(times) < 2:
        times.append(run())
    return min(times)


class PeerProcess:
    """Stays alive between jobs, since compiling and reading often take longer than solving."""

    def __init__(self, command: list[str], environment: dict[str, str]) -> None:
        self.command, self.environment = command, environment
        self._process: subprocess.Popen[str] | None = None

    def run(self, job: dict[str, Any], cap: float, repeats: int, processor: bool) -> Answer:
        """Raise TimeoutError if one solve passes cap seconds, of the processor or of the clock."""
        with tempfile.NamedTemporaryFile() as output:
            version = ""

            def solve() -> float:
                nonlocal version
                self._send(json.dumps(job | {"output": output.name}))
                version = self._receive(STARTUP_SECONDS)
                elapsed, used = self._receive(cap, processor).split()
                self._receive(STARTUP_SECONDS)
                return float(used if processor else elapsed)

            try:
                seconds = best_time(solve, repeats)
            except BaseException:
                self.stop()
                raise
            return Answer(seconds, np.fromfile(output.name).reshape(-1, 3), version)

    def stop(self) -> None:
        if self._process:
            with contextlib.suppress(ProcessLookupError, BrokenPipeError), self._process:
                os.killpg(self._process.pid, signal.SIGKILL)  # the group includes cv.glmnet's forks
            self._process = None

    def _send(self, line: str) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = self._process or subprocess.Popen(
                self.command,
                stdin=pipe,
                stdout=pipe,
                text=True,
                env=self.environment,
                process_group=0,
            )
            print(line, file=self._process.stdin, flush=True)
        except OSError as error:
            raise SolverError(str(error)) from error

    def _receive(self, seconds: float, processor: bool = False) -> str:
        assert self._process and self._process.stdout
        usage = psutil.Process(self._process.pid).cpu_times

        def now() -> float:
            return float(sum(usage()[:2])) if processor else time.monotonic()

        line, deadline = b"", now() + seconds
        # Read byte by byte, so that no buffer hides the next line from select.
        while not line.endswith(b"\n"):
            while not select.select([self._process.stdout], [], [], 0.05)[0]:
                if now() > deadline:
                    raise TimeoutError
            if not (byte := os.read(self._process.stdout.fileno(), 1)):
                raise SolverError("it ended without an answer")
            line += byte
        return line.decode().strip()


def run_riata(
    arguments: list[str], repeats: int = 7, kernels: str = "", program: str = ""
) -> Answer:
    """Time the program by its own clock, which covers all between data in memory and the result."""
    environment = os.environ | ({"RIATA_KERNELS": kernels} if kernels else {})
    program = program or os.environ["RIATA"]
    command = [sys.executable, "-S", "-c", PEAK_MEMORY, program, *arguments, "--json"]
    result: dict[str, Any] = {}
    peaks = []

    def solve() -> float:
        done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
        *messages, peak = done.stderr.splitlines()
        if done.returncode not in (0, NOT_CONVERGED):
            raise SolverError(f"exit status {done.returncode}: {' '.join(messages)}")
        result.update(json.loads(done.stdout))
        peaks.append(int(peak))
        return float(result["seconds"]["solve"])

    return Answer(
        best_time(solve, repeats),
        np.vstack([cells(*numbered) for numbered in enumerate(result["path"])]),
        peak_bytes=max(peaks),
        gap=max(solution["gap"] for solution in result["path"]),
        converged=result["converged"],
    )


def cells(position: int, solution: dict[str, Any]) -> Array:
    """One of Riata's solutions, in the referee's layout."""
    values = np.array([solution["intercept"], *solution["value"]]).ravel()
    outputs = np.size(solution["intercept"])
    indices = np.add.outer(outputs * np.array([-1, *solution["index"]]), np.arange(outputs))
    return np.column_stack([np.full(len(values), position), indices.ravel(), values])
