"""Model files, passed both ways between Python and the program."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import riata

NAMES = list("abcdefgh")


def table(text):
    return pd.read_csv(io.StringIO(text))


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def frame(tall):
    return pd.DataFrame(tall[0], columns=NAMES)


@pytest.mark.parametrize("estimator", [riata.Lasso(0.1), riata.ElasticNetCV(cv=4)], ids=repr)
def test_the_program_predicts_by_name(program, tall, frame, estimator):
    estimator.fit(frame, tall[1]).save("model.json")
    frame[NAMES[::-1]].to_csv("new.csv", index=False)
    predicted = table(program("predict", "model.json", "new.csv")).prediction
    assert_allclose(predicted, estimator.predict(frame), rtol=1e-12)


def test_the_program_predicts_labels_by_position(program, tall):
    X, y = tall
    fitted = riata.Classifier(alpha=0.05).fit(X, np.where(y > np.median(y), "high", "low"))
    fitted.save("model.json")
    np.save("X.npy", X)
    predicted = table(program("predict", "model.json", "X.npy"))
    assert_allclose(predicted.probability_low, fitted.predict_proba(X)[:, 1], rtol=1e-12)
    assert_array_equal(predicted["class"], fitted.predict(X))
    assert_array_equal(
        riata.load("model.json").predict(pd.DataFrame(X), kind="class"), fitted.predict(X)
    )


def test_an_offset_is_saved_as_a_column(program, tall, frame):
    offset = np.linspace(0, 5, len(frame))
    fitted = riata.Regressor(alpha=0.1).fit(frame, tall[1], offset=offset)
    fitted.save("model.json")
    frame.assign(offset=offset).to_csv("new.csv", index=False)
    predicted = table(program("predict", "model.json", "new.csv")).prediction
    assert_allclose(predicted, fitted.predict(frame, offset), rtol=1e-12)
    with pytest.raises(ValueError, match="offset"):
        riata.load("model.json").predict(frame)


@pytest.fixture
def mixed(program):
    """Fit the program to text, codes, flags and missing cells, all of which pandas rewrites."""
    random = np.random.default_rng(0)
    levels = {
        "town": ["Zürich", '"Paris, TX"', "Oslo", ""],
        "code": ["1", "007", "30", ""],
        "flag": ["TRUE", "FALSE"],
        "dose": ["0.50", "1.0", "2.25"],
        "size": ["1.5", "2", "4e3", "NA"],
    }
    picks = {name: random.integers(len(texts), size=200) for name, texts in levels.items()}
    y = sum(picks.values()) + random.normal(size=200)
    lines = [",".join([*(levels[n][picks[n][i]] for n in levels), str(y[i])]) for i in range(200)]
    with open("mixed.csv", "w", encoding="utf-8") as file:
        file.write("\n".join([",".join([*levels, "y"]), *lines]))
    program("fit", "mixed.csv", "--target", "y", "--categorical", "code,dose", "-o", "model.json")
    return riata.load("model.json")


@pytest.mark.filterwarnings("ignore:.*missing")
@pytest.mark.parametrize("rule", ["min", "1se"])
def test_python_predicts_text_columns_as_the_program_does(program, mixed, rule):
    expected = table(program("predict", "model.json", "mixed.csv", "--select", rule)).prediction
    assert_array_equal(mixed.predict("mixed.csv", rule), expected)
    frame = pd.read_csv("mixed.csv")
    assert_array_equal(mixed.predict(frame[frame.columns[::-1]], rule), expected)
    assert "town=Paris, TX" in mixed.features


@pytest.mark.filterwarnings("ignore:.*missing")
def test_unseen_levels_and_absent_columns_are_reported(mixed):
    frame = pd.read_csv("mixed.csv")
    with pytest.warns(UserWarning, match='200 values that the model has not seen, in "town"'):
        mixed.predict(frame.assign(town="Lima"))
    with pytest.raises(ValueError, match="town"):
        mixed.predict(frame.drop(columns="town"))


@pytest.mark.filterwarnings("ignore:.*missing")
@pytest.mark.parametrize(
    "retype",
    [
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype("category"),
        lambda frame: frame.astype(object).assign(unused=[[1]] * len(frame)),
        lambda frame: frame.astype({"dose": np.float32, "flag": int}),
        lambda frame: frame.assign(flag=frame.flag.map({True: "yes", False: "No"})),
        lambda frame: frame.set_index(["y", frame.town.to_numpy()]),
    ],
)
def test_the_types_of_a_frame_do_not_matter(mixed, retype):
    assert_array_equal(mixed.predict(retype(pd.read_csv("mixed.csv"))), mixed.predict("mixed.csv"))


@pytest.mark.filterwarnings("ignore:.*(missing|has not seen)")
def test_each_row_of_a_frame_gets_its_result(mixed):
    frame = pd.read_csv("mixed.csv").head(30)[["town", "size", "code", "dose", "flag"]]
    odd = [{"town": "# 1"}, {}, {"town": '"a\nb'}, {"town": "Total", "size": frame["size"].sum()}]
    frame = pd.concat([frame, pd.DataFrame(odd)], ignore_index=True)
    one_by_one = [mixed.predict(frame[i : i + 1]).item() for i in range(len(frame))]
    assert_array_equal(mixed.predict(frame), one_by_one)
    assert mixed.predict(frame[:0]).shape == (0,)


@pytest.mark.parametrize(
    "names", [["a", "a ", " a"], ["", "x1", "b"], ["index", "Unnamed: 0", "# c"], ["1", "A", "a"]]
)
def test_any_names_of_a_frame_find_their_columns(tall, names):
    frame = pd.DataFrame(tall[0][:, :3], columns=names)
    fitted = riata.Regressor(alpha=0.01).fit(frame, tall[1])
    fitted.save("model.json")
    for model in fitted.model_, riata.load("model.json"):
        assert_allclose(model.predict(frame.iloc[:, ::-1]), fitted.predict(frame), rtol=1e-12)


def test_a_predictor_called_offset_is_not_the_offset(tall, frame):
    frame, offset = frame.rename(columns={"a": "offset"}), np.linspace(0, 5, len(frame))
    fitted = riata.Regressor(alpha=0.1).fit(frame, tall[1], offset=offset)
    expected = fitted.predict(frame, offset)
    assert_allclose(fitted.model_.predict(frame, offset=offset), expected, rtol=1e-12)
    assert_allclose(fitted.model_.predict(frame.assign(**{"offset.2": offset})), expected)
    with pytest.raises(ValueError, match=r'give it here or as the column "offset\.2"'):
        fitted.model_.predict(frame)


def test_a_model_of_booleans_predicts_them_in_any_spelling(program, tall, frame):
    flags = frame > frame.median()
    fitted = riata.Lasso(0.01).fit(flags, tall[1])
    fitted.save("model.json")
    for new in flags, flags.astype(int), flags.map(lambda flag: "Yes" if flag else "no"):
        new.to_csv("new.csv", index=False)
        by_program = table(program("predict", "model.json", "new.csv")).prediction
        for predicted in by_program, riata.load("model.json").predict(new):
            assert_allclose(predicted, fitted.predict(flags), rtol=1e-12)


def test_a_bad_cell_of_a_frame_is_located(tall, frame):
    model = riata.Lasso(0.01).fit(frame, tall[1]).model_
    for cell, reason in (np.nan, "missing"), (np.inf, "Inf"), ("tall", "tall"):
        spoiled = frame.astype(object)
        spoiled.loc[3, "b"] = cell
        with pytest.raises(ValueError, match=f'row 3, column "b": .*{reason}'):
            model.predict(spoiled)


def test_saving_a_loaded_model_loses_nothing(mixed, tmp_path):
    mixed.save("again.json")
    assert (tmp_path / "again.json").read_bytes() == (tmp_path / "model.json").read_bytes()


def test_a_path_with_no_choice_needs_a_step(program, tall, frame):
    frame.assign(y=tall[1]).to_csv("data.csv", index=False)
    program("path", "data.csv", "--target", "y", "--lambda", "1,0.1", "-o", "path.json")
    path = riata.load("path.json")
    assert_allclose(path.coef(-1), riata.Regressor(alpha=0.1).fit(*tall).coef_, atol=1e-9)
    with pytest.raises(ValueError, match="no step"):
        path.predict(frame)


@pytest.mark.filterwarnings("ignore:found .* repeats of a cell")
def test_completions_pass_both_ways(program):
    random = np.random.default_rng(0)
    cells = pd.DataFrame(
        {"user": random.integers(12, size=90), "film": random.choice(list("abcdefgh"), 90)}
    )
    cells["stars"] = random.normal(size=90)
    cells.to_csv("cells.csv", index=False)
    program("complete", "cells.csv", "--lambda", "1", "--tol", "1e-10", "-o", "theirs.json")
    ours = riata.complete((cells.user, cells.film, cells.stars), alpha=1, tol=1e-10)
    ours.save("ours.json")
    expected = ours.predict(cells.user, cells.film)
    assert_allclose(table(program("predict", "ours.json", "cells.csv")).iloc[:, 0], expected)
    assert_allclose(riata.load("theirs.json").predict(cells.user, cells.film), expected, atol=1e-6)


def test_bad_files_are_errors(tall, tmp_path):
    with pytest.raises(FileNotFoundError):
        riata.load("absent.json")
    (tmp_path / "bad.json").write_text("{}")
    with pytest.raises(ValueError, match=r"bad\.json"):
        riata.load("bad.json")
    with pytest.raises(OSError, match="absent"):
        riata.Lasso().fit(*tall).save("absent/model.json")
    with pytest.raises(ValueError, match="one at a time"):
        riata.Lasso().fit(tall[0], tall[0]).save("model.json")
