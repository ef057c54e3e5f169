"""Runs the solvers on one case, and keeps the best objective that any has reached."""

from __future__ import annotations

import json
import math
import os
import sys
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import jobs
import losses
import machine
import searched
import workloads
from cases import Case
from peers import PEERS, Shape
from referee import Referee

ACCURACY = 1e-6
EXPONENTS = range(-18, 0)


@dataclass(frozen=True)
class Settings:
    size: float
    seed: int
    threads: int
    cap: float
    patience: float
    repeats: int


@dataclass(frozen=True)
class Trial:
    """A run, as the referee saw it. With no objectives, it was stopped after `seconds`."""

    peer: str
    variant: str = ""
    exponent: int | None = None  # the tolerance is 10 to this power; None for the defaults
    threads: int = 1
    timed: bool = False  # if not, the seconds are the processor's, and only guide the search
    seconds: float = 0
    objectives: tuple[float, ...] = ()
    gains: tuple[float, ...] = ()
    version: str = ""
    peak_bytes: int = 0
    gap: float = 0

    @property
    def capped(self) -> bool:
        return not self.objectives

    @property
    def settings(self) -> str:
        tolerance = "default" if self.exponent is None else f"1e{self.exponent}"
        threads = f"{self.threads} threads" if self.threads > 1 else ""
        shown = self.peer in PEERS and PEERS[self.peer].serial_default
        return ", ".join(filter(None, [tolerance, self.variant, threads if shown else ""]))

    @property
    def key(self) -> str:
        return f"{self.peer},{self.variant},{self.exponent}"


