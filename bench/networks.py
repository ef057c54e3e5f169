"""The graphical lasso against glasso, huge, gglasso and scikit-learn, at matched accuracy."""

from __future__ import annotations

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import machine
from jobs import PEAK_MEMORY, PeerProcess, SolverError, best_time
from tables import figure, table
from workloads import Array, Public

HERE = Path(__file__).parent
ACCURACY = 1e-6  # of the objective over p
R, PYTHON = (
    ["Rscript", str(HERE / "network_peers.R")],
    [sys.executable, str(HERE / "network_peers.py")],
)


@dataclass(frozen=True)
class Peer:
    name: str
    command: list[str]
    exponents: range  # of its tolerance
    first: int  # the exponent to try first
    cap: float  # seconds


PEERS = [
    Peer("glasso", R, range(-8, 1), -1, 20),
    Peer("huge", R, range(-4, -3), -4, 8),  # it has no setting
    Peer("gglasso", PYTHON, range(-9, 0), -4, 6),
    Peer("scikit-learn", PYTHON, range(-9, 0), -4, 6),
]


def noise(rows: int, columns: int, seed: int = 1) -> Array:
    return np.random.default_rng(seed).normal(size=(rows, columns))


def chains(rows: int, columns: int, starts: Callable[[int], bool] = lambda j: j == 0) -> Array:
    x = np.asfortranarray(noise(rows, columns))
    for j in range(columns):
        if not starts(j):
            x[:, j] = 0.5 * x[:, j - 1] + 0.75**0.5 * x[:, j]
    return x


def hubs(columns: int) -> Array:
    """Stars of 25 variables."""
    x, j = noise(400, columns), np.arange(columns)
    return np.asarray(x + 0.6 * x[:, j - j % 25] * (j % 25 > 0))


def factor(columns: int) -> Array:
    return np.asarray(noise(400, columns) + noise(400, 1, 2) * (0.6 + 0.2 * noise(1, columns, 3)))


def genes(file: str, columns: int) -> Array:
    """The genes that vary most."""
    x = np.asarray(Public(file, 0).make(1, 0)[0])
    return x[:, np.sort(np.argsort(-x.var(axis=0))[:columns])]


# The data for a number of variables, and lambda.
CASES: dict[str, tuple[Callable[[int], Array], float]] = {
    "chain": (partial(chains, 400), 0.15),
    "hubs": (hubs, 0.16),
    "factor": (factor, 0.3),
    "riboflavin": (partial(genes, "riboflavin.csv.gz"), 0.5),
    "golub": (partial(genes, "golub.csv.gz"), 0.45),
}


def run_riata(x: Array, strength: float, repeats: int) -> tuple[float, dict[str, Any], int]:
    """The least time of a fresh process's solve, its network, and its peak memory in bytes."""
    runs = []
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, x)
        program = [os.environ["RIATA"], "graph", file.name, "--lambda", repr(strength), "--json"]

        def solve() -> float:
            command = [sys.executable, "-S", "-c", PEAK_MEMORY, *program]
            runs.append(subprocess.run(command, capture_output=True, text=True, check=True))
            return float(json.loads(runs[-1].stdout)["seconds"]["solve"])

        seconds = best_time(solve, repeats)
    return seconds, json.loads(runs[0].stdout)["path"][0], int(runs[0].stderr.split()[-1])


def objective(s: Array, strength: float, precision: Array) -> float:
    """Over p, and infinite unless the matrix is positive definite."""
    precision = (precision + precision.T) / 2
    try:
        log_det = 2 * np.log(np.linalg.cholesky(precision).diagonal()).sum()
    except np.linalg.LinAlgError:
        return math.inf
    penalty = strength * (abs(precision).sum() - abs(precision.diagonal()).sum())
    return float((s * precision).sum() - log_det + penalty) / len(s)


@dataclass(frozen=True)
class Run:
    seconds: float
    accurate: bool  # if not, the time is a lower bound
    stopped: bool = False


