"""The benchmark's data: synthetic problems and public data sets."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Array = NDArray[np.float64]
Design = Any  # a column-major array or a SciPy CSC matrix
ROOT = Path(__file__).resolve().parent.parent


def equicorrelated(rho: float, n: int, p: int, rng: np.random.Generator) -> Design:
    """Gaussian columns that share one factor, so that every pair has correlation rho."""
    factor = rng.normal(scale=rho**0.5, size=n)
    return rng.normal(loc=factor, scale=(1 - rho) ** 0.5, size=(p, n)).T


def autoregressive(rho: float, n: int, p: int, rng: np.random.Generator) -> Design:
    """Gaussian columns with correlation rho^|j - k|."""
    from scipy.signal import lfilter  # slow to import, and no peer's process needs it

    shocks = rng.normal(size=(n, p))
    shocks[:, 1:] *= (1 - rho**2) ** 0.5
    return np.asfortranarray(lfilter([1], [1, -rho], shocks))


def text_like(density: float, n: int, p: int, rng: np.random.Generator) -> Design:
    """Rows of unit length whose column j is drawn in proportion to 1/(j + 20), as words are."""
    frequency = 1 / np.arange(20, p + 20)
    uses = rng.multinomial(int(density * n * p), frequency / frequency.sum())
    columns = np.repeat(np.arange(p), uses)
    rows = rng.integers(0, n, len(columns))
    x = sp.csc_matrix((rng.standard_gamma(2, len(columns)), (rows, columns)), shape=(n, p))
    x.data /= np.sqrt(np.bincount(x.indices, x.data**2))[x.indices]
    return x


def one_hot(factors: int, n: int, p: int, rng: np.random.Generator) -> Design:
    """The dummies of categories whose level l is drawn in proportion to 1/(l + 3)."""
    factors = min(factors, p // 2)
    levels = p // factors
    frequency = 1 / np.arange(3, levels + 3)
    drawn = rng.choice(levels, (factors, n), p=frequency / frequency.sum())
    columns = (drawn + levels * np.arange(factors)[:, None]).ravel()
    return sp.csc_matrix((np.ones(columns.size), (np.tile(np.arange(n), factors), columns)), (n, p))


def genotypes(rho: float, n: int, p: int, rng: np.random.Generator) -> Design:
    """Counts of an allele of frequency 3 to 50%, over two haplotypes with linked neighbours."""
    threshold = rng.uniform(0, 1.9, p)
    mother, father = (autoregressive(rho, n, p, rng) > threshold for _ in range(2))
    return np.add(mother, father, dtype=float, order="F")


def scaled(size: float, *extents: int) -> list[int]:
    return [max(20, round(size * extent)) for extent in extents]


@dataclass(frozen=True)
class Synthetic:
    """A random design, and a signal of standard deviation 3 from a few of its columns."""

    design: Callable[[int, int, np.random.Generator], Design]
    rows: int
    columns: int
    support: int
    min_ratio: float
    family: str = "gaussian"
    eligible: float = 1  # the leading share of columns that may carry signal

    def make(self, size: float, seed: int) -> tuple[Design, Array]:
        rng = np.random.default_rng(seed)
        n, p = scaled(size, self.rows, self.columns)
        x = self.design(n, p, rng)
        candidates = rng.permutation(int(self.eligible * p))[: self.support]
        effects = np.exp(np.linspace(0, -2, len(candidates), endpoint=False))
        effects[1::2] *= -1
        signal = x[:, candidates] @ effects
        signal = (signal - signal.mean()) * (3 / signal.std())
        if self.family == "binomial":
            return x, (signal > rng.logistic(size=n)).astype(float)
        return x, rng.normal(signal)


@dataclass(frozen=True)
class Planted(Synthetic):
    """Columns of deviation 1, and a response of any family from Gaussian effects of a few."""

    _: KW_ONLY
    outputs: int = 1  # responses or classes
    group_size: int = 1  # the support is made of runs of this many columns

    def make(self, size: float, seed: int) -> tuple[Design, Array]:
        rng = np.random.default_rng(seed)
        n, p = scaled(size, self.rows, self.columns)
        x = self.design(n, p, rng)
        divide_columns(x, moments(x)[1])
        groups = rng.permutation(int(self.eligible * p) // self.group_size)
        chosen = groups[: max(1, self.support // self.group_size)]
        support = np.flatnonzero(np.isin(np.arange(p) // self.group_size, chosen))
        signal = x[:, support] @ rng.normal(size=(len(support), self.outputs))
        return x, self._respond((signal - signal.mean(axis=0)) / signal.std(axis=0), rng)

    def _respond(self, signal: Array, rng: np.random.Generator) -> Array:
        """Draw y from a signal of deviation 1, which has a column for each output."""
        first, n = signal[:, 0], len(signal)
        y: NDArray[Any]
        match self.family:
            case "gaussian":  # of deviation 1, since glmnet divides its ridge term by that
                y = rng.normal(2 * signal)
                y = (y / y.std(axis=0)).squeeze()
            case "binomial":
                y = 3 * first > rng.logistic(size=n)
            case "multinomial":  # the largest after Gumbel noise is a draw from the softmax
                y = rng.gumbel(3 * signal).argmax(axis=1)
            case "poisson":  # a rare word's signal would give astronomical counts
                y = rng.poisson(np.exp(0.7 * np.minimum(first, 8) - 1))
            case _:  # Cox: ranks for times, so that there are no ties
                event, censoring = rng.exponential(np.exp(-1.5 * first)), rng.exponential(2, n)
                ranks = np.minimum(event, censoring).argsort().argsort() + 1
                y = np.column_stack([ranks, event <= censoring])
        return np.asfortranarray(y, dtype=float)


@dataclass(frozen=True)
class Public:
    """A file in $RIATA_DATA: libsvm, or CSV with the responses first."""

    file: str
    min_ratio: float
    family: str = "gaussian"
    responses: int = 1

    def path(self) -> Path:
        path = Path(os.environ.get("RIATA_DATA", ROOT.parent / "shared" / "data")) / self.file
        if not path.exists():
            raise FileNotFoundError(f"{self.file} is absent; set RIATA_DATA to its folder")
        return path

    def make(self, size: float, seed: int) -> tuple[Design, Array]:
        path = self.path()
        if ".svm" in path.suffixes:
            from sklearn.datasets import load_svmlight_file  # absent from adelie's environment

            x, y = load_svmlight_file(str(path), zero_based=False)
            return x.tocsc(), y
        table = np.loadtxt(path, delimiter=",", skiprows=1)
        x, y = table[:, self.responses :], table[:, : self.responses].squeeze()
        if self.family == "multinomial":
            y = np.unique(y, return_inverse=True)[1]
        return np.asfortranarray(x), np.asfortranarray(y, dtype=float)


Workload = Synthetic | Public

WORKLOADS: dict[str, Workload] = {
    "wide": Synthetic(partial(equicorrelated, 0.5), 500, 50_000, 20, 0.01),
    "tall": Synthetic(partial(equicorrelated, 0.5), 100_000, 500, 100, 0.001),
    "correlated": Synthetic(partial(autoregressive, 0.9), 2_000, 5_000, 100, 0.01),
    "sparse": Synthetic(partial(text_like, 0.0015), 20_000, 50_000, 200, 0.015, eligible=0.1),
    "logit-wide": Synthetic(partial(equicorrelated, 0.3), 500, 20_000, 20, 0.01, "binomial"),
    "logit-tall": Synthetic(partial(autoregressive, 0.7), 50_000, 300, 50, 0.001, "binomial"),
    "mice": Public("mice.csv.gz", 0.05),
    "riboflavin": Public("riboflavin.csv.gz", 0.01),
    "gasoline": Public("gasoline.csv", 0.001),
    "golub": Public("golub.csv.gz", 0.01, "binomial"),
    "imdb_rating": Public("imdb_rating.svm.gz", 0.05),
    "imdb_sentiment": Public("imdb_sentiment.svm.gz", 0.05, "binomial"),
}


def write(stem: Path, x: Design, y: Array) -> tuple[Path, Path]:
    """Save a design and then its response, and return their files."""
    design = stem.with_suffix(".X.npz" if sp.issparse(x) else ".X.npy")
    response = stem.with_suffix(".y.npy")
    if sp.issparse(x):
        sp.save_npz(design, x, compressed=False)
    else:
        np.save(design, x)
    np.save(response, y)
    return design, response


def files(stem: Path, workload: Workload, size: float, seed: int) -> tuple[Path, Path]:
    """Return the files of a workload's design and response, writing them on first use."""
    design = next(stem.parent.glob(f"{stem.name}.X.np[yz]"), None)
    response = stem.with_suffix(".y.npy")
    if design and response.exists():  # written last, so it marks a whole workload
        return design, response
    x, y = workload.make(size, seed)
    stem.parent.mkdir(parents=True, exist_ok=True)
    return write(stem, x, y)


