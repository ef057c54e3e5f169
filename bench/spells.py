"""Survival data with start times and strata: y has the columns start, stop, event and stratum.

Stop times have no ties, so that Breslow's and Efron's rules agree.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workloads import Array, Planted


@dataclass(frozen=True)
class Spells(Planted):
    """Five strata with their own baselines, in which three rows in four enter late."""

    family: str = "cox"

    def _respond(self, signal: Array, rng: np.random.Generator) -> Array:
        n = len(signal)
        stratum, start = rng.integers(5, size=n), np.maximum(0, rng.uniform(-1, 3, n))
        event = rng.exponential(np.exp(0.25 * (stratum - 2) - 1.5 * signal[:, 0]))
        censoring = rng.exponential(2, n)
        times = np.column_stack([start, start + np.minimum(event, censoring)])
        ranks = np.unique(times, return_inverse=True)[1].reshape(n, 2)
        return np.asfortranarray(np.column_stack([ranks, event <= censoring, stratum]), dtype=float)


def has_spells(family: str, y: Array) -> bool:
    return family == "cox" and y.shape[1] == 4


def riata_inputs(design: Path, response: Path, columns: int) -> list[str]:
    """Riata reads strata from the design's file, so it gets a copy with one more column."""
    wider = design.with_suffix(".strata.npy")
    if not wider.exists():
        np.save(wider, np.asfortranarray(np.c_[np.load(design), np.load(response)[:, 3]]))
    roles = ["--target", "1,2,3", "--strata", str(columns + 1)]
    return [str(wider), "--response", str(response), *roles]


def loss(y: Array, eta: Array) -> Array:
    """Minus the mean log partial likelihood, for each column of eta."""
    total = np.zeros(eta.shape[1])
    for rows, events in _strata(y):
        risks = _from_on(y[rows, 1], np.exp(eta[rows]), y[events, 1])
        risks -= _from_on(y[rows, 0], np.exp(eta[rows]), y[events, 1])
        total += (np.log(risks) - eta[events]).sum(axis=0)
    return total / len(y)


def null_residuals(y: Array) -> Array:
    """Each row's events less those expected of it with no predictors, as a column."""
    residuals = y[:, 2].copy()
    for rows, events in _strata(y):
        times, ones = y[events, 1], np.ones(len(rows))
        hazards = 1 / (_from_on(y[rows, 1], ones, times) - _from_on(y[rows, 0], ones, times))
        after_start, after_stop = (_from_on(times, hazards, y[rows, k] + 0.5) for k in (0, 1))
        residuals[rows] -= after_start - after_stop
    return residuals[:, None]


def _strata(y: Array) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp]]]:
    """The rows of each stratum, and those of them that are events."""
    for stratum in np.unique(y[:, 3]):
        rows = np.flatnonzero(y[:, 3] == stratum)
        yield rows, rows[y[rows, 2] == 1]


def _from_on(times: Array, values: Array, at: Array) -> Array:
    """For each of `at`, the sum of the values whose time is no earlier."""
    order = np.argsort(-times)
    sums = np.insert(values[order].cumsum(axis=0), 0, 0, axis=0)
    return np.asarray(sums[np.searchsorted(-times[order], -at, "right")])
