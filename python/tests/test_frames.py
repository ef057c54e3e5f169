"""Regressor and Classifier on DataFrames, against the program and against encoding by hand."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import mean_poisson_deviance
from sklearn.model_selection import KFold, cross_val_score

import riata

pytestmark = pytest.mark.filterwarnings("ignore:filled", "ignore:treated")


@pytest.fixture
def mixed():
    random, rows = np.random.default_rng(0), 120
    X = pd.DataFrame(
        {
            "size": random.normal(size=rows),
            "town": random.choice(["Ely", "Rye", "Wick"], rows),
            "grade": pd.Categorical(random.choice(["low", "mid", "top"], rows)),
            "new": random.random(rows) < 0.5,
            "rooms": pd.array(random.integers(1, 6, rows), "Int64"),
        }
    )
    y = X["size"] + 2 * (X["town"] == "Rye") - (X["grade"] == "top") + X["new"] + X["rooms"] / 2
    y = y.to_numpy(float) + random.normal(size=rows)
    for k, name in enumerate(["size", "town", "grade", "rooms"]):
        X.loc[[k, 50 + k], name] = None
    return X, y


@pytest.mark.parametrize("form", [pd.DataFrame, pl.from_pandas], ids=["pandas", "polars"])
@pytest.mark.parametrize("penalty", ["lasso", "group"])
def test_a_frame_is_fitted_as_the_program_fits_its_file(mixed, program, tmp_path, form, penalty):
    X, y = mixed
    data, saved = tmp_path / "data.csv", tmp_path / "model.json"
    X.assign(y=y).to_csv(data, index=False)
    program("fit", data, "--target", "y", "--penalty", penalty, "-o", saved)
    theirs, ours = riata.load(saved), riata.Regressor(penalty=penalty).fit(form(X), y)
    assert ours.model_.features == theirs.features
    assert "town=(missing)" in theirs.features
    assert list(ours.feature_names_in_) == list(X)
    assert_allclose(ours.coef_, theirs.coef(), atol=1e-9)
    assert_allclose(ours.predict(form(X)), theirs.predict(data), atol=1e-9)
    ours.save(saved)
    printed = program("predict", saved, data).splitlines()[1:]
    assert_allclose(np.array(printed, float), ours.predict(X), rtol=1e-5)


def test_the_encoding_is_dummies_and_medians(mixed):
    X, y = mixed[0][["size", "town"]], mixed[1] > 2
    dummies = pd.get_dummies(X["town"].fillna(""), dtype=float)
    by_hand = np.column_stack([X["size"].fillna(X["size"].median()), dummies])
    arguments = {"penalty": "ridge", "alpha": 0.1}
    with pytest.warns(UserWarning, match="filled 2 missing numbers with the median"):
        ours = riata.Classifier(**arguments).fit(X, y)
    theirs = riata.Classifier(**arguments).fit(by_hand, y)
    assert_allclose(ours.predict_proba(X), theirs.predict_proba(by_hand), atol=1e-6)
    assert_array_equal(pickle.loads(pickle.dumps(ours)).predict(X), ours.predict(X))


def test_a_category_of_numbers_gets_dummies():
    X = pd.DataFrame({"code": pd.Categorical([3, 1, 2] * 5)})
    fitted = riata.Regressor(alpha=1e-6).fit(X, [0, 1, 5] * 5)
    assert fitted.model_.features == ["code=1", "code=2", "code=3"]
    assert_allclose(fitted.predict(pl.DataFrame({"code": [1, 2, 3]})), [1, 5, 0], atol=1e-4)


def test_polars_types_and_empty_columns():
    X = pl.DataFrame(
        {
            "flag": [True, None, False] * 3,
            "kind": pl.Series(["x", "y", "y"] * 3, dtype=pl.Enum(["y", "x"])),
            "blank": pl.Series([None] * 9, dtype=pl.String),
        }
    )
    with pytest.warns(UserWarning, match='left out "blank": no values'):
        fitted = riata.Regressor(penalty="ridge", alpha=1e-6).fit(X, [1, 2, 4] * 3)
    assert fitted.model_.features == ["flag=(missing)", "flag=False", "flag=True", "kind=y"]
    assert_allclose(fitted.predict(X[:3]), [1, 2, 4], atol=1e-4)


def test_columns_are_matched_by_name(mixed):
    X, y = mixed
    fitted = riata.Regressor(alpha=0.01).fit(X, y)
    assert_array_equal(fitted.predict(X.iloc[:, ::-1].assign(other=1)), fitted.predict(X))
    with pytest.raises(ValueError, match='needs "town"'):
        fitted.predict(X.drop(columns="town"))
    with pytest.warns(UserWarning, match="has not seen"):
        fitted.predict(X.assign(town="Looe"))
    with pytest.raises(ValueError, match="must be a DataFrame"):
        fitted.predict(np.zeros((3, 5)))


@pytest.mark.parametrize("form", [pd.DataFrame, pl.from_pandas], ids=["pandas", "polars"])
def test_a_gap_that_training_lacked_gets_the_median(tall, form):
    X, y = pd.DataFrame(tall[0], columns=list("abcdefgh")), tall[1]
    fitted, gapped = riata.Regressor(alpha=0.1).fit(form(X), y), form(X.assign(a=np.nan))
    assert_allclose(fitted.predict(gapped), fitted.predict(form(X.assign(a=X["a"].median()))))
    strict = riata.Regressor(alpha=0.1, missing="error")
    with pytest.raises(ValueError, match=r'row 0.*"a".*missing'):
        strict.fit(form(X), y).predict(gapped)
    with pytest.raises(ValueError, match=r'row 4.*"b".*missing'):
        strict.fit(form(X.assign(b=X["b"].mask(X.index == 4))), y)


def test_useless_and_bad_columns_are_named(mixed):
    X, y = mixed
    with pytest.warns(UserWarning, match=r'left out "id".*astype\("category"\)'):
        fitted = riata.Regressor(alpha=0.1, lower={"id": 0})
        fitted.fit(X.assign(id=[f"house {k}x" for k in X.index]), y)
    assert_array_equal(fitted.coef_, riata.Regressor(alpha=0.1).fit(X, y).coef_)
    with pytest.raises(ValueError, match=r'row 7.*"size".*not a finite'):
        riata.Regressor().fit(X.assign(size=X["size"].mask(X.index == 7, np.inf)), y)
    with pytest.raises(ValueError, match="inconsistent numbers of samples"):
        riata.Regressor().fit(X, y[1:])


def test_settings_by_name(mixed):
    X, y = mixed
    named = {
        "penalty_factors": {"town=Rye": 0, "town": 3},
        "lower": pd.Series({"grade": 0.0}),
        "upper": [0.25, np.inf, np.inf, np.inf, np.inf],
    }
    ours = riata.Regressor(alpha=0.05, **named).fit(X, y)
    features = ours.model_.features
    listed = {
        "penalty_factors": [0 if f == "town=Rye" else 3 if "town" in f else 1 for f in features],
        "lower": [0 if "grade" in f else -np.inf for f in features],
        "upper": [0.25 if f == "size" else np.inf for f in features],
    }
    assert_array_equal(ours.coef_, riata.Regressor(alpha=0.05, **listed).fit(X, y).coef_)
    assert ours.coef_[0] == 0.25
    with pytest.raises(ValueError, match=r'lower: "twon" is not a predictor.*"town"'):
        riata.Regressor(lower={"twon": 0}).fit(X, y)
    with pytest.raises(ValueError, match="by name only if X is a DataFrame"):
        riata.Regressor(lower={"size": 0}).fit(y[:, None], y)


def test_groups_by_name(tall):
    X, y = pd.DataFrame(tall[0], columns=list("abcdefgh")), tall[1]
    ours, theirs = (
        riata.Regressor(penalty="group", alpha=0.2, groups=groups).fit(X, y).coef_
        for groups in ({"a": "u", "h": "u", "c": "v", "b": "v"}, [0, 1, 1, 2, 3, 4, 5, 0])
    )
    assert_allclose(ours, theirs, atol=1e-6)
    assert ours[7] != 0


def test_an_offset_column_goes_through_a_search_with_any_scoring(tall):
    X, offset = tall[0], np.linspace(-1, 1, 93)
    y = np.random.default_rng(0).poisson(np.exp(offset + X[:, 0] / 4))
    frame, expected = pd.DataFrame(X, columns=list("abcdefgh")).assign(time=offset), []
    for train, test in KFold(3).split(X):
        fitted = riata.Regressor(family="poisson", alpha=0.05)
        fitted.fit(X[train], y[train], offset=offset[train])
        expected.append(-mean_poisson_deviance(y[test], fitted.predict(X[test], offset[test])))
    estimator = riata.Regressor(family="poisson", alpha=0.05, offset_column="time")
    scores = cross_val_score(estimator, frame, y, cv=3, scoring="neg_mean_poisson_deviance")
    assert_allclose(scores, expected, rtol=1e-9)
    with pytest.raises(ValueError, match="either offset or offset_column"):
        estimator.fit(frame, y, offset=offset)


def test_survival_records_on_a_frame(mixed, tmp_path):
    X, time, event = mixed[0], np.exp(-mixed[1]), np.arange(120) % 4 > 0
    records = np.rec.fromarrays([event, time], names=["died", "days"])
    ours = riata.Regressor(family="cox", alpha=0.02).fit(X, records)
    theirs = riata.Regressor(family="cox", alpha=0.02).fit(X, np.column_stack([time, event]))
    assert_array_equal(ours.coef_, theirs.coef_)
    risk = ours.predict(X)
    earlier = event[:, None] & (time[:, None] < time)
    concordance = (np.sign(risk[:, None] - risk)[earlier].mean() + 1) / 2
    assert ours.score(X, records) == pytest.approx(concordance)
    with pytest.raises(ValueError, match="the event as a bool"):
        ours.fit(X, records[["days", "died"]])


def test_the_readers_notes_are_saved(mixed, tmp_path):
    riata.Regressor(alpha=0.1).fit(*mixed).save(tmp_path / "model.json")
    assert "filled 4 missing" in json.loads((tmp_path / "model.json").read_text())["notes"][0]


def test_a_polars_frame_is_completed_with_its_rows_by_position(tall):
    cells = np.where(tall[0] > 2, np.nan, tall[0])
    got = riata.complete(pl.DataFrame(cells, schema=list("abcdefgh")), alpha=3)
    np.testing.assert_allclose(got.predict(4, "b"), riata.complete(cells, alpha=3).predict(4, 1))