class Contest:
    """One problem, with Riata's answer as the standard."""

    def __init__(self, name: str, options: argparse.Namespace, folder: Path) -> None:
        make, self.strength = CASES[name]
        x = make(options.size)
        correlations = np.asarray(np.corrcoef(x.T))
        self.s: Array = (correlations + correlations.T) / 2
        self.file, self.patience = folder / "s.bin", options.patience
        self.s.tofile(self.file)
        self.seconds, network, _ = run_riata(x, self.strength, 1 if options.calibrate else 7)
        upper = np.zeros_like(self.s)
        upper[network["row"], network["column"]] = network["value"]
        self.best = objective(self.s, self.strength, upper + np.triu(upper, 1).T)
        self.label = [name, f"{len(x)} x {len(upper)}", str(len(network["value"]) - len(upper))]

    def run(self, process: PeerProcess, peer: Peer, exponent: int, processor: bool) -> Run:
        job = {"peer": peer.name, "matrix": str(self.file), "size": len(self.s)}
        job |= {"strength": self.strength, "tolerance": 10.0**exponent}
        cap = peer.cap * self.patience
        try:
            answer = process.run(job, cap, 1 if processor else 3, processor)
        except TimeoutError:
            return Run(cap, accurate=False, stopped=True)
        precision, (rows, columns, values) = np.zeros_like(self.s), answer.path.T
        precision[rows.astype(int), columns.astype(int)] = values
        excess = objective(self.s, self.strength, precision) - self.best
        if excess < -1e-7:
            raise RuntimeError(f"{peer.name} is {-excess:.1e} below a certified objective")
        return Run(answer.seconds, excess <= ACCURACY)

    def search(self, process: PeerProcess, peer: Peer) -> int:
        """The loosest tolerance that is accurate, or else takes most of the cap."""

        def suffices(exponent: int) -> tuple[bool, bool]:
            """Whether to go no tighter, and whether a looser one might be accurate too."""
            run = self.run(process, peer, exponent, processor=True)
            print(self.label[0], peer.name, f"1e{exponent}", run, file=sys.stderr)
            slow = run.seconds > 0.75 * peer.cap * self.patience
            return run.accurate or slow, run.accurate or run.stopped

        exponent = peer.first
        enough, loosen = suffices(exponent)
        while loosen and exponent + 1 in peer.exponents:
            looser, loosen = suffices(exponent + 1)
            exponent += looser
            loosen &= looser
        while not enough and exponent - 1 in peer.exponents:
            exponent -= 1
            enough, _ = suffices(exponent)
        return exponent

    def cell(self, process: PeerProcess, peer: Peer, timed: bool) -> str:
        """Time a peer, after a search unless its result is in the cache."""
        key = f"{self.label[0]}-{len(self.s)}-{peer.name}-{peer.cap * self.patience:g}"
        cached = Path(os.environ["RIATA_BENCH_CACHE"], "search", "networks", key)
        if not cached.exists():
            exponent = self.search(process, peer)
            cached.parent.mkdir(parents=True, exist_ok=True)
            cached.write_text(str(exponent))
        if not timed:
            return ""
        run = self.run(process, peer, int(cached.read_text()), processor=False)
        bound, ratio = "" if run.accurate else "> ", run.seconds / self.seconds
        return f"{bound}{figure(run.seconds)} ({bound}{figure(ratio)}x)"


def comparison(options: argparse.Namespace, peers: list[Peer], folder: Path) -> Iterator[list[str]]:
    environment = machine.peer_environment(1 if options.calibrate else os.cpu_count() or 1)
    processes = [PeerProcess(peer.command, environment) for peer in peers]
    try:
        for name in options.rows.split(","):
            try:
                contest = Contest(name, options, folder)
            except FileNotFoundError as error:
                print(f"skipping {name}: {error}", file=sys.stderr)
                continue
            cells = [*contest.label, figure(contest.seconds)]
            for peer, process in zip(peers, processes, strict=True):
                try:
                    cells.append(contest.cell(process, peer, timed=not options.calibrate))
                except SolverError as error:
                    print(f"{name}: {peer.name} failed: {error}", file=sys.stderr)
                    cells.append("failed")
            yield cells
    finally:
        for process in processes:
            process.stop()


def many_variables(size: int) -> str:
    """One chain of a tenth of the variables, and the rest in chains of 20."""
    x = chains(1000, 20 * size, lambda j: j == 0 or (j >= 2 * size and j % 20 == 0))
    seconds, network, peak = run_riata(x, 0.2, 1)
    cells = [f"{len(x)} x {x.shape[1]}", str(len(network["value"]) - x.shape[1])]
    note = f"The largest component is a chain of {2 * size}. Memory includes the data."
    header = ["Size", "Edges", "Seconds", "Peak MB"]
    return table("Many variables", note, header, [[*cells, figure(seconds), figure(peak / 1e6)]])


def main() -> None:
    parser = argparse.ArgumentParser("bench/run networks", description=__doc__)
    parser.add_argument("--rows", default=",".join(CASES), help="the problems to run")
    parser.add_argument("--size", type=int, default=1000, help="the number of variables")
    parser.add_argument("--peers", default=",".join(peer.name for peer in PEERS))
    parser.add_argument("--patience", type=float, default=1, help="multiplies the peers' time caps")
    parser.add_argument("--calibrate", action="store_true", help="only search for tolerances")
    options = parser.parse_args()
    peers = [peer for peer in PEERS if peer.name in options.peers.split(",")]
    with tempfile.TemporaryDirectory() as folder:
        rows = list(comparison(options, peers, Path(folder)))
    if not options.calibrate:
        note = (
            "Seconds for one lambda. Riata starts from the rows, and runs at its defaults. A peer "
            "is given the correlation matrix, and runs at the loosest tolerance that brings the "
            f"objective over p within {ACCURACY:g} of Riata's. A lower bound is a run that was "
            "stopped, or that ended short of that accuracy."
        )
        header = ["Problem", "Size", "Edges", "Riata", *(peer.name for peer in peers)]
        print(table("Graphical lasso", note, header, rows))
        print(many_variables(options.size))


if __name__ == "__main__":
    main()