def size_in_bytes(x: Design) -> int:
    return int(x.data.nbytes + x.indices.nbytes + x.indptr.nbytes if sp.issparse(x) else x.nbytes)


def read_design(path: Path) -> Design:
    return sp.load_npz(path) if path.suffix == ".npz" else np.load(path)


def by_output(family: str, y: Array) -> Array:
    """A column for each output: the responses, the classes' indicators, or Cox's events."""
    if family == "multinomial":
        return np.asarray(y[:, None] == np.unique(y), dtype=float)
    return y[:, [2 if y.shape[1] == 4 else 1]] if family == "cox" else y.reshape(len(y), -1)


def divide_columns(x: Design, divisors: Array) -> None:
    if sp.issparse(x):
        x.data /= np.repeat(divisors, np.diff(x.indptr))
    else:
        x /= divisors


def moments(x: Design) -> tuple[Array, Array]:
    """Each column's mean and standard deviation, with 1 for the deviation of a constant column."""
    mean = np.asarray(x.mean(axis=0)).ravel()
    squares = (
        np.asarray(x.power(2).sum(axis=0)).ravel()
        if sp.issparse(x)
        else np.einsum("ij,ij->j", x, x)
    )
    variance = squares / x.shape[0] - mean**2
    return mean, np.sqrt(np.where(variance > 0, variance, 1))
