"""The families for insurance and for robust fits, exposures and trials, and QuantileRegressor."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn import linear_model
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import mean_pinball_loss
from sklearn.utils.estimator_checks import check_estimator

import riata


@pytest.mark.filterwarnings("ignore")
def test_quantile_regressor_passes_check_estimator():
    results = check_estimator(riata.QuantileRegressor(), on_fail=None)
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}
    assert sum(r["status"] == "passed" for r in results) > 50


def test_quantile_regressor_has_scikit_learns_arguments():
    assert riata.QuantileRegressor().get_params() == linear_model.QuantileRegressor().get_params()


@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array, sparse.coo_array])
@pytest.mark.parametrize("fit_intercept", [True, False])
@pytest.mark.parametrize(("quantile", "alpha"), [(0.5, 0), (0.9, 0.01), (0.23, 0.1), (0.3, 5)])
def test_quantile_regressor_matches_scikit_learn(tall, storage, fit_intercept, quantile, alpha):
    X, y, weights = storage(tall[0]), tall[1], np.linspace(0, 2, len(tall[1])) ** 1.5
    arguments = {"quantile": quantile, "alpha": alpha, "fit_intercept": fit_intercept}
    ours, theirs = (
        m.QuantileRegressor(**arguments).fit(X, y, weights) for m in (riata, linear_model)
    )
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-8)
    assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-7)
    assert 0 <= ours.dual_gap_ < 1e-12


@pytest.mark.parametrize("shape", [(300, 8), (40, 90)])
def test_ties_in_both_x_and_y_leave_the_objective_exact(shape):
    rng = np.random.default_rng(0)
    X = rng.integers(2, size=shape).astype(float)
    y = np.round(X[:, 0] + X[:, 1] + rng.normal(scale=0.5, size=len(X)))
    fits = [m.QuantileRegressor(alpha=0.01).fit(X, y) for m in (riata, linear_model)]
    ours, theirs = (mean_pinball_loss(y, f.predict(X)) + 0.01 * abs(f.coef_).sum() for f in fits)
    assert ours == pytest.approx(theirs, rel=1e-10)


def test_quantile_regressor_refuses_and_warns(tall):
    for name, value in {"quantile": 1, "alpha": -1, "solver": "cd", "solver_options": 3}.items():
        with pytest.raises(ValueError, match=f"{name} must be"):
            riata.QuantileRegressor(**{name: value}).fit(*tall)
    with pytest.warns(ConvergenceWarning):
        riata.QuantileRegressor(alpha=0.01, solver_options={"maxiter": 1}).fit(*tall)


@pytest.fixture
def policies():
    rng = np.random.default_rng(1)
    X, years = rng.normal(size=(1500, 3)), rng.uniform(0.1, 3, 1500)
    return X, rng.poisson(years * np.exp(X[:, 0] / 2) * rng.gamma(2, 1 / 2, 1500)), years


def test_tweedie_ridge_matches_scikit_learn(policies):
    X, y, _ = policies
    theirs = linear_model.TweedieRegressor(power=1.7, alpha=0.1, tol=1e-10).fit(X, y)
    ours = riata.Regressor(
        family="tweedie", power=1.7, penalty="ridge", alpha=0.1, standardize=False
    ).fit(X, y)
    assert_allclose(ours.predict(X), theirs.predict(X), rtol=1e-6)
    assert ours.model_.power == 1.7


def test_an_exposure_multiplies_the_mean_and_is_saved(policies, tmp_path):
    X, y, years = policies
    frame = pd.DataFrame(X, columns=list("abc"))
    fitted = riata.Regressor(family="negbin", alpha=0.01).fit(frame, y, exposure=years)
    logged = riata.Regressor(family="negbin", alpha=0.01).fit(X, y, offset=np.log(years))
    expected = logged.predict(X, np.log(years))
    assert_allclose(fitted.predict(frame, exposure=years), expected, rtol=1e-7)
    assert fitted.score(frame, y, exposure=years) > 0.2
    assert fitted.model_.theta == pytest.approx(2, rel=0.25)
    fitted.save(tmp_path / "m.json")
    loaded = riata.load(tmp_path / "m.json")
    assert_allclose(loaded.predict(frame.assign(exposure=years)), expected, rtol=1e-7)


def test_a_misused_exposure_is_pointed_out(policies):
    X, y, years = policies
    poisson = riata.Regressor(family="poisson", alpha=0.01)
    with pytest.warns(UserWarning, match="give it as exposure in place of offset"):
        poisson.fit(X, y, offset=years)
    with pytest.raises(ValueError, match="exposure, row 2: 0 is not above 0"):
        poisson.fit(X, y, exposure=years * (np.arange(1500) != 2))
    with pytest.raises(ValueError, match="give either"):
        poisson.fit(X, y, offset=years, exposure=years)
    with pytest.raises(ValueError, match="row 0"):
        poisson.fit(X, y, exposure=years).predict(X, exposure=-years)
    with pytest.raises(ValueError, match="only for the poisson"):
        riata.Regressor().fit(X, y, exposure=years)


def test_trials_count_as_single_rows(tall):
    rng = np.random.default_rng(2)
    X, trials = tall[0], rng.integers(0, 6, len(tall[0]))
    successes = rng.binomial(trials, 1 / (1 + np.exp(-X[:, 0])))
    single = np.concatenate([np.arange(n) < k for k, n in zip(successes, trials, strict=True)])
    pooled = riata.Classifier(alpha=0.02).fit(X, successes, trials=trials)
    expanded = riata.Classifier(alpha=0.02).fit(X.repeat(trials, axis=0), single)
    assert_allclose(pooled.predict_proba(X), expanded.predict_proba(X), atol=1e-6)
    with pytest.raises(ValueError, match="more successes than trials"):
        riata.Classifier().fit(X, successes + 1, trials=trials)


@pytest.mark.parametrize(("family", "measure"), [("huber", "huber"), ("quantile", "pinball")])
def test_robust_families_shrug_off_outliers(family, measure):
    rng = np.random.default_rng(3)
    X = rng.normal(size=(400, 10))
    y = X[:, 0] + rng.normal(size=400) + 1e6 * (np.arange(400) % 20 == 0)
    fitted = riata.Regressor(family=family, n_alphas=20, cv=3).fit(X, y)
    assert fitted.model_.cv.measure == measure
    assert_allclose(fitted.coef_, np.eye(10)[0], atol=0.3)
