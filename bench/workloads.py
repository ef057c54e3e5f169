"""The benchmark's data: six synthetic problems and six public data sets."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.signal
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
    shocks = rng.normal(size=(n, p))
    shocks[:, 1:] *= (1 - rho**2) ** 0.5
    return np.asfortranarray(scipy.signal.lfilter([1], [1, -rho], shocks))


def text_like(density: float, n: int, p: int, rng: np.random.Generator) -> Design:
    """Rows of unit length whose column j is drawn in proportion to 1/(j + 20), as words are."""
    frequency = 1 / np.arange(20, p + 20)
    uses = rng.multinomial(int(density * n * p), frequency / frequency.sum())
    columns = np.repeat(np.arange(p), uses)
    rows = rng.integers(0, n, len(columns))
    x = sp.csc_matrix((rng.standard_gamma(2, len(columns)), (rows, columns)), shape=(n, p))
    x.data /= np.sqrt(np.bincount(x.indices, x.data**2))[x.indices]
    return x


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
        n, p = (max(20, round(size * extent)) for extent in (self.rows, self.columns))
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
class Public:
    """A file in $RIATA_DATA: libsvm, or CSV with the response first."""

    file: str
    min_ratio: float
    family: str = "gaussian"

    def make(self, size: float, seed: int) -> tuple[Design, Array]:
        path = Path(os.environ.get("RIATA_DATA", ROOT.parent / "shared" / "data")) / self.file
        if not path.exists():
            raise FileNotFoundError(f"{self.file} is absent; set RIATA_DATA to its folder")
        if ".svm" in path.suffixes:
            from sklearn.datasets import load_svmlight_file  # absent from adelie's environment

            x, y = load_svmlight_file(str(path), zero_based=False)
            return x.tocsc(), y
        table = np.loadtxt(path, delimiter=",", skiprows=1)
        return np.asfortranarray(table[:, 1:]), table[:, 0].copy()


WORKLOADS: dict[str, Synthetic | Public] = {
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
    design = stem.with_suffix(".X.mtx" if sp.issparse(x) else ".X.npy")
    response = stem.with_suffix(".y.npy")
    if sp.issparse(x):
        scipy.io.mmwrite(design, x, precision=17)
    else:
        np.save(design, x)
    np.save(response, y)
    return design, response


def files(name: str, folder: Path, size: float, seed: int) -> tuple[Path, Path]:
    """Return the files of a workload's design and response, writing them on first use."""
    response = folder / f"{name}.y.npy"
    if response.exists():  # written last, so it marks a whole workload
        return next(folder.glob(f"{name}.X.*")), response
    x, y = WORKLOADS[name].make(size, seed)
    folder.mkdir(parents=True, exist_ok=True)
    return write(folder / name, x, y)


def size_in_bytes(x: Design) -> int:
    return int(x.data.nbytes + x.indices.nbytes + x.indptr.nbytes if sp.issparse(x) else x.nbytes)


def read_design(path: Path) -> Design:
    return sp.csc_matrix(scipy.io.mmread(path)) if path.suffix == ".mtx" else np.load(path)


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
