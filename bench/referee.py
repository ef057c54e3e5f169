"""Judges a path from its coefficients alone, so that no solver is taken at its word."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp
from scipy.special import expit

from cases import Case
from workloads import WORKLOADS, Array, Design, moments


class Referee:
    """Holds one case's data and lambdas.

    A path is an array of rows (lambda's position, column, coefficient), with
    coefficients on the scale of the data and column -1 for the intercept.
    """

    def __init__(self, case: Case, x: Design, y: Array) -> None:
        self.case, self.x, self.y = case, x, y
        self.deviations = moments(x)[1]
        self.group_starts = np.arange(0, x.shape[1], case.group_size)
        self.group_weights = np.sqrt(np.diff(self.group_starts, append=x.shape[1]))[:, None]
        largest = (
            self._group_norms(self._correlations((y - y.mean())[:, None])) / self.group_weights
        ).max()
        shares = (
            [case.single]
            if case.single
            else np.geomspace(1, WORKLOADS[case.workload].min_ratio, 100)
        )
        self.lambdas: Array = largest * np.array(shares)

    def judge(self, path: Array) -> tuple[Array, Array]:
        """Return each lambda's objective, and for MCP the gain from a step on every column.

        A lambda that the solver left out, or answered with NaN, has an infinite objective.
        """
        position, column = path[:, 0].astype(int), path[:, 1].astype(int)
        full = sp.csc_matrix(
            (path[:, 2], (column + 1, position)), (self.x.shape[1] + 1, len(self.lambdas))
        ).toarray()
        eta = self.x @ full[1:] + full[0]
        b = full[1:] * self.deviations[:, None]
        y = self.y[:, None]
        binomial = self.case.family == "binomial"
        loss = np.logaddexp(0, (1 - 2 * y) * eta) if binomial else (y - eta) ** 2 / 2
        objective = loss.mean(axis=0) + self._penalty(b).sum(axis=0)
        answered = np.isin(np.arange(len(self.lambdas)), position) & np.isfinite(objective)
        gain = np.zeros_like(objective)
        if self.case.penalty == "mcp":
            gain = self._mcp_gain(b, self._correlations(y - (expit(eta) if binomial else eta)))
        return np.where(answered, objective, np.inf), gain

    def _correlations(self, residuals: Array) -> Array:
        centred = residuals - residuals.mean(axis=0)
        return np.asarray(self.x.T @ centred / (len(self.y) * self.deviations[:, None]))

    def _group_norms(self, values: Array) -> Array:
        return np.asarray(np.sqrt(np.add.reduceat(values**2, self.group_starts)))

    def _penalty(self, b: Array) -> Array:
        if self.case.penalty == "mcp":
            size = np.minimum(np.abs(b), self.case.gamma * self.lambdas)
            return np.asarray(size * (self.lambdas - size / (2 * self.case.gamma)))
        return np.asarray(self.lambdas * self.group_weights * self._group_norms(b))

    def _mcp_gain(self, b: Array, correlations: Array) -> Array:
        target, gamma = b + correlations, self.case.gamma
        shrunk = np.maximum(np.abs(target) - self.lambdas, 0) * gamma / (gamma - 1)
        best = np.sign(target) * np.minimum(shrunk, np.abs(target))
        gain = (
            ((b - target) ** 2 - (best - target) ** 2) / 2 + self._penalty(b) - self._penalty(best)
        )
        return np.asarray(gain.sum(axis=0))
