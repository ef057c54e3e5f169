"""riata.dask.Regressor and Classifier against the fits in memory."""

import json
import pickle
import warnings

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn import base
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import KFold, PredefinedSplit

import riata
import riata.dask
from riata.dask import _folds, _partitions, _passes
from riata.dask._reading import Reading
from riata.dask._scheduler import Scheduler

# Notes are compared instead.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROWS, CHUNKS = 403, (0, 150, 1, 0, 57, 95, 100)
QUICK = {"n_alphas": 5, "eps": 0.05, "cv": 3, "tol": 1e-11}

_random = np.random.default_rng(1)
X = _random.normal(size=(ROWS, 6)) * _random.uniform(0.5, 2, 6) + 1
LINK = X[:, :3] @ [0.5, -0.4, 0.2]
Y = LINK + _random.normal(size=ROWS)
COUNTS = _random.negative_binomial(3, 3 / (3 + np.exp(LINK)))
LABELS = np.array(["low", "middle", "high"])[np.digitize(Y, [-0.5, 0.5])]
WEIGHTS = _random.integers(0, 4, ROWS) / 2
EXPOSURE = _random.uniform(0.5, 2, ROWS)
TRIALS = _random.integers(0, 6, ROWS)
SUCCESSES = _random.binomial(TRIALS, 1 / (1 + np.exp(-LINK)))


def uneven(values):
    return da.from_array(values, chunks=(CHUNKS, *values.shape[1:]))


def pair(name, **options):
    return (getattr(module, name)(**QUICK | options) for module in (riata.dask, riata))


def assert_same(got, want):
    ours, theirs = got.model_, want.model_
    assert_allclose(ours.alphas, theirs.alphas, rtol=1e-7)
    assert_allclose(ours.coef_path(), theirs.coef_path(), rtol=0, atol=2e-5)
    assert_allclose(got.intercept_, want.intercept_, rtol=0, atol=2e-5)
    assert (ours.selected, ours.l1_ratio) == (theirs.selected, theirs.l1_ratio)
    assert (ours.notes, ours.features) == (theirs.notes, theirs.features)
    assert ours.certificate == theirs.certificate
    assert ours.gaps.max() <= got.tol
    assert ours._shortfall == theirs._shortfall
    assert (ours.cv is None) == (theirs.cv is None)
    if theirs.cv:
        assert_allclose(ours.cv.fold_scores, theirs.cv.fold_scores, rtol=1e-5)
        assert_allclose(ours.cv.se, theirs.cv.se, rtol=1e-3)


@pytest.mark.parametrize(
    ("options", "y", "columns", "one_pass"),
    [
        ({}, Y, {}, True),
        ({"cv": None}, Y, {"sample_weight": WEIGHTS, "offset": EXPOSURE}, True),
        ({"penalty": "mcp", "random_state": 5}, Y, {}, True),
        ({"alpha": 0.1, "cv": None}, np.c_[Y, LINK], {}, True),
        ({"alpha": 0.1, "cv": KFold(4)}, Y, {}, True),
        ({"measure": "mae"}, np.c_[Y, LINK], {"sample_weight": WEIGHTS}, False),
        ({"family": "poisson", "select": "1se"}, COUNTS, {"exposure": EXPOSURE}, False),
        ({"family": "poisson", "select": "bic", "cv": None}, COUNTS, {}, False),
        ({"family": "gamma", "penalty": "enet", "l1_ratio": [0.3, 1]}, np.exp(Y), {}, False),
        ({"family": "tweedie", "cv": KFold(3), "lower": 0}, COUNTS, {}, False),
        ({"family": "negbin"}, COUNTS, {"sample_weight": WEIGHTS}, False),
        ({"family": "huber", "penalty": "group", "groups": [0, 0, 1, 1, 2, 2]}, Y, {}, False),
    ],
)
def test_regressor(options, y, columns, one_pass):
    got, want = pair("Regressor", **options)
    lazy = {name: uneven(values) for name, values in columns.items()}
    assert_same(got.fit(uneven(X), uneven(y), **lazy), want.fit(X, y, **columns))
    assert (got.n_passes_ == 1) == one_pass
    score = want.score(X, y, **columns)
    assert got.score(uneven(X), y, **lazy) == pytest.approx(score, abs=1e-5)
    offsets = {name: values for name, values in columns.items() if name != "sample_weight"}
    predicted, expected = got.predict(uneven(X), **offsets), got.predict(X, **offsets)
    assert predicted.shape == expected.shape
    assert_allclose(predicted.compute(), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("options", "y", "columns"),
    [
        ({}, Y > 0, {"offset": EXPOSURE}),
        ({"class_weight": "balanced"}, LABELS, {"sample_weight": WEIGHTS}),
        ({"class_weight": {"low": 3}, "group_classes": True}, LABELS.astype(object), {}),
        ({"random_state": 3}, SUCCESSES, {"trials": TRIALS}),
    ],
)
def test_classifier(options, y, columns):
    got, want = pair("Classifier", **options)
    got = pickle.loads(pickle.dumps(base.clone(got).fit(uneven(X), y, **columns)))
    assert_same(got, want.fit(X, y, **columns))
    assert_array_equal(got.classes_, want.classes_)
    offset = columns.get("offset")
    for method in "decision_function", "predict_proba":
        lazy = getattr(got, method)(uneven(X), offset)
        assert_allclose(lazy.compute(), getattr(want, method)(X, offset), atol=1e-4)
    assert_array_equal(got.predict(uneven(X), offset).compute(), want.predict(X, offset))
    assert got.score(uneven(X), y, WEIGHTS, offset) == want.score(X, y, WEIGHTS, offset)


