"""Estimators for Dask arrays and DataFrames. The rows stay on the workers.

Workers reduce each partition to sums, Dask adds those in a fixed order, and the driver solves
from the totals. Every worker needs this package, at the driver's version.
"""

from ._estimators import Classifier, Regressor
from ._linear import ElasticNetCV, LassoCV
from ._logistic import LogisticRegression

__all__ = ["Classifier", "ElasticNetCV", "LassoCV", "LogisticRegression", "Regressor"]
