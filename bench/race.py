"""Finds the tolerance at which each peer is accurate, and times the peers that could be fastest.

The search counts the processor's seconds on one thread, so a busy machine hardly changes it.
Those seconds only say which runs are worth timing, and are never reported.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from contest import ACCURACY, EXPONENTS, Contest, Trial
from jobs import SolverError
from peers import PEERS

LEAST_CAP = 1.0  # seconds; a shorter run costs less than starting its process again


class Race:
    """Searches as it is made. A peer that fails is reported, and has no trial."""

    def __init__(self, contest: Contest, peers: list[str]) -> None:
        self.contest, self.settings = contest, contest.settings
        self._problem = contest.case, contest.shape
        self.peers = [p for p in contest.case.peers if p in peers and self._variants(p)]
        self._defaults: list[Trial] = []
        self._matched: list[Trial] = []
        for peer in self.peers:
            with self._reporting(peer):
                cap = self._cap(peer, self._defaults, finished, defaults=True)
                self._defaults.append(self._probe_defaults(peer, cap))
        for peer in [trial.peer for trial in sorted(self._defaults, key=lambda t: t.seconds)]:
            with self._reporting(peer):
                self._search_variants(peer)

    def at_defaults(self) -> dict[str, Trial | None]:
        return self._time(self._defaults, finished, defaults=True)

    def matched(self) -> dict[str, Trial | None]:
        """Each peer's fastest accurate run, or else the trial that shows why it has none."""
        return self._time(self._matched, self.contest.accurate, defaults=False)

    def _variants(self, peer: str) -> list[str]:
        return PEERS[peer].variants(*self._problem)

    def _probe_defaults(self, peer: str, cap: float) -> Trial:
        return self.contest.probe(peer, PEERS[peer].default_variant(*self._problem), None, cap)

    def _probe(self, peer: str, variant: str, exponent: int, cap: float) -> Trial:
        """A run at the defaults serves for the settings that they amount to, unless it gave up."""
        default = PEERS[peer].default_variant(*self._problem), PEERS[peer].default_exponent
        if (variant, exponent) == default:
            trial = self._probe_defaults(peer, cap)
            if all(map(math.isfinite, trial.objectives)):
                return trial
        return self.contest.probe(peer, variant, exponent, cap)

    def _first_guess(self, peer: str) -> int:
        """The default, whose run is at hand, unless that was slow and a rival gives a hint."""
        default = PEERS[peer].default_exponent
        cap = self._cap(peer, self._defaults, finished, defaults=True)
        if any(trial.peer == peer and trial.seconds < cap for trial in self._defaults):
            return default
        alike = (trial for trial in self._matched if PEERS[trial.peer].default_exponent == default)
        return next((trial.exponent or default for trial in alike), default)

    def _search_variants(self, peer: str) -> None:
        exponent = self._first_guess(peer)
        for variant in self._variants(peer):
            cap = self._cap(peer, self._matched, self.contest.accurate, defaults=False)
            self._matched.append(self._search(peer, variant, exponent, cap))
            exponent = self._matched[-1].exponent or exponent

    def _search(self, peer: str, variant: str, exponent: int, cap: float) -> Trial:
        """Close in on the loosest accurate tolerance, or on proof that it would pass the cap."""
        # Exponents from `loose` up are inaccurate; from `tight` down, accurate or too slow.
        tight, loose = EXPONENTS[0] - 1, EXPONENTS[-1] + 1
        found: Trial | None = None
        while True:
            trial = self._probe(peer, variant, exponent, cap)
            excess = self.contest.excess(trial)
            if excess <= ACCURACY:
                tight, found = exponent, trial
                exponent += min(3, decades(ACCURACY / max(excess, 1e-16)))
            elif trial.capped and not (found and finished(found)):
                # Stopped runs are the dearest, so after two of them come from the other end.
                tight, exponent, found = exponent, loose if found else exponent + 1, trial
            elif trial.seconds > cap and not (found and finished(found)):
                return trial
            else:
                loose = exponent
                exponent -= decades(10 * excess / ACCURACY) if math.isfinite(excess) else 1
            if loose - tight == 1:
                return found or trial
            exponent = min(max(exponent, tight + 1), loose - 1)

    def _thread_counts(self, peer: str, defaults: bool) -> list[int]:
        if not PEERS[peer].serial_default:
            return [self.settings.threads]
        return [1] if defaults else sorted({1, self.settings.threads}, reverse=True)

    def _cap(
        self, peer: str, rivals: list[Trial], counts: Callable[[Trial], bool], defaults: bool
    ) -> float:
        """The processor's seconds past which a peer has lost, even if its threads were perfect."""
        fastest = min((trial.seconds for trial in rivals if counts(trial)), default=math.inf)
        speedup = max(self._thread_counts(peer, defaults)) if PEERS[peer].threaded else 1
        return min(
            self.settings.cap, max(LEAST_CAP, max(self.settings.patience, speedup) * fastest)
        )

    def _time(
        self, probes: list[Trial], counts: Callable[[Trial], bool], defaults: bool
    ) -> dict[str, Trial | None]:
        trials: list[Trial] = []
        winnable = any(map(counts, probes))
        cap = self.settings.cap * max(1, self.contest.case.folds)
        for probe in sorted(probes, key=lambda t: (not counts(t), t.seconds)):
            near = probe.seconds <= self._cap(probe.peer, probes, counts, defaults)
            # With no winner in the search, a stopped run is timed for a lower bound.
            if not ((counts(probe) and near) or (probe.capped and not winnable)):
                trials.append(probe)
                continue
            for threads in self._thread_counts(probe.peer, defaults):
                with self._reporting(probe.peer):
                    trials.append(self.contest.time(probe, threads, cap))
                    if counts(trials[-1]):
                        cap = min(cap, max(LEAST_CAP, self.settings.patience * trials[-1].seconds))
        trials.sort(key=lambda t: (not t.timed, not counts(t), not t.capped, t.seconds))
        return {peer: next((t for t in trials if t.peer == peer), None) for peer in self.peers}

    @contextmanager
    def _reporting(self, peer: str) -> Iterator[None]:
        try:
            yield
        except SolverError as error:
            print(f"{self.contest.name}: {peer} failed: {error}", file=sys.stderr)


def finished(trial: Trial) -> bool:
    return not trial.capped


def decades(ratio: float) -> int:
    """The steps to take, at least one, since the excess falls about as the tolerance does."""
    return max(1, math.floor(math.log10(ratio)))
