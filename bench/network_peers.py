"""Runs gglasso or scikit-learn on the jobs it is sent; see jobs.py for the protocol."""

from __future__ import annotations

import contextlib
import io
import json
import sys
import time
import warnings
from importlib.metadata import version
from types import SimpleNamespace

import numpy as np

from workloads import Array

PLENTY = 10**6  # an iteration limit that the time cap always precedes


def gglasso(s: Array, job: SimpleNamespace) -> Array:
    from gglasso.solver.single_admm_solver import block_SGL

    with contextlib.redirect_stdout(io.StringIO()):
        limits = {"tol": job.tolerance / 100, "rtol": job.tolerance, "max_iter": PLENTY}
        return np.asarray(block_SGL(s, job.strength, np.eye(len(s)), **limits)["Theta"])


def scikit_learn(s: Array, job: SimpleNamespace) -> Array:
    from sklearn.covariance import graphical_lasso

    # Its gap is not over p, and it stalls unless the inner tolerance is well below the outer.
    limits = {"tol": job.tolerance * len(s), "enet_tol": job.tolerance / 100, "max_iter": PLENTY}
    try:
        return np.asarray(graphical_lasso(s, job.strength, **limits)[1])
    except FloatingPointError:  # "too ill-conditioned"
        return np.zeros_like(s)


SOLVERS = {"gglasso": gglasso, "scikit-learn": scikit_learn}


def main() -> None:
    warnings.simplefilter("ignore")  # the referee judges convergence
    for line in sys.stdin:
        job = SimpleNamespace(**json.loads(line))
        s = np.fromfile(job.matrix).reshape(job.size, job.size)
        SOLVERS[job.peer](np.array([[1, 0.99], [0.99, 1]]), job)
        print(version(job.peer), flush=True)
        start, used = time.perf_counter(), time.process_time()
        precision = SOLVERS[job.peer](s, job)
        print(time.perf_counter() - start, time.process_time() - used, flush=True)
        np.column_stack([*precision.nonzero(), precision[precision != 0]]).tofile(job.output)
        print(flush=True)


if __name__ == "__main__":
    main()
