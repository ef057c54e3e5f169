"""Sparse regression with a proof of accuracy on every answer.

`Lasso`, `LogisticRegression` and the other classes with scikit-learn's names replace its own.
`Regressor` and `Classifier` add the other penalties, families and solvers.
"""

from ._completion import Completion, complete
from ._estimators import Classifier, Regressor
from ._files import load
from ._genotypes import fit_genotypes
from ._graph import GraphicalLasso, GraphicalLassoCV
from ._inference import Inference, StabilitySelection, infer
from ._linear import ElasticNet, Lasso, enet_path, lasso_path
from ._linear_cv import ElasticNetCV, LassoCV
from ._logistic import LogisticRegression
from ._logistic_cv import LogisticRegressionCV
from ._model import CrossValidation, Model
from ._multitask import (
    MultiTaskElasticNet,
    MultiTaskElasticNetCV,
    MultiTaskLasso,
    MultiTaskLassoCV,
)
from ._paths import fit_path
from ._pursuit import Pursuit, pursue
from ._quantile import QuantileRegressor
from ._report import Report
from ._validation import NestedScore

__version__ = "0.2.0"

__all__ = [
    "Classifier",
    "Completion",
    "CrossValidation",
    "ElasticNet",
    "ElasticNetCV",
    "GraphicalLasso",
    "GraphicalLassoCV",
    "Inference",
    "Lasso",
    "LassoCV",
    "LogisticRegression",
    "LogisticRegressionCV",
    "Model",
    "MultiTaskElasticNet",
    "MultiTaskElasticNetCV",
    "MultiTaskLasso",
    "MultiTaskLassoCV",
    "NestedScore",
    "Pursuit",
    "QuantileRegressor",
    "Regressor",
    "Report",
    "StabilitySelection",
    "complete",
    "enet_path",
    "fit_genotypes",
    "fit_path",
    "infer",
    "lasso_path",
    "load",
    "pursue",
]
