"""A path of any model, with no choice among its steps."""

from dataclasses import fields
from typing import Any

from numpy.typing import ArrayLike

from ._estimators import Classifier, Regressor
from ._families import targets
from ._inputs import Matrix
from ._model import Model

_OF_SELECTION = {"select", "cv", "measure"}


def fit_path(X: Matrix, y: ArrayLike, *, family: str = "gaussian", **arguments: Any) -> Model:
    """Solve at every alpha, and choose none.

    `family` may also be "binomial" or "multinomial". The other arguments are those of `Regressor`
    or `Classifier` and of their `fit`, but for those that concern the choice.
    """
    if unused := _OF_SELECTION & arguments.keys():
        raise TypeError(f"fit_path makes no choice, so it takes no {', '.join(sorted(unused))}")
    estimator: Any = Regressor(family=family)  # type: ignore[arg-type]
    if targets().get(family, "").endswith("classes"):
        estimator = Classifier()
        estimator._family = family
    own = {field.name for field in fields(estimator)} & arguments.keys()
    estimator.set_params(**{name: arguments.pop(name) for name in own})
    estimator._chooses = False
    model: Model = estimator.fit(X, y, **arguments).model_
    return model
