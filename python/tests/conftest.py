import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(params=[(90, 8), (30, 45)], ids=["tall", "wide"])
def shaped(request):
    """The core solves tall problems from cross-products, and wide ones from the rows."""
    return regression(*request.param)


@pytest.fixture
def tall():
    return regression(93, 8)


def regression(rows, columns):
    """Return correlated columns of unequal means and scales, and a noisy sparse response."""
    random = np.random.default_rng(rows)
    X = random.normal(size=(rows, columns)) + 0.5 * random.normal(size=(rows, 1))
    X = X * random.uniform(0.5, 2, columns) + random.normal(size=columns)
    return X, X[:, :4] @ [2, -1.5, 1, 0.5] + 3 + random.normal(size=rows)


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """Return a function that runs the riata program and returns its output."""
    built = tmp_path_factory.mktemp("program") / "riata.exe"
    subprocess.run(
        ["go", "build", "-buildvcs=false", "-o", built, "./cmd/riata"], cwd=ROOT, check=True
    )

    def run(*arguments):
        done = subprocess.run([built, *arguments], capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="module")
def cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        # Its status server runs even with no dashboard, and would take a fixed port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as local:
        yield local


@pytest.fixture
def client(cluster):
    from distributed import Client

    with Client(cluster) as connected:
        connected.wait_for_workers(2, timeout=120)
        yield connected
