"""Stability selection, intervals and multiple splitting."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

import riata


@pytest.fixture(scope="module")
def planted():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(150, 200))
    return X, 2 * X[:, 3] - 2 * X[:, 7] + rng.normal(size=150)


@pytest.mark.filterwarnings("ignore")
def test_the_selector_passes_check_estimator():
    results = check_estimator(riata.StabilitySelection(n_splits=5), on_fail=None)
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}
    assert sum(r["status"] == "passed" for r in results) > 45


def test_the_selector_in_a_pipeline_keeps_names_and_unpenalized_features(planted):
    X = pd.DataFrame(planted[0]).add_prefix("g")
    selector = riata.StabilitySelection(penalty_factors=np.arange(200) > 0)
    with pytest.warns(UserWarning, match="not judged"):
        pipeline = make_pipeline(selector, LinearRegression()).fit(X, planted[1])
    assert list(pipeline[:-1].get_feature_names_out()) == ["g0", "g3", "g7"]
    assert "g3 and g7" in pickle.loads(pickle.dumps(selector)).inference_.report().html


@pytest.mark.parametrize("method", ["stability", "debiased", "split"])
def test_each_method_finds_the_effects_on_labels_and_sparse_data(planted, method):
    X, y = planted
    assert_array_equal(riata.infer(sparse.csr_array(X), y, method=method).selected, [3, 7])
    labels = np.where(y + np.random.default_rng(1).logistic(size=150) > 0, "ill", "well")
    fewer = {"max_features": 3} if method == "split" else {}
    found = riata.infer(X, labels, method=method, family="binomial", **fewer)
    assert_array_equal(found.selected, [3, 7])
    assert "noise" in found.promise
    assert "<svg" in found.report().html


def test_classical_equals_a_simple_regression(planted):
    x, y = planted[0][:, 3], planted[1]
    found, expected = riata.infer(x[:, None], y, alpha=0), stats.linregress(x, y)
    assert_allclose(
        [found.estimate[0], found.se[0], found.p[0], found.intercept["se"]],
        [expected.slope, expected.stderr, expected.pvalue, expected.intercept_stderr],
    )
    assert found.frequency is None


def test_a_frame_is_encoded_and_a_first_level_has_no_interval(planted):
    X = pd.DataFrame({"dose": planted[0][:, 3], "site": list("abc") * 50})
    with pytest.warns(UserWarning, match='"site=a" is a combination'):
        table = pd.DataFrame(riata.infer(X, planted[1], method="classical").table())
    assert list(table.feature[table.selected]) == ["dose"]
    assert list(table.feature[table.se.isna()]) == ["site=a"]


def test_clusters_and_refusals(planted):
    assert "clusters" in riata.infer(*planted, fold_by=np.arange(150) // 5).assumption
    with pytest.raises(ValueError, match='adjust: method="stability" has no use for it'):
        riata.infer(*planted, adjust="bh")
    with pytest.raises(ValueError, match="class_weight: such weights"):
        riata.infer(planted[0], planted[1] > 0, family="binomial", class_weight="balanced")
    with pytest.raises(ValueError, match="needs at least 8 rows"):
        riata.infer(planted[0][:5], planted[1][:5])


def test_the_selector_takes_settings_by_the_names_of_columns(tall):
    X = pd.DataFrame(tall[0], columns=list("abcdefgh")).assign(same=1.0)
    factors = pd.Series(1.0, X.columns).mask(X.columns == "g", 0)
    want = riata.StabilitySelection(penalty_factors=factors.to_numpy()).fit(X, tall[1])
    for named in {"g": 0}, factors[::-1]:
        got = riata.StabilitySelection(penalty_factors=named).fit(X, tall[1])
        np.testing.assert_array_equal(got.frequency_, want.frequency_)
        assert "g" in got.get_feature_names_out()
