"""A path of any model, with no choice among its steps."""

from typing import Any

from numpy.typing import ArrayLike

from ._estimators import estimator_for
from ._inputs import Matrix
from ._model import Model

_OF_SELECTION = {"select", "cv", "measure", "repeats", "nested", "fold_by", "fold_time"}


def fit_path(X: Matrix, y: ArrayLike, *, family: str = "gaussian", **arguments: Any) -> Model:
    """Solve at every alpha, and choose none.

    `family` may also be "binomial" or "multinomial". The other arguments are those of `Regressor`
    or `Classifier` and of their `fit`, but for those that concern the choice.
    """
    refuse_choice("fit_path", arguments)
    estimator = estimator_for(family, arguments)
    estimator._chooses = False
    model: Model = estimator.fit(X, y, **arguments).model_
    return model


def refuse_choice(asker: str, arguments: dict[str, Any]) -> None:
    """Refuse the arguments that only a choice among the steps would use."""
    if unused := _OF_SELECTION & arguments.keys():
        raise TypeError(f"{asker} makes no choice, so it takes no {', '.join(sorted(unused))}")
