"""Regressor and Classifier. The Go tests judge the solver; these check that arguments reach it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special
from sklearn import linear_model
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.model_selection import KFold, cross_val_score

import riata

RAW = {"standardize": False, "tol": 1e-11}


def test_standardizing_is_the_default(tall):
    X, y = tall
    theirs = linear_model.Lasso(0.1, tol=1e-13).fit(X / X.std(0), y)
    ours = riata.Regressor(alpha=0.1).fit(X, y)
    assert_allclose(ours.coef_ * X.std(0), theirs.coef_, atol=1e-9)
    assert_allclose(ours.predict(X), theirs.predict(X / X.std(0)))
    assert ours.model_.cv is None


def test_path_gaps_and_one_standard_error(tall):
    X, y = tall
    fitted = riata.Regressor(select="1se", cv=KFold(3), n_alphas=20, **RAW).fit(X, y)
    model, theirs = fitted.model_, linear_model.LassoCV(alphas=20, cv=3, tol=1e-13).fit(X, y)
    mean, se = theirs.mse_path_.mean(1), theirs.mse_path_.std(1, ddof=1) / np.sqrt(3)
    assert_allclose([model.cv.mean, model.cv.se], [mean, se], rtol=1e-8)
    within = np.flatnonzero(mean <= mean.min() + se[mean.argmin()])[0]
    assert model.selected == model.cv.one_se == within < model.cv.min
    assert fitted.alpha_ == pytest.approx(theirs.alphas_[within])
    assert_allclose(model.coef("min"), theirs.coef_, atol=1e-9)
    assert_array_equal(model.coef_path()[:, within], fitted.coef_)
    assert model.converged.all() and model.gaps.max() <= 1e-11
    drop_in = riata.LassoCV(alphas=20, cv=3).fit(X, y).model_.cv
    assert_allclose(drop_in.se, se, rtol=1e-8)
    assert drop_in.one_se == within


@pytest.mark.parametrize("solver", ["cd", "fista", "admm", "lars"])
def test_classic_solvers(tall, solver):
    ours = riata.Regressor(alpha=0.1, solver=solver, **RAW).fit(*tall)
    assert_allclose(ours.coef_, linear_model.Lasso(0.1, tol=1e-13).fit(*tall).coef_, atol=1e-5)


def test_ridge_by_leave_one_out(tall):
    alphas = np.array([3, 0.3, 0.03, 0.003])
    ours = riata.Regressor(penalty="ridge", alpha=alphas * 93, scaling="half-rss", cv="loo", **RAW)
    theirs = linear_model.RidgeCV(alphas * 93).fit(*tall)
    assert ours.fit(*tall).alpha_ == theirs.alpha_
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-9)


def test_several_targets_share_features(tall):
    X, y = tall
    Y = np.column_stack([y, X[:, 7] - y])
    ours, theirs = (
        riata.Regressor(alpha=0.3, **RAW).fit(X, Y),
        linear_model.MultiTaskLasso(0.3, tol=1e-13).fit(X, Y),
    )
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-7)
    assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-6)


def test_limits_may_be_infinite(tall):
    lower, upper = [-np.inf, -0.5] + [0] * 6, [1] + [np.inf] * 7
    ours = riata.Regressor(alpha=0, lower=lower, upper=upper, fit_intercept=False).fit(*tall)
    assert_allclose(ours.coef_, optimize.lsq_linear(*tall, (lower, upper), "bvls").x, atol=1e-8)


def test_bound_factors_groups_and_relax(tall):
    X, y = tall

    def coef(**arguments):
        return riata.Regressor(**arguments, **RAW).fit(X, y).coef_

    assert np.abs(coef(bound=2)).sum() == pytest.approx(2)
    assert np.flatnonzero(coef(alpha=100, penalty_factors=[1] * 7 + [0])).tolist() == [7]
    grouped = coef(alpha=1, penalty="group", groups=list("aabbccda")) != 0
    assert grouped[[0, 1, 7]].all() and not grouped.all()
    used = coef(alpha=1) != 0
    least_squares = linear_model.LinearRegression().fit(X[:, used], y).coef_
    assert_allclose(coef(alpha=1, relax=1)[used], least_squares)


@pytest.mark.filterwarnings("ignore:the score is still improving")
def test_lists_are_tuned_and_criteria_choose(tall):
    tuned = riata.Regressor(penalty="enet", l1_ratio=[0.01, 0.9], relax=[0, 1], cv=3).fit(*tall)
    each = {
        (ratio, relax): riata.Regressor(penalty="enet", l1_ratio=ratio, relax=relax, cv=3)
        .fit(*tall)
        .model_.cv.mean.min()
        for ratio in (0.01, 0.9)
        for relax in (0, 1)
    }
    assert (tuned.model_.l1_ratio, tuned.model_.relax) == min(each, key=each.get)
    model = (
        riata.Regressor(penalty="mcp", gamma=4, alpha=[1, 0.2, 0.001], select="bic")
        .fit(*tall)
        .model_
    )
    assert (model.gamma, model.selected) == (4, model.criterion.argmin())


def test_gamma_matches_scikit_learn(tall):
    X, _ = tall
    y = np.random.default_rng(0).gamma(2, np.exp(0.3 * X[:, 0]))
    ours = riata.Regressor(family="gamma", alpha=0).fit(X, y)
    theirs = linear_model.GammaRegressor(alpha=0, solver="newton-cholesky", tol=1e-12).fit(X, y)
    np.testing.assert_allclose(ours.predict(X), theirs.predict(X), rtol=1e-6)


def test_poisson_with_an_offset(tall):
    X, random = tall[0], np.random.default_rng(0)
    exposure = random.uniform(1, 5, len(X))
    counts = random.poisson(exposure * np.exp(0.3 * X[:, 0]))
    ours = riata.Regressor(family="poisson", alpha=0).fit(X, counts, offset=np.log(exposure))
    theirs = linear_model.PoissonRegressor(alpha=0, solver="newton-cholesky", tol=1e-12)
    theirs.fit(X, counts / exposure, sample_weight=exposure)
    assert_allclose(ours.predict(X, np.log(exposure)), theirs.predict(X) * exposure, rtol=1e-7)
    with pytest.raises(ValueError, match="fitted with an offset"):
        ours.predict(X)


def test_cox(tall):
    X, random = tall[0][:, :2], np.random.default_rng(0)
    time, event = random.exponential(np.exp(-X[:, 0])), random.random(len(X)) < 0.7

    def loss(coef):
        risk = X @ coef
        return sum(
            special.logsumexp(risk[time >= time[i]]) - risk[i] for i in np.flatnonzero(event)
        )

    y = np.column_stack([time, event])
    ours = riata.Regressor(family="cox", alpha=0).fit(X, y)
    assert_allclose(ours.coef_, optimize.minimize(loss, [0, 0]).x, atol=1e-5)
    hazard, comparable = ours.predict(X), event[:, None] & (time[:, None] < time)
    assert ours.score(X, y) == pytest.approx((hazard[:, None] > hazard)[comparable].mean())
    assert cross_val_score(ours, X, y, cv=2).min() > 0.6
    with pytest.raises(ValueError, match="two columns"):
        ours.fit(X, time)


@pytest.mark.parametrize("labels", [["no", "yes"], [30, 10, 20]])
def test_classifier(tall, labels):
    X, y = tall
    y = np.array(labels)[y.argsort().argsort() * len(labels) // len(y)]
    ours = riata.Classifier(penalty="ridge", alpha=0.1, standardize=False, tol=1e-13).fit(X, y)
    theirs = linear_model.LogisticRegression(
        C=1 / (0.1 * len(y)), solver="newton-cg", tol=1e-12
    ).fit(X, y)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-6, strict=True)
    assert_allclose(ours.predict_proba(X), theirs.predict_proba(X), atol=1e-6)
    assert_array_equal(ours.predict(X), theirs.predict(X))


def test_the_seed_picks_the_folds(tall):
    a, b, c = (riata.Regressor(random_state=seed).fit(*tall).model_.cv.mean for seed in (1, 1, 2))
    assert (a == b).all() and (a != c).any()


@pytest.mark.filterwarnings("ignore:the score is still improving")
def test_notes_and_shortfalls_are_warnings(tall):
    with pytest.warns(UserWarning, match="at alpha .* more than max_features"):
        riata.Regressor(max_features=2).fit(*tall)
    with pytest.warns(ConvergenceWarning):
        short = riata.Regressor(alpha=0.01, max_iter=1).fit(*tall)
    assert short.gap_ > 1e-7
    with pytest.warns(ConvergenceWarning):
        short.model_.predict(tall[0])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"penalty": "lazo"}, 'penalty: "lazo" is not one of'),
        ({"l1_ratio": 0.5}, "l1_ratio: the lasso penalty does not take it"),
        ({"family": "binomial"}, "use Classifier"),
        ({"n_alphas": 2.5}, "n_alphas: expected int"),
        ({"tol": 0}, "tol must be positive"),
        ({"alpha": np.nan}, "alpha: NaN is not"),
        ({"lower": [0, 0]}, "lower: there are 2 limits for 8 columns"),
        ({"cv": [([0, 1], np.arange(0))]}, "cv: fold 0 needs rows"),
        ({"cv": 1}, "cv: cross-validation needs at least 2 folds"),
    ],
    ids=str,
)
def test_bad_arguments_are_named(tall, arguments, message):
    with pytest.raises(ValueError, match=message):
        riata.Regressor(**arguments).fit(*tall)


def test_an_unfitted_estimator_says_so():
    with pytest.raises(NotFittedError):
        riata.Regressor().report()
