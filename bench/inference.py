"""The time of `riata infer` on riboflavin, against hidimstat and a loop over glmnet."""

from __future__ import annotations

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import machine
import promises
from tables import figure, ratio, table

# About the median lambda of Riata's own regressions of one column on the others.
NODEWISE_LAMBDA = 0.1


def peer_seconds(command: list[str], cap: float) -> float | None:
    """Run a peer that prints a line once it is ready, and then its time. None is past the cap."""
    environment = machine.peer_environment(1)  # it has a process on each core
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=environment, start_new_session=True
    ) as peer:
        assert peer.stdout
        try:
            peer.stdout.readline()
            if peer.wait(cap):
                raise subprocess.CalledProcessError(peer.returncode, command)
            return float(peer.stdout.read())
        except subprocess.TimeoutExpired:
            return None
        finally:
            if peer.poll() is None:
                os.killpg(peer.pid, signal.SIGKILL)


def peer_cell(command: list[str], ours: float, options: argparse.Namespace) -> str:
    """The least time, of one run if that is long."""
    times: list[float] = []
    while len(times) < options.repeats and sum(times) < options.cap / 4:
        if (seconds := peer_seconds(command, options.cap)) is None:
            return f"> {figure(options.cap)} ({ratio(options.cap / ours, True)})"
        times.append(seconds)
    return f"{figure(min(times))} ({ratio(min(times) / ours, False)})"


def line(method: str, folder: Path, options: argparse.Namespace) -> list[str]:
    print(method, file=sys.stderr, flush=True)
    runs = [promises.infer(folder, method) for _ in range(options.repeats)]
    ours = min(run["seconds"]["solve"] for run in runs)
    script = str(Path(__file__).with_suffix(".R"))
    glmnet = ["Rscript", script, method, str(promises.RIBOFLAVIN.path())]
    peers: list[list[str]] = [[], []]
    if method == "stability":
        peers[0] = [*glmnet, str(runs[0]["splits"]), str(runs[0]["picks"])]
    elif method == "debiased":
        peers = [[*glmnet, str(NODEWISE_LAMBDA)], [sys.executable, __file__]]
    return [method, figure(ours), *(peer_cell(p, ours, options) if p else "" for p in peers)]


def main() -> None:
    parser = argparse.ArgumentParser("bench/run inference", description=__doc__)
    add = parser.add_argument
    add("--repeats", type=int, default=5, help="the most timings of a short run (default 5)")
    add("--cap", type=float, default=60, help="the most seconds for a peer (default 60)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        promises.save(Path(name), *promises.riboflavin())
        rows = [line(method, Path(name), options) for method in promises.OURS]
    note = (
        "Seconds on riboflavin (71 x 4,088), on every core and with the data in memory. glmnet "
        "runs at its default tolerance: on 100 halves, each ending at as many predictors as "
        "Riata's, or on each column at one given lambda, with no fit of the response. hidimstat "
        "runs at its defaults, and has only the debiased lasso."
    )
    print(table("Inference", note, ["Method", "Riata", "Loop over glmnet", "hidimstat"], rows))


def time_hidimstat() -> None:
    x, y = promises.riboflavin()
    cores = os.cpu_count() or 1
    promises.desparsified(x[:, :9], y, cores)  # imports it, and starts its workers
    print("ready", flush=True)
    start = time.perf_counter()
    promises.desparsified(x, y, cores)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    time_hidimstat()
