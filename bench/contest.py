"""Runs the solvers on one case, and finds the tolerance at which each peer is accurate."""

from __future__ import annotations

import json
import math
import sys
import tempfile
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import jobs
import workloads
from cases import CASES
from peers import PEERS, Shape
from referee import Referee

ACCURACY = 1e-6
EXPONENTS = range(-18, 0)


@dataclass(frozen=True)
class Settings:
    cache: Path
    size: float
    seed: int
    threads: int
    cap: float
    patience: float

    @property
    def folder(self) -> Path:
        return self.cache / f"size{self.size:g}-seed{self.seed}"


@dataclass(frozen=True)
class Trial:
    """A run, as the referee saw it. With no objectives, it was stopped after `seconds`."""

    seconds: float
    variant: str = ""
    exponent: int | None = None  # the tolerance is 10 to this power; None for the defaults
    objectives: tuple[float, ...] = ()
    gains: tuple[float, ...] = ()
    version: str = ""
    peak_bytes: int = 0
    gap: float = 0

    @property
    def capped(self) -> bool:
        return not self.objectives


class Contest:
    def __init__(self, name: str, settings: Settings) -> None:
        self.name, self.case, self.settings = name, CASES[name], settings
        self.files = workloads.files(
            self.case.workload, settings.folder, settings.size, settings.seed
        )
        x = workloads.read_design(self.files[0])
        self.shape = Shape(x.shape[0], x.shape[1], sp.issparse(x), self.case.family)
        self.referee = Referee(self.case, x, np.load(self.files[1]))
        self.best = np.full(len(self.referee.lambdas), np.inf)
        self._fastest = math.inf  # the least time in which a peer has matched
        self._timed: list[Trial] = []
        self._processes = {
            name: jobs.PeerProcess([*peer.command(settings.cache), *map(str, self.files)])
            for name, peer in PEERS.items()
        }

    def release(self, peer: str) -> None:
        """End a peer's process, so that it holds no memory or threads while others are timed."""
        self._processes[peer].stop()

    def excess(self, trial: Trial) -> float:
        """The worst relative distance from the best objective, or for MCP from a local minimum."""
        objectives = np.array(trial.objectives)
        if trial.capped or not np.isfinite(objectives).all():
            return math.inf
        above = np.array(trial.gains) if self.case.penalty == "mcp" else objectives - self.best
        return float((above / self.best).max())

    def riata(self, *flags: str, kernels: str = "") -> Trial:
        case, design = self.case, self.files[0]
        lambdas = ",".join(map(repr, self.referee.lambdas.tolist()))
        options = [
            "--response",
            str(self.files[1]),
            "--family",
            case.family,
            "--penalty",
            case.penalty,
        ]
        options += ["--lambda", lambdas, *(flags or ("--threads", str(self.settings.threads)))]
        with tempfile.TemporaryDirectory(dir=self.settings.cache) as folder:
            if case.penalty == "group":
                groups = Path(folder, "groups.csv")
                rows = (f"x{j + 1},{j // case.group_size}\n" for j in range(self.shape.columns))
                groups.write_text("column,group\n" + "".join(rows))
                options += ["--groups", str(groups)]
            return self._judged(
                jobs.run_riata(["fit" if case.folds else "path", str(design), *options], kernels)
            )

    def at_defaults(self, peer: str) -> Trial:
        cap = self._cap(self.settings.patience * self._fastest)
        return self._time(
            peer, self.trial(peer, PEERS[peer].default_variant(self.shape), None, cap), cap
        )

    def matched(self, peer: str) -> Trial:
        """The peer's fastest accurate run, or else the trial that shows why it has none."""
        trials, cap = [], self._cap(self.settings.patience * self._fastest)
        for variant in PEERS[peer].variants(self.shape):
            trial = self.calibrate(peer, variant, cap)
            if self.excess(trial) <= ACCURACY:
                trial = self._time(peer, trial, cap)
            trials.append(trial)
            if self.excess(trial) <= ACCURACY:
                self._fastest = min(self._fastest, trial.seconds)
                cap = min(cap, self._cap(trial.seconds))  # a slower variant is of no interest
        return min(trials, key=lambda t: (self.excess(t) > ACCURACY, not t.capped, t.seconds))

    def _cap(self, seconds: float) -> float:
        """Round up to a power of two, so that a cached run that hit the cap still applies."""
        most = self.settings.cap * max(1, self.case.folds)
        return min(most, 2.0 ** math.ceil(math.log2(min(max(1, seconds), most))))

    def calibrate(self, peer: str, variant: str, cap: float) -> Trial:
        """Walk from the peer's default tolerance to the loosest accurate one, or to the cap."""
        exponent = PEERS[peer].default_exponent
        trial = self.trial(peer, variant, exponent, cap)
        if trial.capped:  # runs that pass the cap are the dearest, so come from the other end
            exponent = EXPONENTS[-1]
            trial = self.trial(peer, variant, exponent, cap)
        while exponent + 1 in EXPONENTS and self.excess(trial) <= ACCURACY:
            exponent += 1
            looser = self.trial(peer, variant, exponent, cap)
            if self.excess(looser) > ACCURACY:
                return trial
            trial = looser
        while exponent - 1 in EXPONENTS and not trial.capped and self.excess(trial) > ACCURACY:
            exponent -= 1
            trial = self.trial(peer, variant, exponent, cap)
        return trial

    def trial(self, peer: str, variant: str, exponent: int | None, cap: float) -> Trial:
        """A run without cross-validation, from the cache if it is there."""
        name = self.case.workload if self.case.folds else self.name
        file = self.settings.folder / "trials" / f"{name},{peer},{variant},{exponent}.json"
        if file.exists():
            trial = Trial(**json.loads(file.read_text()))
            if not trial.capped or trial.seconds >= cap:
                return self._noted(trial)
        trial = self._run(peer, variant, exponent, cap, timing=False)
        file.parent.mkdir(exist_ok=True)
        file.with_suffix(".part").write_text(json.dumps(asdict(trial)))
        file.with_suffix(".part").replace(file)
        return trial

    def _time(self, peer: str, trial: Trial, cap: float) -> Trial:
        """Time a trial anew, unless it hit the cap or is a long one that has only just been run."""
        if trial.capped or (trial in self._timed and trial.seconds > 2 and not self.case.folds):
            return trial
        return self._run(peer, trial.variant, trial.exponent, cap, timing=True)

    def _run(
        self, peer: str, variant: str, exponent: int | None, cap: float, timing: bool
    ) -> Trial:
        tolerance = None if exponent is None else float(f"1e{exponent}")
        print(
            f"{self.name}: {peer}, " + (f"{variant}, {tolerance:.0e}" if tolerance else "defaults"),
            file=sys.stderr,
            flush=True,
        )
        job = asdict(self.case) | {
            "peer": peer,
            "variant": variant,
            "tolerance": tolerance,
            "family": self.case.family,
            "folds": self.case.folds if timing else 0,
            "threads": self.settings.threads,
            "lambdas": self.referee.lambdas.tolist(),
        }
        try:
            answer = self._processes[peer].run(job, cap, repeat=timing)
        except TimeoutError:
            return Trial(cap, variant, exponent)
        self._timed.append(replace(self._judged(answer), variant=variant, exponent=exponent))
        return self._timed[-1]

    def _judged(self, answer: jobs.Answer) -> Trial:
        objectives, gains = (tuple(values.tolist()) for values in self.referee.judge(answer.path))
        trial = Trial(
            answer.seconds,
            "",
            None,
            objectives,
            gains,
            answer.version,
            answer.peak_bytes,
            answer.gap,
        )
        return self._noted(trial)

    def _noted(self, trial: Trial) -> Trial:
        if not trial.capped:
            self.best = np.minimum(self.best, trial.objectives)
        return trial
