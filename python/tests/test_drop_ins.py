"""The drop-ins against scikit-learn, solved to the limit of its accuracy."""

import inspect

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn import linear_model
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GroupKFold, KFold, RepeatedKFold, ShuffleSplit, TimeSeriesSplit

import riata

TIGHT = {"tol": 1e-13, "max_iter": 1_000_000}
ESTIMATORS = ["Lasso", "ElasticNet", "LassoCV", "ElasticNetCV"]
MULTI_TASK = [f"MultiTask{name}" for name in ESTIMATORS]


def both(name, X, y, fit=None, **arguments):
    """Fit ours at its default tolerance, and theirs at a tight one."""
    ours = getattr(riata, name)(**arguments).fit(X, y, **fit or {})
    return ours, getattr(linear_model, name)(**arguments, **TIGHT).fit(X, y, **fit or {})


def assert_alike(ours, theirs, tolerance=1e-8):
    for name, expected in vars(theirs).items():
        if not name.endswith("_"):
            continue
        actual = getattr(ours, name)
        assert np.shape(actual) == np.shape(expected), name
        if name == "feature_names_in_":
            assert list(actual) == list(expected)
        elif name != "n_iter_":
            assert_allclose(actual, expected, rtol=tolerance, atol=tolerance, err_msg=name)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_arguments_and_defaults_are_the_same(name):
    def described(module):
        found = inspect.signature(getattr(module, name)).parameters.values()
        return {p.name: (p.kind, p.default) for p in found}

    assert described(riata) == described(linear_model)


@pytest.mark.parametrize("name", ["lasso_path", "enet_path"])
def test_path_functions_take_the_same_arguments(name):
    ours, theirs = (inspect.signature(getattr(m, name)).parameters for m in (riata, linear_model))
    assert list(ours) == list(theirs)


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("arguments", [{}, {"positive": True}, {"fit_intercept": False}], ids=str)
def test_fits_are_the_same(shaped, name, weighted, arguments):
    X, y = shaped
    weights = np.random.default_rng(1).uniform(0, 3, len(y)) if weighted else None
    size = {"alphas": 12, "eps": 0.02, "cv": 4} if name.endswith("CV") else {"alpha": 0.1}
    ours, theirs = both(name, X, y, {"sample_weight": weights}, **size, **arguments)
    assert_alike(ours, theirs)
    assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-7)


@pytest.mark.parametrize("name", MULTI_TASK)
@pytest.mark.parametrize("targets", [1, 3])
@pytest.mark.parametrize("fit_intercept", [True, False])
def test_multi_task_fits_are_the_same(shaped, name, targets, fit_intercept):
    X, y = shaped
    Y = np.column_stack([y, X[:, 7] - y, X[::-1, 5]])[:, :targets]
    cv = 3 if fit_intercept else ShuffleSplit(2, random_state=0)
    size = {"alphas": 6, "eps": 0.05, "cv": cv} if name.endswith("CV") else {"alpha": 0.3}
    ours, theirs = (
        getattr(module, name)(fit_intercept=fit_intercept, **size, **TIGHT).fit(X, Y, X[:, 0] ** 2)
        for module in (riata, linear_model)
    )
    assert_alike(ours, theirs, 1e-5)
    assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-5, strict=True)


def test_default_cross_validation_on_a_frame(tall):
    X, y = tall
    assert_alike(*both("LassoCV", pd.DataFrame(X, columns=list("abcdefgh")), pd.Series(y)))


@pytest.mark.parametrize(
    "form",
    [
        np.asfortranarray,
        lambda X: np.repeat(X, 2, 1)[:, ::2],
        np.ndarray.tolist,
        sparse.csr_array,
        sparse.csc_matrix,
        sparse.coo_array,
    ],
)
def test_every_form_of_matrix(tall, form):
    X, y = tall
    X = np.where(X > 0, X, 0)
    theirs = linear_model.LassoCV(alphas=10, **TIGHT).fit(X, y)
    assert_alike(riata.LassoCV(alphas=10).fit(form(X), y), theirs)


