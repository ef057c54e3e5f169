"""scikit-learn's own tests, from its installed package, with our classes swapped in.

`swap.py` lists the classes. Every test that uses one must pass, but for those below.
"""

import json
import os
import subprocess
import sys
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
import swap

# Each reason, and the tests that fail for it. A * stands for some of a test's cases.
EXCEPTIONS = {
    "It follows the iterates of scikit-learn's solver, which is stopped early.": [
        "test_warm_start",
        "test_warm_start_multitask_lasso",
        "test_warm_start_newton_solver",
        "test_liblinear_dual_random_state",
    ],
    "It wants a fit to fall short, or its gap to be more than rounding, and ours is exact.": [
        "test_lasso_alpha_warning",
        "test_lasso_dual_gap",
        "test_sparse_enet_coordinate_descent",
        "test_newton_cholesky_fallback_to_lbfgs",
    ],
    "It compares our optimum to 6 digits with where one of scikit-learn's solvers stops.": [
        "test_graphical_lassos",
        "test_logistic_cv_multinomial_score(neg_log_loss*",
    ],
    "The error or the warning is there, but it wants words that name scikit-learn's solver.": [
        "test_enet_nonfinite_params",
        "test_max_iter",
    ],
    "It wants an error from a limit of one of scikit-learn's solvers, and we give the fit.": [
        "test_check_solver_option",
        "test_large_sparse_matrix",
        "test_liblinear_with_large_values",
        "test_check_input_false",
        "test_error_interior_point_future",
    ],
    "It wants a complaint of a Gram matrix, which we never read.": [
        "test_elasticnet_precompute_incorrect_gram",
        "test_overridden_gram_matrix",
    ],
    "It wants X to be overwritten.": ["test_enet_copy_X_False_check_input_False"],
    "It patches the inner Lasso that scikit-learn's LassoCV refits with, and ours has none.": [
        "test_lassoCV_does_not_set_precompute",
    ],
    "It counts a callback for each L-BFGS step. Ours come at the start and the end of a fit.": [
        "test_logistic_regression_callback_support",
    ],
    "It wants n_alphas deprecated, and Riata's first release promises it.": [
        "test_path_function_deprecated_n_alphas",
    ],
}
EXCEPTED = [pattern for patterns in EXCEPTIONS.values() for pattern in patterns]
# It wants an exact fit's gap to be above 0, which turns on how the processor's kernels round.
EITHER_WAY = ["test_multi_task_lasso_and_enet"]


def matches(test, pattern):
    return test.partition("[")[0] == pattern or fnmatchcase(test.replace("[", "("), pattern)


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scikit-learn")
    paths = [str(Path(__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "swap", "--tb=short", "--pyargs", *swap.MODULES],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode in (0, 1), done.stdout + done.stderr
    return json.loads((folder / "outcomes.json").read_text())


def test_all_pass_but_the_exceptions(outcomes):
    unexpected = [
        f"{test}\n{report}"
        for test, (outcome, report) in outcomes.items()
        if outcome == "failed" and not any(matches(test, p) for p in EXCEPTED + EITHER_WAY)
    ]
    assert not unexpected, "\n\n".join(unexpected)
    assert sum(outcome == "passed" for outcome, _ in outcomes.values()) > 700


def test_every_exception_is_still_needed(outcomes):
    failed = [test for test, (outcome, _) in outcomes.items() if outcome == "failed"]
    assert not [p for p in EXCEPTED if not any(matches(test, p) for test in failed)]
