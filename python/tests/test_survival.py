"""Strata, start times and survival curves, against R's stored results."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.model_selection import KFold, cross_val_score

import riata

ORACLES = Path(__file__).parents[2] / "internal/conformance/testdata/hazards.json"
ROWS, *CASES = json.loads(ORACLES.read_text())
X = np.array(ROWS["x"])
Y = np.column_stack([ROWS["start"], ROWS["stop"], ROWS["events"]])
SITE, TIMES = np.array(ROWS["strata"]), ROWS["times"]


def fit(x=X, y=Y, strata=SITE, **rows):
    return riata.Regressor(family="cox", alpha=0).fit(x, y, strata=strata, **rows)


@pytest.mark.parametrize("storage", [np.array, sparse.csr_array, pd.DataFrame])
def test_curves_risks_and_concordance_are_those_of_r(storage):
    wanted = {"ties": "efron", "late": True, "stratified": True, "weighted": True}
    case = next(case for case in CASES if wanted.items() <= case.items())
    weights, offset = ROWS["weights"], ROWS["offset"]
    ours = pickle.loads(pickle.dumps(fit(storage(X), sample_weight=weights, offset=offset)))
    assert_allclose(ours.coef_, case["coefficients"][0], atol=1e-8)
    curves = ours.predict_survival(storage(X[:6]), TIMES, SITE[:6], offset[:6])
    assert_allclose(curves.ravel(), case["survival"], atol=1e-8)
    assert_allclose(ours.predict(storage(X), offset, kind="risk")[:6], case["risks"], rtol=1e-7)
    assert_allclose(ours.score(storage(X), Y, weights, offset, SITE), case["concordance"])


def test_a_saved_model_reads_its_strata_from_a_table(tmp_path):
    frame = pd.DataFrame(X, columns=list("abcd"))
    numbers = np.unique(SITE, return_inverse=True)[1]
    ours = fit(frame, strata=numbers.astype(float))
    want = ours.predict_survival(frame, 4, numbers)
    assert want.shape == (len(X), 1)
    ours.save(tmp_path / "model.json")
    frame.assign(strata=numbers).to_csv(tmp_path / "rows.csv", index=False)
    model = riata.load(tmp_path / "model.json")
    for table in tmp_path / "rows.csv", frame.assign(strata=numbers):
        assert_allclose(model.predict(table, kind="survival", times=4), want)
    assert "Brier score" in model.report()._repr_html_()


def test_every_step_of_a_path_has_curves():
    path = riata.fit_path(X, Y, family="cox", alpha=[0.1, 0], strata=SITE)
    curves = path.predict(X, 1, kind="survival", times=TIMES, strata=SITE)
    assert_allclose(curves, fit().predict_survival(X, TIMES, SITE), atol=1e-7)


def test_a_search_passes_the_strata_on():
    folds = KFold(3)
    want = [fit(X[a], Y[a], SITE[a]).score(X[b], Y[b], strata=SITE[b]) for a, b in folds.split(X)]
    with sklearn.config_context(enable_metadata_routing=True):
        estimator = riata.Regressor(family="cox", alpha=0)
        assert_allclose(cross_val_score(estimator, X, Y, cv=folds, params={"strata": SITE}), want)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: fit(y=Y[:, [1, 0, 2]]), "y, row 0: the start time .* is after the stop"),
        (lambda: fit(y=Y[:, :2] + 2), "y, row 0: the last column is 1 or 0"),
        (lambda: fit(strata=[*SITE[:-1], None]), "strata, row 89: the stratum is missing"),
        (lambda: fit(strata=pd.array([None, *SITE[1:]])), "row 0: the stratum is missing"),
        (lambda: fit(strata="site"), "a label for each row"),
        (lambda: fit().predict_survival(X[:2], 1, ["east", "x"]), 'row 1: the stratum "x" was not'),
        (lambda: fit().predict_survival(X, 1), "fitted with strata"),
        (lambda: fit().score(X, Y), "fitted with strata"),
        (lambda: fit().model_.predict(X, times=1), 'times: they are for kind="survival"'),
        (lambda: fit(X + np.array([2000, 0, 0, 0])).predict(X + 2000), 'kind="risk"'),
        (
            lambda: riata.Regressor().fit(X, Y[:, 1], strata=SITE),
            "only the cox family takes strata",
        ),
    ],
)
def test_refusals(act, message):
    with pytest.raises(ValueError, match=message):
        act()
