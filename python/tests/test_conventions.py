"""The estimators as parts of scikit-learn."""

import pickle

import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model
from sklearn.feature_selection import SelectFromModel
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import riata

ESTIMATORS = [
    riata.Lasso(),
    riata.ElasticNet(),
    riata.LassoCV(alphas=10, cv=3),
    riata.ElasticNetCV(alphas=10, cv=3, l1_ratio=[0.5, 1]),
    riata.Regressor(n_alphas=10, cv=3),
    riata.Regressor(family="poisson", penalty="enet", alpha=0.01),
    # Two fits within the default tolerance can differ by more than the checks of weights allow.
    riata.Classifier(alpha=0.01, tol=1e-12),
    riata.Classifier(n_alphas=10, cv=3, tol=1e-12),
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
def test_check_estimator(estimator):
    results = check_estimator(estimator, on_fail=None)
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}
    assert sum(r["status"] == "passed" for r in results) > 50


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


def test_a_pickle_keeps_the_whole_path(tall):
    fitted = riata.LassoCV().fit(*tall)
    restored = pickle.loads(pickle.dumps(fitted))
    assert_array_equal(
        restored.model_.predict(tall[0], "1se"), fitted.model_.predict(tall[0], "1se")
    )
