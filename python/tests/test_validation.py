"""Folds by cluster and by time, repeats, screening and the nested score."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.model_selection import KFold, TimeSeriesSplit, cross_val_score
from sklearn.pipeline import make_pipeline

import riata

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def rows():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(60, 20))
    return X, X[:, 0] - X[:, 1] + rng.normal(size=60)


def errors(estimator, rows, cv):
    return -cross_val_score(estimator, *rows, cv=cv, scoring="neg_mean_squared_error")


def test_folds_in_time_are_scikit_learns(rows):
    X, y = rows
    days = pd.Series(pd.date_range("2024-01-01", periods=60, tz="Europe/Oslo"))
    fit = riata.Regressor(alpha=0.1, cv=4).fit(X[::-1], y[::-1], fold_time=days[::-1])
    want = errors(riata.Regressor(alpha=0.1), rows, TimeSeriesSplit(4))
    assert_allclose(fit.model_.cv.fold_scores[:, 0], want, rtol=1e-6)


def test_screening_is_select_k_best_in_a_pipeline(rows):
    fit = riata.Regressor(alpha=0.05, screen=4, cv=KFold(3)).fit(*rows)
    pipeline = make_pipeline(SelectKBest(f_regression, k=4), riata.Regressor(alpha=0.05))
    assert_allclose(fit.model_.cv.fold_scores[:, 0], errors(pipeline, rows, KFold(3)), rtol=1e-6)


def test_the_nested_score_is_that_of_cross_val_score(rows, tmp_path):
    fit = riata.Regressor(select="bic", cv=KFold(3), nested=True).fit(*rows)
    fit.model_.save(tmp_path / "model.json")
    nested = riata.load(tmp_path / "model.json").nested
    want = errors(riata.Regressor(select="bic"), rows, KFold(3))
    assert_allclose(nested.fold_scores, want, rtol=1e-6)
    assert_allclose(nested.mean, want.mean(), rtol=1e-6)


def test_clusters_are_held_out_whole(rows):
    X, y = rows
    fit = riata.Classifier(alpha=0.1, repeats=2).fit(X, y > 0, fold_by=np.repeat(list("abc"), 20))
    want = riata.Classifier(alpha=0.1, cv=KFold(3)).fit(X, y > 0).model_.cv
    assert fit.model_.cv.fold_scores.shape == (6, 1)
    assert_allclose([fit.model_.cv.mean, fit.model_.cv.se], [want.mean, want.se], rtol=1e-6)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"fold_by": [None, "a"] * 30}, "fold_by has a missing value"),
        ({"fold_by": [np.nan, 1] * 30}, "fold_by has a missing value"),
        ({"fold_by": [1, 2]}, "fold_by: there are 2 labels for 60 rows"),
        ({"fold_time": ["1/2/24"] * 60}, "text has no order"),
        ({"fold_time": pd.to_datetime([None, "2024-01-01"] * 30)}, "fold_time has a missing"),
    ],
)
def test_refusals(rows, given, message):
    with pytest.raises(ValueError, match=message):
        riata.Regressor().fit(*rows, **given)
