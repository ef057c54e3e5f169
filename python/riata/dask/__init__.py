"""Estimators for Dask arrays and DataFrames. The rows stay on the workers.

Workers reduce each partition to cross-products, Dask merges those in a tree, and the driver
solves from the total. Every worker needs this package, at the driver's version.
"""

from ._linear import ElasticNetCV, LassoCV
from ._logistic import LogisticRegression

__all__ = ["ElasticNetCV", "LassoCV", "LogisticRegression"]
