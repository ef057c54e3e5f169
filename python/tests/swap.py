"""A pytest plugin that runs scikit-learn's own tests on Riata's replacements for its classes."""

import importlib
import inspect
import json
from pathlib import Path
from types import CodeType

import riata

# For each of scikit-learn's packages: its files of tests, and the names that Riata replaces.
SUITES = [
    (
        "sklearn.linear_model",
        ["test_coordinate_descent", "test_sparse_coordinate_descent", "test_common"],
        ["Lasso", "ElasticNet", "LassoCV", "ElasticNetCV", "lasso_path", "enet_path"],
    ),
    (
        "sklearn.linear_model",
        ["test_coordinate_descent", "test_common"],
        ["MultiTaskLasso", "MultiTaskElasticNet", "MultiTaskLassoCV", "MultiTaskElasticNetCV"],
    ),
    (
        "sklearn.linear_model",
        ["test_logistic", "test_common"],
        ["LogisticRegression", "LogisticRegressionCV"],
    ),
    ("sklearn.linear_model", ["test_quantile"], ["QuantileRegressor"]),
    ("sklearn.covariance", ["test_graphical_lasso"], ["GraphicalLasso", "GraphicalLassoCV"]),
]
MODULES = sorted({f"{package}.tests.{file}" for package, files, _ in SUITES for file in files})
NAMES = {name for _, _, names in SUITES for name in names}

outcomes = {}


def pytest_configure():
    for package, _, names in SUITES:
        for name in names:
            setattr(importlib.import_module(package), name, getattr(riata, name))


def pytest_collection_modifyitems(items):
    items[:] = filter(uses_riata, items)


def uses_riata(item):
    arguments = getattr(getattr(item, "callspec", None), "params", {})
    mentioned = names_in(inspect.unwrap(item.function).__code__, vars(item.module), set())
    if "array_api" in item.name:  # Riata's tags claim no support for it
        return False
    return bool(mentioned & NAMES) or any(name in repr(arguments) for name in NAMES)


def names_in(code, module, found):
    """Return the globals that code uses, itself or through its module's functions."""
    for name in set(code.co_names) - found:
        found.add(name)
        if inspect.isfunction(value := module.get(name)) and value.__globals__ is module:
            names_in(value.__code__, module, found)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names_in(inner, module, found)
    return found


def pytest_runtest_logreport(report):
    if report.when == "call" or not report.passed:
        outcomes[report.nodeid.partition("::")[2]] = report.outcome, report.longreprtext


def pytest_sessionfinish():
    Path("outcomes.json").write_text(json.dumps(outcomes))
