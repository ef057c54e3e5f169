"""riata.dask against the fits in memory: on worker processes, and for variety on threads."""

import pickle

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn import base, linear_model
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import KFold, PredefinedSplit

import riata
import riata.dask

ROWS, COLUMNS = 1003, 7
# More partitions than one task merges, some empty and one of a single row.
CHUNKS = (0, 300, 1, 0, 57, 145, 100, 20, 30, 50, 75, 225, 0)

_random = np.random.default_rng(0)
X = _random.normal(size=(ROWS, COLUMNS)) + 0.5 * _random.normal(size=(ROWS, 1))
X = X * _random.uniform(0.5, 3, COLUMNS) + np.linspace(4, 5, ROWS)[:, None]
Y = X[:, :3] @ [1, -0.7, 0.3] + 2 + 2 * _random.normal(size=ROWS)
LABELS = np.where(Y > 6, "yes", "no")
WEIGHTS = _random.integers(0, 4, ROWS) / 2
WEIGHTS[301:358] = 0  # a whole partition
NAMES = [f"x{j}" for j in range(COLUMNS)]
FRAME = pd.DataFrame(X, columns=NAMES).assign(y=Y, label=LABELS, weight=WEIGHTS)


def uneven(values):
    return da.from_array(values, chunks=(CHUNKS, *values.shape[1:]))


def assert_same(got, want):
    names = ["coef_", "intercept_", "alpha_", "alphas_", "mse_path_", "l1_ratio_"]
    for name in filter(vars(want).__contains__, names):
        assert_allclose(getattr(got, name), getattr(want, name), rtol=0, atol=1e-9, err_msg=name)
    assert_allclose(got.model_.coef_path(), want.model_.coef_path(), rtol=0, atol=1e-9)


def logistic_pair(l1_ratio=1.0, **shared):
    shared = {"alpha": 0.01, "l1_ratio": l1_ratio, "tol": 1e-12, **shared}
    return riata.dask.LogisticRegression(**shared), riata.Classifier(penalty="enet", **shared)


def test_uneven_and_empty_partitions(client):
    got = riata.dask.LassoCV().fit(uneven(X), uneven(Y))
    assert_same(got, riata.LassoCV().fit(X, Y))
    peer = linear_model.LassoCV(tol=1e-14, max_iter=100_000).fit(X, Y)
    assert_allclose(got.coef_, peer.coef_, rtol=0, atol=1e-9)
    assert_allclose(got.mse_path_, peer.mse_path_, rtol=0, atol=1e-9)


def test_frame_of_unknown_lengths(client):
    frame = dd.from_pandas(FRAME.assign(row=FRAME.index), npartitions=9)
    frame = frame[(frame.x0 > 3) & ((frame.row < 100) | (frame.row > 400))]
    kept = frame.compute()
    options = {"l1_ratio": [0.3, 0.9], "cv": 7, "alphas": 30}
    got = riata.dask.ElasticNetCV(**options).fit(frame[NAMES], frame.y, frame.weight)
    want = riata.ElasticNetCV(**options).fit(kept[NAMES], kept.y, kept.weight)
    assert_same(got, want)
    assert list(got.feature_names_in_) == NAMES
    assert_allclose(got.predict(frame[NAMES]).compute(), want.predict(kept[NAMES]))
    score = got.score(frame[NAMES], frame.y, frame.weight)
    assert score == pytest.approx(want.score(kept[NAMES], kept.y, kept.weight), abs=1e-12)


def test_logistic(client):
    got, want = logistic_pair()
    got.fit(uneven(X), uneven(LABELS), uneven(WEIGHTS))
    assert_same(got, want.fit(X, LABELS, WEIGHTS))
    assert got.gap_ <= 1e-12
    assert 3 <= got.n_iter_ <= 30


