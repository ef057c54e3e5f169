"""The estimators as parts of scikit-learn."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import clone, config_context, linear_model
from sklearn.feature_selection import SelectFromModel
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator
from swap import NAMES

import riata

ESTIMATORS = [
    *(getattr(riata, name)() for name in sorted(NAMES) if name[0].isupper()),
    riata.LogisticRegression(l1_ratio=1, solver="liblinear"),
    riata.ElasticNetCV(alphas=10, cv=3, l1_ratio=[0.5, 1]),
    riata.Regressor(),
    riata.Regressor(family="poisson", penalty="enet", alpha=0.01),
    riata.Classifier(),
    riata.Classifier(alpha=0.01),
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
def test_check_estimator(estimator):
    results = check_estimator(estimator, on_fail=None)
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}
    fewest = 50 if hasattr(estimator, "predict") else 35
    assert sum(r["status"] == "passed" for r in results) > fewest


def test_grid_search_in_worker_processes(tall):
    def search(estimator, n_jobs):
        pipeline = make_pipeline(StandardScaler(), estimator)
        grid = {"elasticnet__alpha": [0.01, 0.1, 1], "elasticnet__l1_ratio": [0.5, 1]}
        return GridSearchCV(pipeline, grid, n_jobs=n_jobs, error_score="raise").fit(*tall)

    riata.Lasso().fit(*tall)  # the workers must start although the core is loaded
    ours, theirs = search(riata.ElasticNet(), 2), search(linear_model.ElasticNet(tol=1e-13), 1)
    assert ours.best_params_ == theirs.best_params_
    assert_allclose(*(s.cv_results_["mean_test_score"] for s in (ours, theirs)), rtol=1e-9)


def test_feature_selection(tall):
    ours, theirs = (SelectFromModel(m.Lasso(0.2)).fit(*tall) for m in (riata, linear_model))
    assert_array_equal(ours.get_support(), theirs.get_support())


@pytest.mark.parametrize("penalty", ["lasso", "mcp", "adaptive"])
def test_feature_selection_keeps_every_non_zero_coefficient(tall, penalty):
    X, y = tall[0], tall[1] + 30 * tall[0][:, 0]
    selector = SelectFromModel(riata.Regressor(penalty=penalty, alpha=0.1)).fit(X, y)
    fitted = selector.estimator_
    assert_array_equal(selector.get_support(), fitted.coef_ != 0)
    assert selector.get_support().sum() > 1
    assert selector.threshold_ == 1e-5
    assert fitted.penalty == penalty
    assert type(clone(fitted).get_params()["penalty"]) is str


def test_feature_selection_cuts_ridge_at_the_mean(tall):
    selector = SelectFromModel(riata.Regressor(penalty="ridge", alpha=0.1)).fit(*tall)
    assert selector.threshold_ == abs(selector.estimator_.coef_).mean()


@pytest.mark.parametrize("routing", [False, True])
@pytest.mark.parametrize("estimator", [riata.Regressor, riata.Classifier])
def test_a_splitter_gets_its_groups(tall, estimator, routing):
    X, y, groups = tall[0], tall[1] > np.median(tall[1]), np.arange(93) % 7
    expected = estimator(n_alphas=5, cv=list(GroupKFold(3).split(X, y, groups))).fit(X, y)
    with config_context(enable_metadata_routing=routing):
        fitted = estimator(n_alphas=5, cv=GroupKFold(3)).fit(X, y, groups=groups)
        with pytest.raises(TypeError, match="groups"):
            estimator().fit(X, y, groups=groups)
    assert_array_equal(fitted.model_.cv.fold_scores, expected.model_.cv.fold_scores)


@pytest.mark.parametrize("inner", [None, GroupKFold(2)])
@pytest.mark.parametrize("estimator", [riata.Regressor, riata.Classifier])
def test_a_search_routes_offsets_and_groups(tall, estimator, inner):
    X, y, groups = tall[0], tall[1] > np.median(tall[1]), np.arange(93) % 7
    offset, expected = np.linspace(-3, 3, 93), []
    estimator = estimator(alpha=[0.1, 0.01], cv=inner)
    for train, test in GroupKFold(3).split(X, y, groups):
        own = {"groups": groups[train]} if inner else {}
        fitted = clone(estimator).fit(X[train], y[train], offset=offset[train], **own)
        expected.append(fitted.score(X[test], y[test], offset=offset[test]))
    with config_context(enable_metadata_routing=True):
        search = GridSearchCV(make_pipeline(estimator), {}, cv=GroupKFold(3), error_score="raise")
        search.fit(X, y, offset=offset, groups=groups)
    assert search.best_score_ == pytest.approx(np.mean(expected), rel=1e-12)


def test_a_search_that_drops_the_offset_says_how_to_pass_it(tall):
    search = GridSearchCV(riata.Regressor(), {"alpha": [0.1]}, error_score="raise")
    with pytest.raises(ValueError, match="enable_metadata_routing"):
        search.fit(*tall, offset=tall[0][:, 0])


def test_a_pickle_keeps_the_whole_path(tall):
    fitted = riata.LassoCV().fit(*tall)
    restored = pickle.loads(pickle.dumps(fitted))
    assert_array_equal(
        restored.model_.predict(tall[0], "1se"), fitted.model_.predict(tall[0], "1se")
    )
