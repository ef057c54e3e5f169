"""Judges a path from its coefficients alone, so that no solver is taken at its word."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.special import logsumexp, xlogy

import losses
import spells
from cases import Case
from workloads import Array, Design, by_output, moments


class Referee:
    """Holds one case's data and lambdas.

    A path is an array of rows (lambda's position, index, coefficient), with coefficients on
    the scale of the data. With K outputs, column j has the index j K + k for output k, and
    the intercept is column -1. Survival times must have no ties.
    """

    def __init__(self, case: Case, x: Design, y: Array) -> None:
        self.case, self.x, self.y = case, x, by_output(case.family, y)
        self.outputs = self.y.shape[1]
        self.spells = y if spells.has_spells(case.family, y) else None
        self.latest_first = np.argsort(-y[:, 0]) if case.family == "cox" else np.arange(len(y))
        self.deviations = moments(x)[1] if case.standardize else np.ones(x.shape[1])
        self.groups = np.arange(x.shape[1]) // case.group_size
        correlations = self._correlations(self._null_residuals())[:, :, None]
        norms, weights = self._group_norms(correlations, self.groups)
        shares = [case.single] if case.single else np.geomspace(1, case.workload.min_ratio, 100)
        self.lambdas: Array = (norms / weights).max() / case.alpha * np.array(shares)

    def judge(self, path: Array) -> tuple[Array, Array]:
        """Return each lambda's objective, and for MCP the gain from a step on every column.

        A lambda that the solver left out, or answered with NaN, has an infinite objective.
        """
        count, position = len(self.lambdas), path[:, 0].astype(int)
        column, output = np.divmod(path[:, 1].astype(int), self.outputs)
        cells = sp.csr_matrix(
            (path[:, 2], (column + 1, output * count + position)),
            (self.x.shape[1] + 1, self.outputs * count),
        )
        used = np.flatnonzero(np.diff(cells.indptr)[1:])
        coefficients = cells[used + 1].toarray()
        eta = self.x[:, used] @ coefficients + cells[0].toarray()
        b = coefficients * self.deviations[used, None]
        objective = self._loss(eta.reshape(-1, self.outputs, count))
        gain = np.zeros_like(objective)
        if self.case.gamma:
            objective += self._mcp(b).sum(axis=0)
            every = cells[1:].toarray() * self.deviations[:, None]
            gain = self._mcp_gain(every, self._correlations(self.y - eta))
        elif len(used):
            objective += self._penalty(b.reshape(-1, self.outputs, count), self.groups[used])
        answered = np.isin(np.arange(count), position) & np.isfinite(objective)
        return np.where(answered, objective, np.inf), gain

    def _loss(self, eta: Array) -> Array:
        """Half the mean deviance at each lambda. The axes of eta are row, output and lambda."""
        if self.spells is not None:
            return spells.loss(self.spells, eta[:, 0])
        y = self.y[:, :, None]
        match self.case.family:
            case "gaussian":
                terms = (y - eta) ** 2 / 2
            case "binomial":
                terms = np.logaddexp(0, (1 - 2 * y) * eta)
            case "multinomial":
                terms = y * (logsumexp(eta, axis=1, keepdims=True) - eta)
            case "poisson":
                terms = np.exp(eta) - y * eta + (xlogy(y, y) - y)
            case family if family in losses.ARGUMENTS:
                terms = losses.terms(family, y, eta)
            case _:  # in this order, a row's risk set is itself and the rows before it
                eta = eta[self.latest_first]
                terms = y[self.latest_first] * (np.logaddexp.accumulate(eta) - eta)
        return np.asarray(terms.sum(axis=(0, 1)) / len(y))

    def _null_residuals(self) -> Array:
        if self.case.family in losses.ARGUMENTS:
            return losses.null_residuals(self.case.family, self.y)
        if self.spells is not None:
            return spells.null_residuals(self.spells)
        if self.case.family != "cox":
            return np.asarray(self.y - self.y.mean(axis=0))
        hazards = self.y[self.latest_first, 0] / np.arange(1, len(self.y) + 1)
        residuals = self.y.copy()
        residuals[self.latest_first[::-1], 0] -= hazards[::-1].cumsum()
        return residuals

    def _correlations(self, residuals: Array) -> Array:
        centred = residuals - residuals.mean(axis=0)
        return np.asarray(self.x.T @ centred / (len(self.y) * self.deviations[:, None]))

    def _group_norms(self, values: Array, groups: NDArray[np.intp]) -> tuple[Array, Array]:
        """The norms and weights of the groups present. The axes are column, output and lambda."""
        present, starts = np.unique(groups, return_index=True)
        squares = np.add.reduceat(values**2, starts)
        if self.case.shared:
            squares = squares.sum(axis=1, keepdims=True)
        return np.sqrt(squares), np.sqrt(np.bincount(self.groups)[present, None, None])

    def _penalty(self, b: Array, groups: NDArray[np.intp]) -> Array:
        norms, weights = self._group_norms(b, groups)
        terms = weights * (self.case.alpha * norms + (1 - self.case.alpha) * norms**2 / 2)
        return np.asarray(self.lambdas * terms.sum(axis=(0, 1)))

    def _mcp(self, b: Array) -> Array:
        size = np.minimum(np.abs(b), self.case.gamma * self.lambdas)
        return np.asarray(size * (self.lambdas - size / (2 * self.case.gamma)))

    def _mcp_gain(self, b: Array, correlations: Array) -> Array:
        """For one Gaussian response."""
        target, gamma = b + correlations, self.case.gamma
        shrunk = np.maximum(np.abs(target) - self.lambdas, 0) * gamma / (gamma - 1)
        best = np.sign(target) * np.minimum(shrunk, np.abs(target))
        gain = ((b - target) ** 2 - (best - target) ** 2) / 2 + self._mcp(b) - self._mcp(best)
        return np.asarray(gain.sum(axis=0))