def test_fold_labels_on_the_synchronous_scheduler():
    labels = np.arange(ROWS) * 7 % 4
    got, want = pair("Classifier", cv=None, alpha=0.02)
    with dask.config.set(scheduler="synchronous"):
        got.fit(uneven(X), Y > 0, fold_of=uneven(labels))
    assert_same(got, want.set_params(cv=PredefinedSplit(labels)).fit(X, Y > 0))


def test_a_million_sparse_columns(client):
    filler = sparse.random_array((ROWS, 1_000_000 - 6), density=3e-6, rng=0)
    x = sparse.hstack([filler, X], format="csr")
    blocks = [
        da.from_delayed(dask.delayed(block), block.shape, meta=x[:0, :0])
        for block in (x[:100], x[100:150], x[150:])
    ]
    got, want = pair("Regressor", alpha=[0.3, 0.2], select="bic", cv=None, standardize=False)
    assert_same(got.fit(da.concatenate(blocks), Y), want.fit(x, Y))
    assert_allclose(got.predict(da.concatenate(blocks)).compute(), want.predict(x), atol=1e-5)


def test_many_tasks_are_added_in_a_tree(monkeypatch):
    monkeypatch.setattr(_passes, "_LEAST_BYTES", 1)
    got, want = pair("Classifier", cv=None, alpha=0.02)
    assert_same(got.fit(da.from_array(X, chunks=(23, 4)), Y > 0), want.fit(X, Y > 0))


def test_folds_are_dealt_in_runs():
    rows, reading = _partitions.Rows(uneven(X), y=(Y > 0) * 1.0), Reading({"family": "binomial"})
    with Scheduler() as scheduler:
        _folds.add_random(scheduler, rows, reading, {"run": 90, "folds": 3, "stratified": True}, 0)
        labels = np.concatenate([piece.values for piece in dask.compute(*rows.columns["fold_of"])])
    assert len(labels) == ROWS
    assert all(list(np.bincount(run)) == [30] * 3 for run in labels[:360].reshape(4, 90))


def test_groups_follow_from_sizes():
    assert _passes.group_edges((5,), 100) == [0, 1]
    assert _passes.group_edges((1,) * 10, 100) == [0, 5, 10]
    assert _passes.group_edges((10,) * 12, 25) == [0, 3, 6, 9, 12]
    assert _passes.group_edges((100,) * 3, 25) == [0, 1, 2, 3]


def test_verbose_shows_the_passes(monkeypatch, capsys):
    monkeypatch.setattr(riata._progress, "_LEAST_SECONDS", 0)
    got = riata.dask.Classifier(alpha=0.02, verbose=True).fit(uneven(X), Y > 0)
    assert f"pass {got.n_passes_}, gap " in capsys.readouterr().err
    assert got._traffic.sent > 0 < got._traffic.returned


