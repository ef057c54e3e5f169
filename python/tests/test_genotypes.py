"""Genotypes are fitted as the matrix that NumPy decodes from them."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import riata

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STEM = Path(__file__).parents[2] / "examples" / "genotypes"
BED, PHENO = STEM.with_suffix(".bed"), STEM.with_suffix(".pheno")


@pytest.fixture(scope="module")
def cohort():
    """The copies of each variant with NaN for a missing call, and the phenotypes in their order."""
    packed = np.fromfile(BED, np.uint8)[3:].reshape(300, -1, 1)
    copies = np.array([2, np.nan, 1, 0])[packed >> np.array([0, 2, 4, 6]) & 3].reshape(300, -1).T
    people = pd.read_csv(STEM.with_suffix(".fam"), sep=" ", header=None)[1]
    return copies, pd.read_csv(PHENO, sep=" ").set_index("IID", drop=False).reindex(people)


@pytest.mark.parametrize("family", ["gaussian", "binomial", "poisson", "cox", "quantile"])
def test_a_fit_is_that_of_the_decoded_matrix(cohort, tmp_path, family):
    copies, people = cohort
    used = people.height.notna().to_numpy()
    people = people[used].assign(tall=lambda t: t.height > 167, fold=np.arange(used.sum()) % 4)
    people.to_csv(tmp_path / "people.csv", index=False)
    target = {"binomial": "tall", "cox": ["height", "tall"]}.get(family, "height")
    filled = np.where(np.isnan(copies), np.nanmean(copies[used], axis=0), copies)
    X = np.c_[people.age, filled[used]]
    settings = {"n_alphas": 12, "eps": 0.2}

    ours = riata.fit_genotypes(
        BED,
        target,
        pheno=tmp_path / "people.csv",
        covariates="age",
        family=family,
        cv="fold",
        **settings,
    )
    folds = [(people.fold != k, people.fold == k) for k in range(4)]
    plain = riata.Classifier() if family == "binomial" else riata.Regressor(family=family)
    plain.set_params(penalty_factors=np.r_[0, np.ones(300)], cv=folds, **settings)
    want = plain.fit(X, people[target].to_numpy()).model_
    assert ours.features[:3] == ["age", "v1", "v2"]
    np.testing.assert_allclose(ours.objectives, want.objectives, rtol=1e-7)
    np.testing.assert_allclose(ours.cv.mean, want.cv.mean, rtol=1e-4)
    predicted = ours.predict([BED], kind="link", pheno=tmp_path / "people.csv")
    np.testing.assert_allclose(predicted[used], ours.predict(X, kind="link"), atol=1e-9)


def test_plink2_gives_the_same_scores(tmp_path):
    if not shutil.which("plink2"):
        pytest.skip("plink2 is not installed")
    everyone = pd.read_csv(STEM.with_suffix(".fam"), sep=" ", header=None)[[0, 1]]
    everyone[2] = np.random.default_rng(0).normal(size=len(everyone))
    everyone.to_csv(tmp_path / "all", sep=" ", index=False, header=["FID", "IID", "y"])
    model = riata.fit_genotypes(BED, "y", pheno=tmp_path / "all", alpha=0.05)
    model.save_scores(tmp_path / "weights")
    score = "--score", tmp_path / "weights", "header", "cols=scoresums"
    subprocess.run(["plink2", "--bfile", STEM, *score, "--out", tmp_path / "out"], check=True)
    sums = pd.read_csv(tmp_path / "out.sscore", sep="\t").SCORE1_SUM
    assert sums.std() > 0.1
    np.testing.assert_allclose(sums, model.predict(BED) - model.intercept(), atol=1e-5)


def test_arguments_that_cannot_apply_are_refused():
    with pytest.raises(TypeError, match="takes no class_weight"):
        riata.fit_genotypes(BED, class_weight="balanced")
    with pytest.raises(TypeError, match="takes no cv, fold_by"):
        riata.fit_genotypes(BED, "height", pheno=PHENO, choose=False, cv=3, fold_by="age")
    with pytest.raises(ValueError, match=r"min_frequency: 0\.7"):
        riata.fit_genotypes(BED, "height", pheno=PHENO, min_frequency=0.7)
    with pytest.raises(ValueError, match="give pheno"):
        riata.fit_genotypes(BED, "height", pheno=PHENO, covariates="age", alpha=1).predict(BED)


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_mapped_array_is_known_and_fitted_as_one_in_memory(tall, tmp_path, order):
    X, y = np.asarray(tall[0], np.float32, order), tall[1]
    np.save(tmp_path / "x.npy", X)
    mapped = np.load(tmp_path / "x.npy", mmap_mode="r")
    assert riata._bridge._matrix(np.asarray(mapped))["mapped"]
    assert not riata._bridge._matrix(X)["mapped"]
    fits = [riata.Regressor(cv=3).fit(x, y).coef_ for x in (mapped, X)]
    np.testing.assert_array_equal(*fits)
