"""Paths with no choice, class weights, plots and progress."""

import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import log_loss
from sklearn.model_selection import ShuffleSplit, TimeSeriesSplit, check_cv
from sklearn.utils.class_weight import compute_sample_weight

import riata
from riata import _progress


@pytest.mark.parametrize("family", ["gaussian", "poisson", "binomial", "multinomial"])
def test_a_path_is_that_of_an_estimator_with_nothing_chosen(tall, family):
    X, y = tall[0], np.digitize(tall[1], [3] if family == "binomial" else [2, 4])
    arguments, weights = {"penalty": "enet", "n_alphas": 5, "eps": 0.1}, np.arange(93) % 3
    path = riata.fit_path(X, y, family=family, sample_weight=weights, **arguments)
    estimator = riata.Classifier() if "nomial" in family else riata.Regressor(family=family)
    fitted = estimator.set_params(select="bic", **arguments).fit(X, y, weights)
    assert (path.family, path.selected, path.cv) == (family, None, None)
    assert_array_equal(path.coef_path(), fitted.model_.coef_path())


def test_a_path_keeps_to_the_family_and_refuses_a_choice(tall):
    X, y = tall
    assert riata.fit_path(X, y > 3, family="multinomial", n_alphas=2).coef(1).shape == (2, 8)
    with pytest.raises(ValueError, match="binomial family needs 0 or 1"):
        riata.fit_path(X, np.arange(93) % 3, family="binomial")
    with pytest.raises(TypeError, match="takes no cv"):
        riata.fit_path(X, y, cv=3)
    with pytest.raises(ValueError, match="l1_ratio: a path has one value"):
        riata.fit_path(X, y, penalty="enet", l1_ratio=[0.5, 1])
    with pytest.raises(TypeError, match="colour"):
        riata.fit_path(X, y, colour=1)


@pytest.mark.parametrize("class_weight", ["balanced", {"a": 3, "c": 0.5}], ids=str)
def test_class_weights_are_weights_of_rows(tall, class_weight):
    X, y = tall[0], np.array(list("abc"))[np.digitize(tall[1], [0, 2])]
    estimator = riata.Classifier(
        alpha=[1, 0.1], scaling="half-rss", cv=3, class_weight=class_weight
    )
    ours = estimator.fit(X, y).model_
    weights = compute_sample_weight(class_weight, y)
    theirs = estimator.set_params(class_weight=None).fit(X, y, weights).model_
    assert_allclose(ours.coef_path(), theirs.coef_path(), atol=1e-6)
    assert_allclose(ours.cv.mean, theirs.cv.mean, rtol=1e-6)


@pytest.mark.parametrize(
    ("class_weight", "message"),
    [({True: -1}, 'class_weight: class "True"'), ({7: 2}, "not in class_weight"), (2, "a dict")],
)
def test_bad_class_weights(tall, class_weight, message):
    with pytest.raises(ValueError, match=message):
        riata.Classifier(class_weight=class_weight).fit(tall[0], tall[1] > 3)


@pytest.mark.parametrize(
    "cv",
    [
        TimeSeriesSplit(3, gap=2),
        ShuffleSplit(1, random_state=0),
        [(np.arange(80) // 2, np.arange(30, 93)), (np.arange(93) > 20, np.arange(93) <= 20)],
    ],
    ids=["in time", "one split", "repeats and masks"],
)
def test_any_splitter(tall, cv):
    X, y, weights = tall[0], tall[1] > 3, np.linspace(0.5, 2, 93)
    arguments = {"penalty": "enet", "alpha": [0.2, 0.05]}
    fitted = riata.Classifier(cv=cv, l1_ratio=[0.5, 1], **arguments).fit(X, y, weights).model_
    for scores, (train, test) in zip(fitted.cv.fold_scores, check_cv(cv).split(X), strict=True):
        own = {"l1_ratio": fitted.l1_ratio, "sample_weight": weights[train]}
        path = riata.fit_path(X[train], y[train], family="binomial", **own, **arguments)
        losses = [
            log_loss(y[test], path.predict(X[test], k), sample_weight=weights[test]) for k in (0, 1)
        ]
        assert_allclose(scores, 2 * np.array(losses), rtol=1e-6)
    assert "<svg" in fitted.report().html


def test_plots_draw_the_model(shaped):
    X, y = pd.DataFrame(shaped[0]).add_prefix("f"), shaped[1]
    fitted, (left, right) = riata.Regressor(n_alphas=20).fit(X, y), Figure().subplots(2)
    model = fitted.model_
    assert (fitted.plot_path(left), fitted.plot_cv(right)) == (left, right)
    lines = {line.get_label(): line for line in left.lines + right.lines}
    assert len(left.lines) == model.coef_path().any(axis=1).sum() + 1
    assert_array_equal(lines["f0"].get_data(), [model.alphas, model.coef_path()[0]])
    assert_array_equal(lines["mean"].get_ydata(), model.cv.mean)
    assert lines["selected"].get_xdata()[0] == fitted.alpha_
    assert lines["1se"].get_xdata()[0] == model.alphas[model.cv.one_se]


def test_plots_of_unusual_paths(tall, monkeypatch):
    X, y = tall
    path = riata.fit_path(X, np.column_stack([y, -y]), alpha=[1, 0.1, 0])
    ax = path.plot_path(Figure().subplots(), output=1)
    assert ax.get_xscale() == "symlog"
    assert_array_equal(ax.lines[0].get_ydata(), path.coef_path()[1, 0])
    assert len(riata.Lasso(1e9).fit(X, y).plot_path(Figure().subplots()).lines) == 1
    with pytest.raises(ValueError, match="cross-validated"):
        path.plot_cv()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"riata\[plot\]"):
        path.plot_path()


@pytest.mark.parametrize("verbose", [False, True])
def test_progress(monkeypatch, capsys, verbose):
    monkeypatch.setattr(_progress, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(riata._bridge, "_WAIT_MILLISECONDS", 0)
    X = np.random.default_rng(0).normal(size=(100, 300))
    riata.Regressor(verbose=verbose).fit(X, X[:, :9].sum(axis=1) + X[::-1, 0])
    shown = capsys.readouterr().err
    shares = [int(line.split("]")[1].split("%")[0]) for line in shown.split("\r")[1:]]
    assert shares == sorted(shares)
    assert (shares[0] < shares[-1] == 100 and shown.endswith("\n")) if verbose else not shown


@pytest.mark.parametrize("name", ["repeats", "nested", "fold_by", "fold_time"])
def test_a_path_takes_nothing_that_only_a_choice_would_use(tall, name):
    with pytest.raises(TypeError, match=f"takes no {name}"):
        riata.fit_path(*tall, **{name: np.arange(93) if "fold" in name else 2})


def test_an_unknown_family_is_told_all_that_a_path_takes(tall):
    with pytest.raises(ValueError, match=r"'logistic' is not one of .*binomial"):
        riata.fit_path(*tall, family="logistic")


def test_a_model_predicts_with_an_exposure(tall):
    X, years = tall[0], np.linspace(1, 3, 93)
    model = riata.fit_path(X, np.abs(tall[1]), family="poisson", alpha=0.1, exposure=years)
    rates = np.exp(X @ model.coef(0) + model.intercept(0))
    np.testing.assert_allclose(model.predict(X, 0, exposure=years), years * rates)