@pytest.mark.parametrize(
    "cv",
    [
        KFold(4, shuffle=True, random_state=0),
        ShuffleSplit(3, test_size=0.2, train_size=0.6, random_state=0),
        TimeSeriesSplit(3),
        RepeatedKFold(n_splits=2, n_repeats=2, random_state=0),
        [(np.arange(60), np.arange(60, 93))],
        [(np.arange(80) // 2, np.arange(30, 93)), (np.arange(93) > 20, np.arange(93) <= 20)],
    ],
    ids=["shuffled", "sampled", "in time", "repeated", "one split", "repeats and masks"],
)
def test_splitters(tall, cv):
    weights = {"sample_weight": np.linspace(0.5, 2, 93)}
    assert_alike(*both("ElasticNetCV", *tall, weights, cv=cv, alphas=10, l1_ratio=[0.3, 1]))


def test_folds_count_equally_whatever_their_size(tall):
    X, y = tall
    rows = np.arange(len(y))
    cv = [(rows[3:], rows[:3]), (np.r_[:3, 50:93], rows[3:50]), (rows[:50], rows[50:])]
    ours, theirs = both("LassoCV", X, y, cv=cv)
    assert_alike(ours, theirs)
    by_size = riata.Regressor(cv=cv, standardize=False).fit(X, y)
    assert not np.isclose(by_size.alpha_, ours.alpha_)


def test_groups_are_routed_to_the_splitter(tall):
    groups = {"groups": np.arange(93) % 7}
    with sklearn.config_context(enable_metadata_routing=True):
        assert_alike(*both("LassoCV", *tall, groups, cv=GroupKFold(3), alphas=10))
    with pytest.raises(ValueError, match="enable_metadata_routing"):
        riata.LassoCV().fit(*tall, **groups)


@pytest.mark.parametrize(
    "arguments",
    [
        {"l1_ratio": [0.0001, 0.5, 1], "alphas": 8},
        {"l1_ratio": [0.2, 0.9], "alphas": [0.01, 1, 0.1, 0.1]},
        {"l1_ratio": 0, "alphas": [0.1, 1]},
        {"alphas": 1},
        {"alphas": 2, "eps": 1},
        {"alphas": [0.3]},
    ],
    ids=str,
)
def test_grids(tall, arguments):
    assert_alike(*both("ElasticNetCV", *tall, **arguments))


def test_grid_when_no_column_can_enter(tall):
    ours, theirs = both("LassoCV", tall[0], np.full(93, 2.0), alphas=5)
    assert_alike(ours, theirs)
    assert_allclose(ours.alphas_, theirs.alphas_, rtol=1e-12)


@pytest.mark.parametrize("targets", [1, 3])
@pytest.mark.parametrize("fit_intercept", [True, False])
def test_targets_are_fitted_independently(tall, targets, fit_intercept):
    X, y = tall
    Y = np.column_stack([y, X[:, 7] - y, X[:, 5]])[:, :targets]
    ours, theirs = both("Lasso", X, Y, alpha=0.2, fit_intercept=fit_intercept)
    assert_alike(ours, theirs)
    assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-7)
    assert_allclose(ours.sparse_coef_.toarray(), theirs.sparse_coef_.toarray(), atol=1e-8)


def test_float32_stays_float32(tall):
    X, y = (values.astype(np.float32) for values in tall)
    ours, theirs = riata.Lasso(0.1).fit(X, y), linear_model.Lasso(0.1, tol=1e-7).fit(X, y)
    assert ours.coef_.dtype == ours.intercept_.dtype == ours.predict(X).dtype == np.float32
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-4)


