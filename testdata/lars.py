"""Writes lars.json: scikit-learn's knots of the lasso on the standardized diabetes data."""

import json
from pathlib import Path

import numpy as np
from sklearn.linear_model import lars_path

here = Path(__file__).parent
table = np.loadtxt(here.parent / "examples" / "diabetes.csv", delimiter=",", skiprows=1)
x, y = table[:, :-1], table[:, -1]
lambdas, _, path = lars_path((x - x.mean(axis=0)) / x.std(axis=0), y - y.mean(), method="lasso")
knots = {"lambdas": lambdas.tolist(), "coefficients": (path.T / x.std(axis=0)).tolist()}
(here / "lars.json").write_text(json.dumps(knots) + "\n")