class Contest:
    def __init__(self, name: str, case: Case, settings: Settings) -> None:
        self.name, self.case, self.settings = name, case, settings
        self.files = case.files(settings.size, settings.seed)
        x = workloads.read_design(self.files[0])
        self.referee = Referee(case, x, np.load(self.files[1]))
        self.shape = Shape(x.shape[0], x.shape[1], sp.issparse(x), self.referee.outputs)
        self.best = np.full(len(self.referee.lambdas), np.inf)
        model = f"{case.penalty}-single" if case.single else case.penalty
        self._folder = self.files[0].parent / "search" / f"{case.data},{model}"
        cached = (Trial(**json.loads(file.read_text())) for file in self._folder.glob("*.json"))
        self._searched = {trial.key: self._noted(trial) for trial in cached}
        self._timed: dict[Trial, Trial] = {}
        self._processes: dict[tuple[str, bool], jobs.PeerProcess] = {}

    def __enter__(self) -> Contest:
        return self

    def __exit__(self, *_: object) -> None:
        """End the peers' processes, which between jobs only wait."""
        for process in self._processes.values():
            process.stop()

    def excess(self, trial: Trial) -> float:
        """The worst relative distance from the best objective, or for MCP from a local minimum."""
        objectives = np.array(trial.objectives)
        if trial.capped or not np.isfinite(objectives).all():
            return math.inf
        above = np.array(trial.gains) if self.case.gamma else objectives - self.best
        return float((above / self.best).max())

    def accurate(self, trial: Trial) -> bool:
        return self.excess(trial) <= ACCURACY

    def riata(self, threads: int, kernels: str = "", program: str = "") -> Trial:
        command = "fit" if self.case.folds else "path"
        arguments = [command, *self._arguments(), "--threads", str(threads)]
        answer = jobs.run_riata(arguments, self.settings.repeats, kernels, program)
        if not answer.converged:
            raise jobs.SolverError(f"it did not converge; the largest gap is {answer.gap:.0e}")
        return self._judged(Trial("riata", threads=threads, timed=True), answer)

    def find_best(self) -> None:
        """Give the peers a best objective to match, without timing Riata."""
        trial = Trial("riata")
        if trial.key not in self._searched:
            answer = jobs.run_riata(["path", *self._arguments(), "--threads", "1"], repeats=1)
            self._store(self._judged(trial, answer))

    def probe(self, peer: str, variant: str, exponent: int | None, cap: float) -> Trial:
        """One path on one thread, stopped at cap seconds of the processor. It is cached."""
        request = Trial(peer, variant, exponent)
        trial = self._searched.get(request.key) or self._recalled(request)
        if not trial or (trial.capped and trial.seconds < cap):
            trial = self._run(request, cap)
            self._store(trial)
        return trial

    def time(self, probed: Trial, threads: int, cap: float) -> Trial:
        """Run with a probe's settings, stopped at cap seconds of the clock."""
        request = Trial(probed.peer, probed.variant, probed.exponent, threads, timed=True)
        trial = self._timed.get(request)
        if not trial or (trial.capped and trial.seconds < cap):
            trial = self._timed[request] = self._run(request, cap)
        return trial

    def _recalled(self, request: Trial) -> Trial | None:
        """The recorded probe, as if it had missed the best objective equally at every lambda."""
        probe = searched.recall(self._folder, request.key)
        if not probe:
            return None
        seconds, excess = probe
        if excess is None:
            return replace(request, seconds=seconds)
        above = self.best * float(excess)
        objectives, gains = tuple((self.best + above).tolist()), tuple(above.tolist())
        return replace(request, seconds=seconds, objectives=objectives, gains=gains)

    def _arguments(self) -> list[str]:
        lambdas = ",".join(map(repr, self.referee.lambdas.tolist()))
        return [*self.case.arguments(*self.files, self.shape.columns), "--lambda", lambdas]

    def _store(self, trial: Trial) -> None:
        self._searched[trial.key] = trial
        self._folder.mkdir(parents=True, exist_ok=True)
        part = self._folder / f"{os.getpid()}.part"
        part.write_text(json.dumps(asdict(trial)))
        part.replace(self._folder / f"{trial.key}.json")

    def _process(self, peer: str, timed: bool) -> jobs.PeerProcess:
        if (peer, timed) not in self._processes:
            command = PEERS[peer].command(Path(os.environ["RIATA_BENCH_CACHE"]))
            self._processes[peer, timed] = jobs.PeerProcess(
                [*command, *map(str, self.files)],
                machine.peer_environment(self.settings.threads if timed else 1),
            )
        return self._processes[peer, timed]

    def _run(self, request: Trial, cap: float) -> Trial:
        case, timed = self.case, request.timed
        model = "family", "penalty", "group_size", "alpha", "shared", "gamma", "standardize"
        job = {name: getattr(case, name) for name in model} | {
            "peer": request.peer,
            "variant": request.variant,
            "tolerance": None if request.exponent is None else float(f"1e{request.exponent}"),
            "threads": request.threads,
            "outputs": self.shape.outputs,
            "folds": case.folds if timed else 0,
            "parameters": {"power": losses.POWER, "theta": losses.THETA, "tau": losses.QUANTILE},
            "lambdas": self.referee.lambdas.tolist(),
        }
        repeats = self.settings.repeats if timed else 1
        try:
            answer = self._process(request.peer, timed).run(job, cap, repeats, not timed)
            trial = self._judged(request, answer)
        except TimeoutError:
            trial = replace(request, seconds=cap)
        print(
            f"{self.name}: {trial.peer}, {trial.settings}: {trial.seconds:.3g} s",
            "timed," if timed else "of processor,",
            "stopped" if trial.capped else f"excess {self.excess(trial):.0e}",
            file=sys.stderr,
            flush=True,
        )
        return trial

    def _judged(self, request: Trial, answer: jobs.Answer) -> Trial:
        objectives, gains = (tuple(values.tolist()) for values in self.referee.judge(answer.path))
        trial = replace(
            request,
            seconds=answer.seconds,
            objectives=objectives,
            gains=gains,
            version=answer.version,
            peak_bytes=answer.peak_bytes,
            gap=answer.gap,
        )
        return self._noted(trial)

    def _noted(self, trial: Trial) -> Trial:
        if not trial.capped:
            self.best = np.minimum(self.best, trial.objectives)
        return trial
