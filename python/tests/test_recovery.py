"""Basis pursuit and matrix completion."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse
from sklearn.exceptions import ConvergenceWarning

import riata


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_pursue_solves_the_linear_program(form):
    random = np.random.default_rng(0)
    A, b = random.normal(size=(15, 40)), random.normal(size=15)
    split = optimize.linprog(np.ones(80), A_eq=np.hstack([A, -A]), b_eq=b).x
    found = riata.pursue(form(A), b)
    assert_allclose(found.x, split[:40] - split[40:], atol=1e-8)
    assert found.converged and b @ found.dual == pytest.approx(found.norm)
    assert np.linalg.norm(A @ riata.pursue(form(A), b, sigma=1).x - b) == pytest.approx(1)


def test_pursue_refuses_what_has_no_solution():
    with pytest.raises(ValueError, match="inconsistent"):
        riata.pursue([[1], [1]], [0, 1])


@pytest.fixture
def holed():
    random = np.random.default_rng(0)
    full = random.normal(size=(20, 2)) @ random.normal(size=(2, 15))
    return np.where(random.random(full.shape) < 0.6, full, np.nan)


def test_completion_is_a_fixed_point_of_thresholding(holed):
    fitted = riata.complete(holed, alpha=1, center=False, tol=1e-10).to_dense()
    u, s, v = np.linalg.svd(np.where(np.isnan(holed), fitted, holed), full_matrices=False)
    assert_allclose(fitted, u * np.maximum(s - 1, 0) @ v, atol=1e-5)


@pytest.mark.filterwarnings("ignore:the rank is 0")
@pytest.mark.parametrize("alpha", [None, 1000])
def test_the_factors_give_the_cells(holed, alpha):
    m = riata.complete(holed, alpha=alpha)
    low_rank = m.row_factors * m.singular_values @ m.column_factors.T
    assert_allclose(m.to_dense(), m.mean + m.row_offsets[:, None] + m.column_offsets + low_rank)


def test_every_form_of_cells(holed):
    rows, columns = np.nonzero(~np.isnan(holed))
    values, options = holed[rows, columns], {"alpha": 1, "tol": 1e-10}
    expected = riata.complete(holed, **options).predict(rows, columns)
    for data in (
        pd.DataFrame(holed),
        sparse.csr_array((values, (rows, columns))),
        (rows, columns, values),
    ):
        assert_allclose(riata.complete(data, **options).predict(rows, columns), expected, atol=1e-5)


def test_top_lists_the_best_unobserved_columns(holed):
    m = riata.complete(pd.DataFrame(holed, columns=list("abcdefghijklmno")), alpha=1)
    best = np.argsort(-np.where(np.isnan(holed[3]), m.to_dense()[3], -np.inf))[:2]
    assert m.top(3, 2) == [(m.column_ids[j], m.to_dense()[3, j]) for j in best]
    assert m.predict("stranger", "b") == pytest.approx(m.mean + m.column_offsets[1])


def test_a_short_completion_warns(holed):
    with pytest.warns(ConvergenceWarning):
        assert not riata.complete(holed, alpha=0.1, max_rank=1).converged


def test_a_completion_passes_on_its_notes():
    with pytest.warns(UserWarning, match="repeat") as warned:
        completion = riata.complete(([0, 0, 0, 1], [0, 0, 1, 0], [1, 2, 3, 9]), alpha=0.1)
    assert completion.notes == [str(warning.message) for warning in warned]