def test_only_sums_reach_the_driver():
    received = []

    def recording(graph, keys, **options):
        results = dask.get(graph, keys, **options)
        received.append(len(pickle.dumps(results)))
        return results

    frame = dd.from_pandas(pd.concat([FRAME] * 10, ignore_index=True), npartitions=3)
    with dask.config.set(scheduler=recording):
        riata.dask.LassoCV().fit(frame[NAMES], frame.y).score(frame[NAMES], frame.y)
    assert max(received) < 3000  # bytes; y alone has 80,000


@pytest.mark.parametrize(
    "options",
    [
        {"fit_intercept": False, "cv": KFold(3)},
        {"positive": True},
        {"alphas": [0.5, 0.001, 0.03]},
        {"alphas": [0.1]},
    ],
)
def test_arguments(options):
    got = riata.dask.LassoCV(**options).fit(uneven(X), Y, WEIGHTS)
    assert_same(got, riata.LassoCV(**options).fit(X, Y, WEIGHTS))


def test_layouts():
    want, kept = riata.LassoCV(alphas=10).fit(X, Y), np.ones(ROWS, bool)
    for x, y in [
        (da.from_array(X, chunks=(250, 3)), da.from_array(Y[:, None], chunks=77)),
        (uneven(X)[uneven(kept)], dd.from_pandas(FRAME.y, npartitions=4)),
        (da.from_array(X, chunks=400).map_blocks(sparse.csr_array), FRAME.y),
    ]:
        assert_same(riata.dask.LassoCV(alphas=10).fit(x, y), want)


def test_fold_labels():
    labels = np.arange(ROWS) * 7 % 4
    got = riata.dask.LassoCV(alphas=10).fit(uneven(X), Y, fold_of=uneven(labels))
    assert_same(got, riata.LassoCV(alphas=10, cv=PredefinedSplit(labels)).fit(X, Y))


@pytest.mark.parametrize("options", [{"standardize": False}, {"fit_intercept": False}])
def test_logistic_on_a_frame(options, tmp_path):
    frame = dd.from_pandas(FRAME, npartitions=3)
    got, want = logistic_pair(**options)
    got = pickle.loads(pickle.dumps(base.clone(got).fit(frame[NAMES], frame.label)))
    assert_same(got, want.fit(FRAME[NAMES], LABELS))
    assert_array_equal(got.predict(frame[NAMES]).compute(), want.predict(FRAME[NAMES]))
    assert_allclose(got.predict_proba(frame[NAMES]).compute(), want.predict_proba(FRAME[NAMES]))
    assert got.score(frame[NAMES], frame.label) == want.score(FRAME[NAMES], LABELS)
    got.save(tmp_path / "model.json")
    assert_array_equal(riata.load(tmp_path / "model.json").coef(), got.coef_[0])


@pytest.mark.parametrize("l1_ratio", [0, 0.4])
def test_logistic_elastic_net(l1_ratio):
    got, want = logistic_pair(l1_ratio)
    assert_same(got.fit(uneven(X), LABELS), want.fit(X, LABELS))


@pytest.mark.parametrize("alpha", [1e-3, 1e-6])
def test_logistic_defaults_converge_on_separable_classes(alpha):
    assert riata.dask.LogisticRegression(alpha).fit(uneven(X), X[:, 0] > 4).gap_ <= 1e-7


def test_shortfalls_are_reported():
    with pytest.warns(ConvergenceWarning):
        short = riata.dask.LogisticRegression(max_iter=2).fit(uneven(X), LABELS)
    optimum = riata.Classifier(alpha=0.01).fit(X, LABELS).model_.objectives[0]
    assert 0 < 1 - optimum / short.model_.objectives[0] <= short.gap_
    with pytest.warns(ConvergenceWarning, match="rounding error of the cross-products"):
        riata.dask.LassoCV(alphas=[1, 1e-14]).fit(uneven(X), X[:, 0] - X[:, 1])


def spoiled(values, at):
    values = values.copy()
    values[at] = np.nan
    return uneven(values)


