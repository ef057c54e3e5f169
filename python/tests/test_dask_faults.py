"""A fit on Dask that loses a worker, or is interrupted."""

import os
import signal
import subprocess
import sys
import threading
import time

import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

import riata.dask
from riata import _bridge
from riata.dask import _passes

_random = np.random.default_rng(0)
X = _random.normal(size=(600, 5))
Y = X[:, 0] + _random.normal(size=600)
pytestmark = pytest.mark.filterwarnings("ignore:the .* end of the path")

QUICK = {"n_alphas": 4, "eps": 0.1, "cv": 3}
KILL = getattr(signal, "SIGKILL", signal.SIGTERM)


class Cluster(LocalCluster):
    """Its workers are plain processes, so that no test waits for a nanny to replace one."""

    def __init__(self):
        quiet = {
            "dashboard_address": None,
            "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
        }
        super().__init__(n_workers=0, host="127.0.0.1", **quiet)
        self.processes_started = []

    def keep_two_workers(self):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", self.scheduler_address]
        command += ["--no-nanny", "--nthreads", "1", "--preload", "riata.dask", "--no-dashboard"]
        command += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        while sum(process.poll() is None for process in self.processes_started) < 2:
            self.processes_started.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))


@pytest.fixture(scope="module")
def cluster():
    with Cluster() as local:
        yield local
        for process in local.processes_started:
            process.kill()
            process.wait()


@pytest.fixture
def client(cluster):
    cluster.keep_two_workers()
    with Client(cluster) as connected:
        wait_until(lambda: len(cluster.scheduler.workers) == 2, seconds=120)
        yield connected


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def before_pass(monkeypatch, number, action):
    make = _passes.Passes._make

    def preceded(passes, *arguments):
        if passes.traffic.passes + 1 == number:
            action(passes)
        return make(passes, *arguments)

    monkeypatch.setattr(_passes.Passes, "_make", preceded)


def kill_a_holder(client, cluster, passes):
    """Kill every worker that has the first partitions, so that they must be packed again."""
    (holders,) = client.who_has(passes._groups[:1]).values()
    victims = client.run(os.getpid, workers=list(holders)).values()
    assert victims
    for process in cluster.processes_started:
        if process.pid in victims:
            process.kill()
            process.wait()
    cluster.keep_two_workers()
    # Dask would otherwise try a dead address for as long as its limit on connecting.
    wait_until(lambda: not set(holders) & set(cluster.scheduler.workers))


def assert_nothing_is_left(cluster):
    wait_until(lambda: not cluster.scheduler.tasks)
    assert not _bridge._lent


def test_a_killed_worker_changes_no_bit(client, cluster, monkeypatch):
    x = da.from_array(X, chunks=(70, -1))
    want = riata.dask.Classifier(**QUICK).fit(x, Y > 0)
    before_pass(monkeypatch, 5, lambda passes: kill_a_holder(client, cluster, passes))
    got = riata.dask.Classifier(**QUICK).fit(x, Y > 0)
    assert got.n_passes_ == want.n_passes_ > 5
    assert_array_equal(got.model_.coef_path(), want.model_.coef_path())
    assert_array_equal(got.model_.cv.fold_scores, want.model_.cv.fold_scores)
    assert_array_equal(got.model_.gaps, want.model_.gaps)
    assert_nothing_is_left(cluster)


def test_a_worker_that_dies_while_summing_changes_no_bit(client, tmp_path):
    mark = tmp_path / "died"

    def die_once(block):
        if len(block) == 40 and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), KILL)
        return block

    x = da.from_array(X, chunks=(560, -1))
    got = riata.dask.LassoCV(alphas=4).fit(x.map_blocks(die_once, dtype=float), Y)
    assert mark.exists()
    assert_array_equal(got.mse_path_, riata.dask.LassoCV(alphas=4).fit(x, Y).mse_path_)


def test_rows_that_come_back_different_are_refused(client, cluster, monkeypatch):
    def jitter(block):
        return block + np.random.default_rng().normal(size=block.shape)

    x = da.from_array(X, chunks=(300, -1)).map_blocks(jitter, dtype=float)
    before_pass(monkeypatch, 2, lambda passes: kill_a_holder(client, cluster, passes))
    with pytest.raises(ValueError, match="came back with other rows"):
        riata.dask.Classifier(**QUICK).fit(x, Y > 0)
    assert_nothing_is_left(cluster)


def interrupt_a_long_pass(monkeypatch, is_running):
    """Press Ctrl-C in a pass that would take minutes."""

    def lengthen(packed):
        packed.parts *= 20_000

    def press():
        wait_until(is_running)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    def prepare(passes):
        graph = {("lengthen", k): (lengthen, group) for k, group in enumerate(passes._groups)}
        passes._scheduler.run(graph, list(graph))
        threading.Thread(target=press).start()

    x = np.random.default_rng(0).normal(size=(4000, 290))
    before_pass(monkeypatch, 3, prepare)
    with pytest.raises(KeyboardInterrupt):
        riata.dask.Classifier().fit(da.from_array(x, chunks=(2000, -1)), x[:, 0] > 0)


def long_calls():
    return sum(len(arrays) > 1000 for arrays in list(_bridge._lent.values()))


needs_signals = pytest.mark.skipif(os.name != "posix", reason="it sends a signal to one thread")


@needs_signals
def test_ctrl_c_stops_the_workers(client, cluster, monkeypatch):
    def long_calls_here():  # a local function is sent whole, and workers cannot import this file
        return sum(len(arrays) > 1000 for arrays in list(_bridge._lent.values()))

    def is_running():
        return any(client.run(long_calls_here).values())

    interrupt_a_long_pass(monkeypatch, is_running)
    wait_until(lambda: not is_running(), seconds=10)
    assert_nothing_is_left(cluster)


@needs_signals
def test_ctrl_c_stops_the_threads(monkeypatch):
    interrupt_a_long_pass(monkeypatch, long_calls)
    wait_until(lambda: not _bridge._lent, seconds=10)
