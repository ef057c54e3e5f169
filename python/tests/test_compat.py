"""Holds the package to compat.txt, its record of names, arguments and attributes.

After an addition, run this file as a script. That never drops a line, since a release has
promised each one.
"""

import inspect
import re
from importlib import metadata
from pathlib import Path

import dask.array as da
import numpy as np

import riata
import riata.dask

RECORD = Path(__file__).with_name("compat.txt")


def arguments(name, function):
    yield name
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        by_position = "" if argument.kind == argument.KEYWORD_ONLY else f" at {place}"
        if argument.name != "self":
            yield f"{name}({argument.replace(annotation=argument.empty)}){by_position}"


def members(name, kind):
    """Yield what the package defines, and not what scikit-learn does."""
    for member, value in inspect.getmembers(kind, inspect.isfunction):
        public = not member.startswith("_") or (member == "__init__" and hasattr(kind, "fit"))
        if public and value.__module__.startswith("riata"):
            yield from arguments(f"{name}.{member}", value)


def results():
    """Return an object of each class whose attributes are the package's own choice."""
    X = np.random.default_rng(0).normal(size=(30, 3))
    regressor = riata.Regressor(alpha=[1, 0.1]).fit(X, X[:, 0])
    classifier = riata.Classifier(alpha=0.1).fit(X, X[:, 0] > 0)
    others = riata.pursue(X[:2], X[:2, 0]), riata.complete(X, alpha=1), regressor.report()
    nested = riata.Regressor(alpha=[1, 0.1], cv=3, nested=True).fit(X, X[:, 0]).model_.nested
    selector = riata.StabilitySelection(max_features=1).fit(X, X[:, 0])
    others += nested, selector, selector.inference_
    others += (riata.dask.Regressor(alpha=0.1).fit(da.from_array(X), X[:, 0]),)
    return regressor, classifier, regressor.model_, regressor.model_.cv, *others


def features():
    for module in riata, riata.dask:
        for name in module.__all__:
            value, name = getattr(module, name), f"{module.__name__}.{name}"
            yield name
            yield from (members if inspect.isclass(value) else arguments)(name, value)
    for result in results():
        name = f"{type(result).__module__.partition('._')[0]}.{type(result).__name__}"
        yield from (f"{name}.{a}" for a in vars(result) if a[0] != "_")


def promise(line):
    """No call depends on the place of **keywords, which moves when an argument is added."""
    return re.sub(r"(\(\*\*\w+\)) at \d+$", r"\1", line)


def test_the_interface_is_as_recorded():
    recorded = set(map(promise, RECORD.read_text().splitlines()))
    present = set(map(promise, features()))
    assert not recorded - present, "removed or changed"
    assert not present - recorded, f"new, so promise it with `python {__file__}` or hide it"


def test_the_fronts_have_one_version():
    assert riata.__version__ == metadata.version("riata")
    assert f"\nVersion: {riata.__version__}\n" in (RECORD.parents[2] / "r/DESCRIPTION").read_text()


if __name__ == "__main__":
    lines = {promise(line): line for line in [*features(), *RECORD.read_text().splitlines()]}
    RECORD.write_text("".join(f"{line}\n" for line in sorted(lines.values())))