@pytest.mark.parametrize(
    ("estimator", "x", "y", "message"),
    [
        (riata.dask.LassoCV(), da.zeros((9, 5001)), Y[:9], "at most 5000"),
        (riata.dask.LassoCV(), X, Y, "must be a two-dimensional Dask array"),
        (riata.dask.LassoCV(), uneven(X), Y[1:], "y has 1002 rows, and X has 1003"),
        (riata.dask.LassoCV(), uneven(X), None, "y is required"),
        (riata.dask.LassoCV(), uneven(X), uneven(X), "y must be a single column"),
        (riata.dask.LassoCV(), uneven(X)[:3], Y[:3], "5 folds need"),
        (riata.dask.LassoCV(cv=KFold(shuffle=True)), uneven(X), Y, "a column as `fold_of`"),
        (riata.dask.LassoCV(), spoiled(X, (305, 2)), Y, "starts at row 301: X, row 4, column 2"),
        (riata.dask.LassoCV(), uneven(X), spoiled(Y, 5), "starts at row 0: y, row 5"),
        (riata.dask.LogisticRegression(), spoiled(X, (305, 2)), LABELS, "row 4, column 2"),
        (riata.dask.LogisticRegression(), uneven(X), Y, "two classes, and it holds at least"),
        (riata.dask.LogisticRegression(), uneven(X), spoiled(0 * Y, 5), "missing label"),
        (riata.dask.LogisticRegression(alpha=0), uneven(X), LABELS, "alpha must be"),
    ],
)
def test_refusals(estimator, x, y, message):
    with pytest.raises((ValueError, TypeError), match=message):
        estimator.fit(x, y)


@pytest.mark.parametrize(
    ("estimator", "y"), [(riata.dask.LassoCV(), Y), (riata.dask.LogisticRegression(), Y > 6)]
)
def test_a_lazy_prediction_outlives_a_refit(estimator, y):
    expected = estimator.fit(uneven(X), y).predict(X)
    lazy = estimator.predict(uneven(X))
    estimator.coef_[:] = 0
    estimator.fit(uneven(X), y[::-1])
    assert_allclose(lazy.compute(), expected, rtol=1e-12)


SHUFFLES = {
    "set_index": lambda frame: frame.set_index("weight"),
    "shuffle": lambda frame: frame.shuffle("label"),
    "sort_values": lambda frame: frame.sort_values("weight"),
    "merge": lambda frame: frame.merge(frame[["x0"]], on="x0", broadcast=False),
}


def check_alignment(shuffle):
    frame = shuffle(dd.from_pandas(FRAME, npartitions=3))
    x, y, estimator = frame[NAMES], frame.y, riata.dask.LassoCV(alphas=[0.1])
    expected = riata.Lasso(0.1).fit(X, Y).coef_
    assert_allclose(estimator.fit(x, y).coef_, expected, atol=1e-9)
    for apart in (x.values, y.values), (x, y.values), (x, Y):
        with pytest.raises(ValueError, match="may be in different orders"):
            estimator.fit(*apart)
    frame = frame.persist()
    assert_allclose(estimator.fit(frame[NAMES].values, frame.y.values).coef_, expected, atol=1e-9)


@pytest.mark.parametrize("name", SHUFFLES)
def test_rows_from_separate_shuffles_are_refused(name):
    with dask.config.set(scheduler="threads"):
        check_alignment(SHUFFLES[name])


@pytest.mark.parametrize("name", ["set_index", "merge"])
def test_rows_from_separate_shuffles_are_refused_on_workers(client, name):
    check_alignment(SHUFFLES[name])


def test_an_index_in_another_order_is_refused():
    frame = dd.from_pandas(FRAME, npartitions=3)
    mixed, estimator = frame.sample(frac=1, random_state=0), riata.dask.LassoCV(alphas=[0.1])
    with pytest.raises(ValueError, match="same index in different orders"):
        estimator.fit(mixed[NAMES], frame.y)
    fitted = estimator.fit(mixed[NAMES], mixed.y.reset_index(drop=True))
    assert_allclose(fitted.coef_, riata.Lasso(0.1).fit(X, Y).coef_, atol=1e-9)
