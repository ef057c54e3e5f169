"""Runs each solver in a process of its own, and times it.

A peer's process reads the files of X and y that its arguments name. Each line on
its standard input is then a job, in JSON. It warms up and prints its version,
solves, writes the path as raw doubles in the referee's layout, and prints the
seconds.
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
from typing import Any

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


class PeerProcess:
    """Stays alive between jobs, since compiling and reading often take longer than solving."""

    def __init__(self, command: list[str]) -> None:
        self.command = command
        self._process: subprocess.Popen[str] | None = None

    def run(self, job: dict[str, Any], cap: float, repeat: bool) -> Answer:
        """Raise TimeoutError if one solve takes more than cap seconds."""
        with tempfile.NamedTemporaryFile() as output:
            version = ""

            def solve() -> float:
                nonlocal version
                self._send(json.dumps(job | {"output": output.name}))
                version = self._receive(STARTUP_SECONDS)
                return float(self._receive(cap))

            try:
                seconds = best_time(solve) if repeat else solve()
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
                self.command, stdin=pipe, stdout=pipe, text=True, start_new_session=True
            )
            print(line, file=self._process.stdin, flush=True)
        except OSError as error:
            raise SolverError(str(error)) from error

    def _receive(self, seconds: float) -> str:
        assert self._process and self._process.stdout
        line = b""
        while not line.endswith(
            b"\n"
        ):  # byte by byte, so that no buffer hides the next line from select
            if not select.select([self._process.stdout], [], [], seconds)[0]:
                raise TimeoutError
            if not (byte := os.read(self._process.stdout.fileno(), 1)):
                raise SolverError("it ended without an answer")
            line += byte
        return line.decode().strip()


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
    return Answer(
        seconds, np.array(cells), peak_bytes=max(peaks), gap=max(s["gap"] for s in solutions)
    )
