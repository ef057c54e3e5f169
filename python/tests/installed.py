"""Checks that the wheel installed in the given folder fits. `make test-wheel` runs it."""

import shutil
import sys
from pathlib import Path

import numpy as np

import riata

assert Path(riata.__file__).is_relative_to(Path(sys.argv[1]).resolve()), riata.__file__
assert not any(map(shutil.which, ["go", "cc", "gcc"]))
np.testing.assert_allclose(riata.Lasso(0.25).fit([[-1], [1]], [-1, 1]).coef_, [0.75])
X = np.random.default_rng(0).normal(size=(500, 300))
assert riata.Classifier(alpha=0.05).fit(X, X[:, 0] > 0).score(X, X[:, 0] > 0) > 0.95
print("the wheel fits")
