"""The hazards of a Go core inside Python."""

import _thread
import os
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

import riata
from riata import _bridge


@pytest.mark.parametrize(
    "form",
    [np.ascontiguousarray, np.asfortranarray, pd.DataFrame, sparse.csc_array, sparse.csr_array],
)
@pytest.mark.parametrize("estimator", [riata.LassoCV(alphas=3), riata.Regressor(alpha=1)], ids=repr)
def test_data_is_not_copied(estimator, form):
    dense = np.random.default_rng(0).normal(size=(2000, 200))
    X, y = form(dense), dense[:, 0] + dense[::-1, 1]
    estimator.fit(X, y)  # so that nothing is left to import
    tracemalloc.start()
    estimator.fit(X, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < dense.nbytes / 4


def test_ctrl_c_stops_a_fit(monkeypatch, tall):
    """The timer can only fire during the fit if the GIL is released."""
    X = np.random.default_rng(0).normal(size=(200, 2000))
    endless = riata.Regressor(solver="gradient-fixed", tol=1e-15, max_iter=10**12, time_limit=60)
    core, outcomes = _bridge.library(), []
    run, collect = core.riataRun, _bridge._collect

    def run_until_interrupted(*arguments):
        threading.Timer(0.1, _thread.interrupt_main).start()
        return run(*arguments)

    def record(*arguments):
        try:
            return collect(*arguments)
        except ValueError as error:
            outcomes.append(str(error))
            raise

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(core, "riataRun", run_until_interrupted)
        patch.setattr(_bridge, "_collect", record)
        endless.fit(X, X[:, 0])
    assert outcomes == ["context canceled"]
    assert riata.Lasso(0.1).fit(*tall).score(*tall) > 0.9


def test_threads_share_the_core(tall):
    def fit(n_jobs):
        return riata.LassoCV(n_jobs=n_jobs).fit(*tall).mse_path_

    with ThreadPoolExecutor(4) as pool:
        for errors in pool.map(fit, [None, -1, -2, 3]):
            assert_array_equal(errors, fit(1))


def test_thread_limits(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "3,1")
    assert [_bridge.threads(n_jobs) for n_jobs in (None, 2, -1, -1000)] == [3, 2, 0, 1]
    monkeypatch.delenv("OMP_NUM_THREADS")
    assert _bridge.threads() == 0


FORKS = """
import os, riata

def fit():
    try:
        print(riata.Lasso(0.25).fit([[-1], [1]], [-1, 1]).coef_.round(9), flush=True)
    except RuntimeError as error:
        print(error, flush=True)

for _ in range(2):
    if os.fork() == 0:
        fit()
        os._exit(0)
    os.wait()
    fit()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_fork_works_before_first_use_and_is_refused_after():
    lines = subprocess.check_output(
        [sys.executable, "-c", FORKS], text=True, timeout=120
    ).splitlines()
    assert lines[0] == lines[1] == lines[3] == "[0.75]"
    assert "forked" in lines[2]


def test_a_damaged_sparse_matrix_is_refused(tall):
    X = sparse.csc_array(tall[0])
    X.indices[5] = 1000
    with pytest.raises(ValueError, match="row 1000"):
        riata.Lasso().fit(X, tall[1])


def test_a_panic_is_an_exception():
    with pytest.raises(RuntimeError, match="internal error"):
        _bridge.call("predict", X=np.ones((1, 1)), coef=np.ones(1, bool))


def test_cancelling_a_finished_call_is_harmless(tall):
    core = _bridge.library()
    handle = core.riataOpen()
    core.riataClose(handle)
    core.riataCancel(handle)
    assert riata.Lasso(0.1).fit(*tall).score(*tall) > 0.9
