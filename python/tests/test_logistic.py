"""The logistic drop-ins against scikit-learn, solved to the limit of its accuracy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn import linear_model
from sklearn.callback.tests._utils import RecordingCallback
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_selection import SelectFromModel
from sklearn.model_selection import ShuffleSplit

import riata

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:Inconsistent values")

TIGHT = {"tol": 1e-10, "max_iter": 100_000, "random_state": 0}


def labelled(tall, classes):
    cuts = [3] if classes == 2 else [1, 4]
    return tall[0] - tall[0].mean(axis=0), np.array(list("abc"))[np.digitize(tall[1], cuts)]


def assert_alike(ours, theirs):
    for name, expected in vars(theirs).items():
        if name.endswith("_") and name != "model_":
            assert_same(getattr(ours, name), expected, name)


def assert_same(actual, expected, name):
    assert isinstance(actual, type(expected)), name
    if isinstance(expected, dict):
        assert list(actual) == list(expected), name
        actual, expected = list(actual.values()), list(expected.values())
    actual, expected = np.asarray(actual), np.asarray(expected)
    assert (actual.shape, actual.dtype.kind) == (expected.shape, expected.dtype.kind), name
    if expected.dtype.kind == "f":
        assert_allclose(actual, expected, atol=2e-5, equal_nan=False, err_msg=name)
    elif name != "n_iter_":
        assert actual.tolist() == expected.tolist(), name


@pytest.mark.parametrize(
    ("classes", "arguments"),
    [
        (2, {"solver": "newton-cholesky", "class_weight": "balanced"}),
        (3, {"solver": "newton-cg", "class_weight": {"a": 2, "c": 0.5}}),
        (2, {"solver": "saga", "l1_ratio": 1, "fit_intercept": False}),
        (3, {"solver": "saga", "l1_ratio": 0.5}),
        (3, {"solver": "saga", "penalty": "l1"}),
        (2, {"solver": "liblinear", "penalty": "l1", "intercept_scaling": 3}),
        (2, {"solver": "liblinear", "class_weight": "balanced"}),
        (2, {"solver": "liblinear", "fit_intercept": False}),
    ],
    ids=str,
)
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_fits_are_the_same(tall, classes, arguments, form):
    (X, y), weights = labelled(tall, classes), np.linspace(0, 2, 93)
    ours = riata.LogisticRegression(C=0.3, **arguments).fit(form(X), y, weights)
    theirs = linear_model.LogisticRegression(C=0.3, **arguments, **TIGHT).fit(X, y, weights)
    assert_alike(ours, theirs)
    assert_allclose(ours.model_.predict(X, kind="link"), theirs.decision_function(X), atol=1e-4)


@pytest.mark.parametrize("legacy", [True, False])
@pytest.mark.parametrize(
    ("classes", "arguments"),
    [
        (2, {"solver": "newton-cholesky", "class_weight": "balanced"}),
        (3, {"solver": "newton-cg", "l1_ratios": [0], "refit": False}),
        (2, {"solver": "saga", "l1_ratios": [0.3, 1], "fit_intercept": False}),
        (3, {"solver": "saga", "l1_ratios": np.array([0.2, 0.6]), "refit": False}),
        (2, {"solver": "liblinear", "penalty": "l1", "cv": ShuffleSplit(2, random_state=0)}),
    ],
    ids=str,
)
def test_cross_validation_is_the_same(tall, classes, arguments, legacy):
    (X, y), weights = labelled(tall, classes), np.linspace(0.5, 2, 93)
    shared = {"Cs": np.array([0.3, 0.05, 0.1]), "cv": 3, "scoring": "neg_log_loss"}
    arguments = shared | arguments | {"use_legacy_attributes": legacy}
    ours = riata.LogisticRegressionCV(**arguments).fit(X, y, weights)
    assert_alike(ours, linear_model.LogisticRegressionCV(**arguments, **TIGHT).fit(X, y, weights))


def test_the_default_solver_takes_l1_and_selects(tall):
    X, y = labelled(tall, 2)
    selector = SelectFromModel(riata.LogisticRegression(C=0.1, l1_ratio=1)).fit(X, y)
    theirs = linear_model.LogisticRegression(C=0.1, l1_ratio=1, solver="saga", **TIGHT).fit(X, y)
    assert_alike(selector.estimator_, theirs)
    assert list(selector.get_support()) == list(theirs.coef_[0] != 0)


def test_one_weight_for_all_multiplies_c(tall):
    X, y = labelled(tall, 2)
    assert_alike(riata.LogisticRegression().fit(X, y, 3), riata.LogisticRegression(C=3).fit(X, y))


@pytest.mark.parametrize("solver", ["lbfgs", "liblinear"])
def test_a_warm_start_goes_on_from_a_short_fit(tall, solver):
    X, y = labelled(tall, 2)
    model = riata.LogisticRegression(solver=solver, warm_start=True, max_iter=2)
    with pytest.warns(ConvergenceWarning):
        assert model.fit(X, y).n_iter_ == [2]
    cold = riata.LogisticRegression(solver=solver).fit(X, y)
    assert_alike(model.set_params(max_iter=100).fit(X, y), cold)
    assert model.sparsify().fit(X, y).n_iter_ < cold.n_iter_ / 2


def test_callbacks_see_the_start_and_the_end(tall):
    seen = RecordingCallback()
    riata.LogisticRegression().set_callbacks(seen).fit(*labelled(tall, 2))
    hooks = "setup", "on_fit_task_begin", "on_fit_task_end", "teardown"
    assert [seen.count_hooks(hook) for hook in hooks] == [1] * 4