def messy(rows=3000):
    random = np.random.default_rng(2)
    frame = pd.DataFrame(
        {
            "size": np.sort(random.lognormal(0, 3, rows)),
            "town": random.choice(["Oslo", "Bergen", " Bodø", "oslo", None], rows),
            "rooms": pd.array(random.choice([1, 2, 2, 3, None], rows), "Int64"),
            "share": [f"{v:.1f}%" for v in random.uniform(0, 100, rows)],
            "code": pd.Categorical(random.choice([10, 20, 30], rows)),
            "zip": random.choice(["007", "120", "450"], rows),
            "new": random.random(rows) < 0.3,
            "name": [f"house {k}" for k in range(rows)],
            "empty": np.nan,
            "log_area": random.normal(size=rows) / 10,
        }
    )
    frame.loc[::7, "size"], frame.loc[: rows // 3, "town"] = np.nan, None
    frame.loc[rows - 9 :, "town"] = "Tromsø"
    return frame, random.poisson(np.exp((frame.town == "Oslo") + frame.new / 2))


def saved_encoding(estimator, path):
    estimator.save(path)
    return json.loads(path.read_text(encoding="utf-8"))["regression"]["encoding"]


FRAME, VISITS = messy()
PLAIN = FRAME[["log_area", "new"]]


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (FRAME, {"penalty": "group", "penalty_factors": {"rooms": 0.5}}),
        (FRAME, {"family": "poisson", "offset_column": "log_area", "upper": {"town=Oslo": 0.3}}),
        (FRAME.assign(street=[f"s{k % 90}" for k in range(len(FRAME))]), {"eps": 0.3}),
        (PLAIN, {"lower": {"new": 0}}),
        (PLAIN.set_axis([0, 1], axis=1), {}),
        (FRAME[["size", "new"]], {}),
    ],
    ids=["text", "offset", "many levels", "numbers", "no names", "gaps"],
)
def test_frames_get_the_encoding_of_the_whole(frame, options, tmp_path):
    lazy = dd.from_pandas(frame, npartitions=10)
    got, want = pair("Regressor", **options)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        got.fit(lazy, VISITS)
    assert_same(got, want.fit(lazy.compute(), VISITS))
    assert [str(w.message) for w in warned] == want.model_.notes
    path = tmp_path / "model.json"
    assert saved_encoding(want, path) == saved_encoding(got, path)
    expected = want.predict(frame)
    assert_allclose(got.predict(lazy).compute(), expected, atol=1e-4)
    assert_allclose(riata.load(path).predict(frame), expected, atol=1e-4)
    assert got.score(lazy, VISITS) == pytest.approx(want.score(frame, VISITS), abs=1e-5)


def test_a_csv_file_on_workers(client, tmp_path):
    FRAME.assign(busy=np.where(VISITS > 1, "yes", "no")).to_csv(tmp_path / "a.csv", index=False)
    types = {"town": str, "zip": str, "rooms": float}
    lazy = dd.read_csv(tmp_path / "a.csv", blocksize=60_000, dtype=types)
    x, y = lazy.drop(columns="busy"), lazy.busy
    got, want = pair("Classifier", class_weight="balanced", eps=0.3)
    assert_same(got.fit(x, y), want.fit(x.compute(), y.compute()))


@pytest.mark.parametrize(
    "column",
    [
        [*map(str, range(98)), "oops", "5"],
        [*np.arange(99.0), np.inf],
        [f"{k} kg" for k in range(100)],
        [f"{'$' if k < 70 else '€'}{k}" for k in range(100)],
    ],
)
def test_a_frame_is_refused_as_in_memory(column):
    frame = pd.DataFrame({"a": X[:100, 0], "b": column})
    with pytest.raises(ValueError, match='column "b"') as expected:
        riata.Regressor().fit(frame, Y[:100])
    with pytest.raises(ValueError, match='column "b"') as refused:
        riata.dask.Regressor().fit(dd.from_pandas(frame, npartitions=3), Y[:100])
    assert str(refused.value) == str(expected.value)


