"""GraphicalLasso and GraphicalLassoCV, against scikit-learn's and the duality gap."""

import inspect

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn import config_context, covariance
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GroupKFold
from sklearn.utils.estimator_checks import check_estimator

import riata

TIGHT = {"tol": 1e-11, "enet_tol": 1e-13, "max_iter": 5000}


@pytest.fixture
def x():
    noise = np.random.default_rng(0).normal(size=(60, 7))
    return (noise + 0.6 * np.roll(noise, 1, axis=1)) * np.linspace(1, 2, 7) + 0.3


def gap(s, precision, bounds):
    """The objective less the dual's value at the clipped inverse."""
    bounds = np.where(np.eye(len(s), dtype=bool), 0, bounds)
    dual = s + np.clip(np.linalg.inv(precision) - s, -bounds, bounds)
    log_dets = sum(2 * np.log(np.diag(np.linalg.cholesky(m))).sum() for m in (precision, dual))
    penalty = (np.where(precision == 0, 0, bounds) * abs(precision)).sum()
    return (s * precision).sum() + penalty - log_dets - len(s)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["GraphicalLasso", "GraphicalLassoCV"])
def test_conventions(name):
    ours, theirs = (inspect.signature(getattr(m, name)).parameters for m in (riata, covariance))
    assert set(ours) - set(theirs) == {"penalty_factors"}
    for argument in theirs.values():
        assert (ours[argument.name].kind, ours[argument.name].default) == (
            argument.kind,
            argument.default,
        )
    quick = {"n_refinements": 2, "cv": 3} if name.endswith("CV") else {}
    results = check_estimator(getattr(riata, name)(**quick), on_fail=None)
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}
    assert sum(r["status"] == "passed" for r in results) > 30


@pytest.mark.parametrize(
    "arguments", [{}, {"alpha": 0}, {"assume_centered": True}, {"covariance": "precomputed"}]
)
def test_a_fit_is_scikit_learns(x, arguments):
    data = np.cov(x.T) if "covariance" in arguments else x
    arguments = {"alpha": 0.2, **TIGHT, **arguments}
    ours, theirs = (m.GraphicalLasso(**arguments).fit(data) for m in (riata, covariance))
    assert set(vars(theirs)) <= set(dir(ours))
    for name in ("precision_", "covariance_", "location_"):
        assert_allclose(getattr(ours, name), getattr(theirs, name), atol=1e-8)
    assert_allclose(ours.score(x), theirs.score(x), rtol=1e-9)
    assert_allclose(ours.mahalanobis(x), theirs.mahalanobis(x), rtol=1e-7)
    if arguments["alpha"]:
        assert_allclose(ours.costs_[-1], theirs.costs_[-1], atol=1e-8)


@pytest.mark.parametrize(
    "arguments", [{"n_refinements": 3}, {"alphas": [0.05, 0.8, 0.2], "assume_centered": True}]
)
def test_cross_validation_is_scikit_learns(x, arguments):
    ours = riata.GraphicalLassoCV(cv=3, n_jobs=2, **TIGHT, **arguments).fit(x)
    theirs = covariance.GraphicalLassoCV(cv=3, **TIGHT, **arguments).fit(x)
    assert set(vars(theirs)) <= set(dir(ours))
    assert list(ours.cv_results_) == list(theirs.cv_results_)
    for key, values in theirs.cv_results_.items():
        assert_allclose(ours.cv_results_[key], values, rtol=1e-7)
    assert_allclose(ours.alpha_, theirs.alpha_, rtol=1e-12)
    assert_allclose(ours.precision_, theirs.precision_, atol=1e-8)


def test_a_splitter_gets_its_groups(x):
    groups = np.arange(len(x)) % 5
    expected = riata.GraphicalLassoCV(cv=list(GroupKFold(3).split(x, None, groups))).fit(x)
    with config_context(enable_metadata_routing=True):
        fitted = riata.GraphicalLassoCV(cv=GroupKFold(3)).fit(x, groups=groups)
    assert fitted.alpha_ == expected.alpha_


def test_an_ill_conditioned_problem_is_certified():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(10, 40)).cumsum(axis=1)
    x[:, 1] = x[:, 0]
    fitted = riata.GraphicalLasso(0.05).fit(x)
    assert gap(np.cov(x.T, bias=True), fitted.precision_, 0.05) <= 40e-7
    assert fitted.costs_[-1][1] <= 40e-7


def test_penalty_factors(x):
    factors = np.ones((7, 7))
    factors[0, 3] = factors[3, 0] = 0
    factors[1, 2] = factors[2, 1] = np.inf
    precision = riata.GraphicalLasso(0.3, penalty_factors=factors).fit(x).precision_
    assert precision[0, 3] != 0 == precision[1, 2]
    assert gap(np.cov(x.T, bias=True), precision, 0.3 * factors) <= 7e-7
    with pytest.raises(ValueError, match="symmetric 7 by 7"):
        riata.GraphicalLasso(penalty_factors=np.triu(factors)).fit(x)


def test_trouble_is_named(x):
    with pytest.warns(ConvergenceWarning, match="duality gap"):
        riata.GraphicalLasso(max_iter=1).fit(x)
    frame = pd.DataFrame(x, columns=list("abcdefg"))
    with pytest.warns(UserWarning, match='column "c" is constant'):
        riata.GraphicalLasso().fit(frame.assign(c=1.0))
    with pytest.raises(ValueError, match=r'column "g" is a linear function.*larger alpha'):
        riata.GraphicalLasso(0).fit(frame.assign(g=frame.a - frame.b))
