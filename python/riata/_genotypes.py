"""Models of genotypes in PLINK's .bed files."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._bridge import threads
from ._estimators import estimator_for
from ._inputs import FilePath
from ._model import Model
from ._paths import refuse_choice

# Each argument that names a column of the phenotypes, and the reader's option for it.
_COLUMNS = {
    "sample_weight": "weights",
    "offset": "offset",
    "exposure": "exposure",
    "trials": "trials",
    "strata": "strata",
    "fold_by": "fold_by",
    "fold_time": "fold_time",
}


def fit_genotypes(
    files: FilePath | Sequence[FilePath],
    target: str | Sequence[str] | None = None,
    *,
    pheno: FilePath | None = None,
    covariates: str | Sequence[str] | None = None,
    min_frequency: float = 0,
    max_missing: float | None = None,
    family: str = "gaussian",
    choose: bool = True,
    **arguments: Any,
) -> Model:
    """Fit one or more .bed files of the same people, which are mapped into memory.

    `target` and the unpenalized `covariates` are columns of the file `pheno`, matched by FID and
    IID, or else of the .fam. Variants rarer than `min_frequency`, or with a share of missing calls
    above `max_missing`, are left out. `choose=False` gives the path alone.

    The other arguments are those of `Regressor` or `Classifier`. Those of their `fit`, such as
    `sample_weight` and `fold_by`, name columns, and so may `cv`.
    """
    if not choose:
        refuse_choice("choose=False", arguments)
    reading = {key: arguments.pop(name, None) for name, key in _COLUMNS.items()}
    if isinstance(arguments.get("cv"), str) and arguments["cv"] != "loo":
        reading["fold_column"] = arguments.pop("cv")
    unusable = arguments.keys() & {"class_weight", "offset_column"}
    estimator = estimator_for(family, arguments)
    if unknown := arguments.keys() | unusable:
        raise TypeError(f"fit_genotypes takes no {', '.join(sorted(unknown))}")
    if not (estimator.cv is None or np.isscalar(estimator.cv)):
        raise ValueError("cv must be a number of folds, or the name of a column of their labels")
    estimator._chooses = choose
    reading |= {
        "target": _names(target),
        "pheno": pheno and os.fspath(pheno),
        "covariates": _names(covariates),
        "min_frequency": min_frequency,
        "max_missing": max_missing,
        "missing": estimator.missing,
        "threads": threads(estimator.n_jobs),
    }
    request = estimator._request(estimator._family_options(), estimator._selection(), None)
    fitted: Model = estimator._fit_model(
        request | {"genotypes": {"paths": _paths(files), "options": reading}}, None
    )
    return fitted


def _paths(files: FilePath | Sequence[FilePath]) -> list[str]:
    return [os.fspath(f) for f in ([files] if isinstance(files, str | os.PathLike) else files)]


def _names(names: str | Sequence[str] | None) -> list[str] | None:
    return [names] if isinstance(names, str) else None if names is None else list(names)
