"""The hazards of a Go core inside Python."""

import _thread
import json
import os
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import riata
from riata import _bridge, _families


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


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    "estimator",
    [
        riata.Lasso(0.1),
        riata.LassoCV(alphas=3),
        riata.Regressor(n_alphas=3),
        riata.Classifier(alpha=0.1),
    ],
    ids=repr,
)
def test_float32_is_lent_as_it_is_and_gives_the_same_fit(monkeypatch, estimator, order):
    X = np.random.default_rng(0).normal(size=(500, 20)).astype(np.float32, order=order)
    y = X[:, 0] + X[::-1, 1] > 0
    wide = estimator.fit(X.astype(np.float64), y).model_
    core, lent = _bridge.library(), []
    lend = core.riata_lend

    def record(handle, path, *memory):
        if path.endswith(b"x.values"):
            lent.append(memory)
        lend(handle, path, *memory)

    monkeypatch.setattr(core, "riata_lend", record)
    narrow = estimator.fit(X, y).model_
    assert_allclose(narrow.predict(X), wide.predict(X.astype(np.float64)), rtol=1e-9)
    assert lent[:2] == [(b"float32", X.ctypes.data, X.size)] * 2
    assert_allclose(narrow.objectives, wide.objectives, rtol=1e-12)
    assert_allclose(narrow.gaps, wide.gaps, atol=1e-12)
    assert narrow.converged.all()


def test_ctrl_c_stops_a_fit(monkeypatch, request, tall):
    """The timer can only fire during the fit if the GIL is released."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    X = np.random.default_rng(0).normal(size=(200, 2000))
    endless = riata.Regressor(solver="gradient-fixed", tol=1e-15, max_iter=10**12, time_limit=60)
    _families.targets()  # so that the fit is the only call
    core, outcomes = _bridge.library(), []
    start, close = core.riata_start, core.riata_close

    def start_until_interrupted(handle, operation, text):
        if operation:
            threading.Timer(0.1, _thread.interrupt_main).start()
        start(handle, operation, text)

    def record(handle):
        outcomes.append(json.loads(core.riata_reply(handle))["error"]["kind"])
        close(handle)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(core, "riata_start", start_until_interrupted)
        patch.setattr(core, "riata_close", record)
        endless.fit(X, X[:, 0])
    assert outcomes == ["canceled"]
    assert not _bridge._lent
    assert riata.Lasso(0.1).fit(*tall).score(*tall) > 0.9


def test_a_brief_call_that_runs_long_starts_again(monkeypatch):
    X = np.random.default_rng(0).normal(size=(100, 400))
    estimator = riata.Lasso(1e-4)
    expected, starts = estimator.fit(X, X[::-1, 0]).coef_, []
    core = _bridge.library()
    start = core.riata_start
    monkeypatch.setattr(core, "riata_start", lambda *call: starts.append(start(*call)))
    monkeypatch.setattr(_bridge, "_BRIEF_MILLISECONDS", 0)
    assert_array_equal(estimator.fit(X, X[::-1, 0]).coef_, expected)
    assert starts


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


@pytest.mark.parametrize("kind", ["internal", "request"])
def test_a_fault_of_riatas_own_is_no_value_error(monkeypatch, tall, kind):
    reply = json.dumps({"error": {"kind": kind, "message": "please report it"}})
    monkeypatch.setattr(_bridge.library(), "riata_reply", lambda handle: reply)
    with pytest.raises(RuntimeError, match="please report it"):
        riata.Lasso().fit(*tall)


def test_a_call_works_at_exit(tmp_path):
    fit = "riata.Lasso(0.25).fit([[-1], [1]], [-1, 1])"
    code = f"import atexit, riata; atexit.register(lambda: {fit}.save('model.json'))"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, timeout=120)
    assert riata.load(tmp_path / "model.json").coef() == pytest.approx([0.75])


def test_cancelling_a_finished_call_is_harmless(tall):
    core = _bridge.library()
    handle = core.riata_open(b"python")
    core.riata_close(handle)
    core.riata_cancel(handle)
    assert riata.Lasso(0.1).fit(*tall).score(*tall) > 0.9