def test_warm_start_saves_work_and_keeps_the_answer(shaped):
    model = riata.Lasso(0.01, warm_start=True).fit(*shaped)
    cold, steps = model.coef_, model.n_iter_
    assert model.fit(*shaped).n_iter_ < steps
    assert_allclose(model.coef_, cold, atol=1e-9)
    assert_allclose(
        model.set_params(alpha=0.5).fit(*shaped).coef_,
        riata.Lasso(0.5).fit(*shaped).coef_,
        atol=1e-9,
    )


def test_a_loose_tol_and_solver_knobs_change_nothing(shaped):
    X, y = shaped
    knobs = {"tol": 0.1, "precompute": X.T @ X, "copy_X": False, "selection": "random"}
    before = X.copy()
    assert (riata.Lasso(0.05, **knobs).fit(X, y).coef_ == riata.Lasso(0.05).fit(X, y).coef_).all()
    assert (before == X).all()


@pytest.mark.parametrize("tol", [0, 1e-12])
def test_a_tight_tol_is_met(shaped, tol):
    assert riata.LassoCV(tol=tol).fit(*shaped).dual_gap_ < 1e-11


def test_a_short_fit_warns_and_its_gap_bounds_its_error(shaped):
    X, y = shaped

    def objective(model):
        return np.mean((y - model.predict(X)) ** 2) / 2 + 0.01 * np.abs(model.coef_).sum()

    with pytest.warns(ConvergenceWarning, match="duality gap"):
        short = riata.Lasso(0.01, max_iter=1).fit(X, y)
    assert 0 < objective(short) - objective(riata.Lasso(0.01).fit(X, y)) <= short.dual_gap_
    for cv in (3, ShuffleSplit(2, random_state=0)):
        with pytest.warns(ConvergenceWarning):
            riata.LassoCV(max_iter=1, alphas=3, cv=cv).fit(X, y)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("lasso_path", {"eps": 0.05}),
        ("lasso_path", {"alphas": 7, "eps": 0.05, "positive": True}),
        ("lasso_path", {"alphas": [0.1, 2, 0.5]}),
        ("enet_path", {"alphas": 7, "eps": 0.05, "l1_ratio": 0.3}),
    ],
    ids=str,
)
def test_paths(shaped, name, arguments):
    ours = getattr(riata, name)(*shaped, **arguments)
    theirs = getattr(linear_model, name)(*shaped, **arguments, **TIGHT)
    for actual, expected in zip(ours, theirs, strict=True):
        assert_allclose(actual, expected, rtol=1e-8, atol=1e-8, strict=True)


@pytest.mark.parametrize("targets", [1, 2])
def test_a_path_of_several_targets_is_multi_task(tall, targets):
    X, y = tall
    Y = np.column_stack([y, X[:, 7] - y])[:, :targets]
    arguments = {"alphas": 6, "coef_init": np.ones((targets, 8)), "return_n_iter": True, **TIGHT}
    ours, theirs = riata.lasso_path(X, Y, **arguments), linear_model.lasso_path(X, Y, **arguments)
    for actual, expected in zip(ours[:3], theirs[:3], strict=True):
        assert_allclose(actual, expected, rtol=1e-8, atol=1e-8, strict=True)
    assert len(ours[3]) == 6


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (riata.Lasso(-1), "alpha"),
        (riata.ElasticNet(l1_ratio=2), "l1_ratio"),
        (riata.ElasticNetCV(l1_ratio=[0.5, 2]), "l1_ratio: 2 is not from 0 to 1"),
        (riata.ElasticNetCV(l1_ratio=0), "not supported for l1_ratio=0"),
        (riata.LassoCV(alphas=[1, -1]), r"alphas\[1\] == -1"),
        (riata.LassoCV(alphas=[]), "alphas must be"),
        (riata.LassoCV(eps=0), "eps"),
        (riata.LassoCV(cv=[]), "no splits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments_are_named(tall, estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator.fit(*tall)


def test_a_warning_points_to_the_callers_line(tall):
    with pytest.warns(ConvergenceWarning) as warned:
        riata.lasso_path(*tall, max_iter=1)
    assert warned[0].filename == __file__