@pytest.mark.parametrize(
    ("options", "y", "columns", "message"),
    [
        ({"family": "cox"}, Y, {}, "cox cannot be fitted by passes"),
        ({"family": "quantile"}, Y, {}, "quantile cannot be fitted by passes"),
        ({"family": "huber", "penalty": "scad"}, Y, {}, "not convex"),
        ({"cv": "loo"}, Y, {}, "needs all the rows"),
        ({}, Y, {"fold_by": LABELS}, "fold_by: it needs all the rows"),
        ({"cv": KFold(shuffle=True)}, Y, {}, "a column as `fold_of`"),
        ({"cv": 3}, Y, {"fold_of": TRIALS}, "either cv or fold_of"),
        ({"select": "bic"}, Y, {"fold_of": TRIALS}, "does not cross-validate"),
        ({}, Y, {"fold_of": Y}, "must be integers"),
        ({"cv": 500}, Y, {}, "500 folds need"),
        ({}, Y, {"exposure": EXPOSURE}, "exposure"),
        ({"family": "poisson"}, np.r_[COUNTS[:-1], -1], {}, "starts at row 303: y, row 99"),
        ({"family": "poisson"}, COUNTS, {"sample_weight": 0 * Y}, "no rows of positive weight"),
        ({"family": "poisson", "penalty_factors": [1, 2]}, COUNTS, {}, "penalty_factors"),
    ],
)
def test_refusals(options, y, columns, message):
    with pytest.raises(ValueError, match=message):
        riata.dask.Regressor(**options).fit(uneven(X), y, **columns)


def test_other_refusals():
    with pytest.raises(NotFittedError):
        riata.dask.Classifier().predict(uneven(X))
    with pytest.raises(ValueError, match="continuous"):
        riata.dask.Classifier().fit(uneven(X), Y)
    with pytest.raises(ValueError, match='class "True" has 403'):
        riata.dask.Classifier().fit(uneven(X), Y < 99)
    with pytest.raises(ValueError, match='row 0, column "size": the value is missing'):
        riata.dask.Regressor(missing="error").fit(dd.from_pandas(FRAME, npartitions=1), VISITS)
    with pytest.raises(ValueError, match="needs one here"):
        riata.dask.Regressor(alpha=1).fit(uneven(X), Y, offset=Y).predict(uneven(X))


def test_a_generator_deals_the_folds_of_memory():
    got, want = (
        module.Regressor(random_state=np.random.RandomState(0), **QUICK)
        for module in (riata.dask, riata)
    )
    assert_same(got.fit(uneven(X), Y), want.fit(X, Y))


@pytest.mark.parametrize(
    ("name", "trained", "y", "weights", "message"),
    [
        ("Regressor", Y, np.r_[Y[1:], np.nan], None, "row 303: .*y contains NaN"),
        ("Regressor", Y, Y, np.r_[WEIGHTS[1:], np.inf], "sample_weight contains inf"),
        ("Regressor", Y, Y, 0 * Y, "every sample weight is zero"),
        ("Classifier", Y > 0, np.r_[Y[1:] > 0, np.nan], None, "missing label"),
        ("Classifier", LABELS, TRIALS, None, "both text or both numbers"),
        ("Classifier", LABELS, LABELS, 0 * Y, "every sample weight is zero"),
    ],
)
def test_a_score_refuses_what_it_cannot_count(name, trained, y, weights, message):
    fitted = getattr(riata.dask, name)(alpha=0.1).fit(uneven(X), trained)
    with pytest.raises(ValueError, match=message):
        fitted.score(uneven(X), y, weights)


def test_the_estimators_of_memory_compute_a_dask_frame():
    frame = FRAME[["town", "size", "new"]]
    lazy = dd.from_pandas(frame, npartitions=3)
    got, want = (riata.Regressor(alpha=0.1).fit(x, VISITS) for x in (lazy, frame))
    assert_array_equal(got.coef_, want.coef_)
    assert_array_equal(got.predict(lazy), want.predict(frame))
    assert_array_equal(got.model_.predict(lazy), want.predict(frame))
