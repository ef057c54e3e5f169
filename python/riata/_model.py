"""A fitted path of regression models."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from . import _plots
from ._bridge import Array, Reply, call, call_briefly, threads
from ._frames import columns_of, in_memory, is_frame
from ._inputs import FilePath, Matrix, is_small, offset_of, vector
from ._report import Report
from ._survival import curve_request
from ._validation import NestedScore, nested_score
from ._warnings import warn_if_short, warn_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Step: TypeAlias = int | Literal["min", "1se"] | None
Kind: TypeAlias = Literal["response", "link", "class", "risk", "survival"]


@dataclass(frozen=True, eq=False, kw_only=True)
class CrossValidation:
    """Out-of-fold scores for each step of a path."""

    measure: str
    folds: int
    mean: Array
    se: Array
    fold_scores: Array
    """One row for each fold of each repeat; none for exact leave-one-out."""
    min: int
    """The step with the best mean."""
    one_se: int
    """The first step within one standard error of that."""
    converged: bool
    """Whether every step of every fold met the tolerance."""


class Model:
    """Solutions in order of decreasing alpha, and the choice of one step among them.

    It comes from an estimator's `model_` or from `riata.load`. The arrays `alphas`, `objectives`,
    `gaps`, `converged` and `iterations` have one value for each step. `certificate` says what the
    gaps measure.

    `selected` is the chosen step, and `cv`, `criterion` and `nested` hold the scores behind it.
    `family`, `penalty`, `l1_ratio`, `gamma`, `relax`, `scaling`, `power`, `theta`, `delta` and
    `quantile` are the settings in force. `features` and `classes` hold the names, where there are
    any, and `notes` what was unusual in the fit.
    """

    def __init__(self, reply: Reply, features: Array | None = None) -> None:
        result, self._arrays = reply
        model, path = result["model"], result["model"]["path"]
        self._uses_offset: bool = path.get("uses_offset", False)
        self._null_loss: float = path["null_loss"]
        self._shortfall: str = result["shortfall"]

        self.family: str = path["family"]
        self.penalty: str = path["penalty"]
        self.l1_ratio: float | None = path.get("alpha")
        self.gamma: float | None = path.get("gamma")
        self.relax: float = path.get("relax", 0.0)
        self.ties: str | None = path.get("ties")
        self.power: float | None = path.get("power")
        self.theta: float | None = path.get("theta")
        self.delta: float | None = path.get("delta")
        self.quantile: float | None = path.get("quantile")
        self.scaling: str = path["scaling"]
        self.certificate: str = path["certificate"]
        self.notes: list[str] = (result["notes"] or []) + path.get("notes", [])
        self.n_features: int = path["features"]
        self.features: list[str] | None = (
            result.get("features") if features is None else list(features)
        )
        self.classes: list[str] | None = result["classes"]
        self.strata: list[str] | None = result["strata"]

        self.alphas: Array = self._arrays["lambdas"]
        self.objectives: Array = self._arrays["objectives"]
        self.gaps: Array = self._arrays["gaps"]
        self.converged: Array = self._arrays["converged"]
        self.iterations: Array = self._arrays["iterations"]

        self.selected: int | None = model["selected"] if result["chosen"] else None
        self.criterion: Array | None = vector(model.get("criterion"), "criterion")
        self.nested: NestedScore | None = nested_score(model.get("nested"))
        self.cv: CrossValidation | None = None
        if cv := model.get("cv"):
            fields = {k: cv[k] for k in ("measure", "folds", "min", "one_se", "converged")}
            for key in "mean", "se", "fold_scores":
                fields[key] = np.array(cv.get(key, []), float)
            self.cv = CrossValidation(**fields)

    def coef(self, step: Step = None) -> Array:
        """Return one step's coefficients, with a row for each output if there are several.

        `step` is a position on the path, "min" or "1se"; by default it is the selected one.
        """
        k = self._position(step)
        span = slice(*self._arrays["start"][k : k + 2])
        coef = np.zeros((self._arrays["values"].shape[1], self.n_features))
        coef[:, self._arrays["index"][span]] = self._arrays["values"][span].T
        return coef[0] if len(coef) == 1 else coef

    def intercept(self, step: Step = None) -> Array:
        """Return one step's intercepts, one for each output."""
        return np.array(self._arrays["intercepts"][self._position(step)])

    def coef_path(self) -> Array:
        """Return the coefficients of all steps, which run along the last axis."""
        return np.stack([self.coef(k) for k in range(len(self.alphas))], axis=-1)

    def predict(
        self,
        X: Matrix | FilePath | list[FilePath],
        step: Step = None,
        *,
        kind: Kind = "response",
        offset: ArrayLike | None = None,
        exposure: ArrayLike | None = None,
        times: ArrayLike | None = None,
        strata: ArrayLike | None = None,
        pheno: FilePath | None = None,
    ) -> Array:
        """Predict the mean response, the linear predictor or the class label.

        A Cox model also has the "risk" relative to the mean training row, and "survival", with a
        column for each of the `times`.

        An array or a sparse matrix must have the model's features as its columns. Those of a
        DataFrame, or of a data file, are matched by name. Their text is encoded as in training,
        and the model's offset and strata are among them unless they are given. The log of an
        `exposure` is the offset.

        Genotypes are one .bed file or a list of them, with any covariates in the file `pheno`.
        """
        k, curves = self._position(step), curve_request(times, strata)
        offset = offset_of(offset, exposure)
        if files := _files(X):
            values = self._encode("predict_file", k, kind, offset, pheno, **files, **curves)
        elif pheno is not None:
            raise ValueError("pheno is for genotypes in .bed files")
        elif is_frame(X):
            columns = columns_of(in_memory(X))
            values = self._encode("predict_columns", k, kind, offset, columns=columns, **curves)
        else:
            values = self._apply(X, k, kind, offset, **curves)
        if not self.converged[k]:
            warn_if_short(f"the {self.certificate} of this step is {self.gaps[k]:.2g}")
        if kind != "class":
            return values
        numbers = values.astype(np.intp)
        return np.array(self.classes)[numbers] if self.classes else numbers

    def save(self, path: FilePath) -> None:
        """Write a model file, which the program can use too."""
        call("save", **self._file(), path=os.fspath(path))

    def save_scores(self, path: FilePath, step: Step = None) -> None:
        """Write the weights of a model of genotypes, for `plink2 --score FILE header`."""
        call("save_scores", **self._file(), path=os.fspath(path), step=self._position(step))

    def report(self) -> Report:
        """Draw the path, the cross-validation, the coefficients and the diagnostics."""
        return Report(call("report", **self._file()).result)

    def plot_path(self, ax: "Axes | None" = None, *, output: int = 0) -> "Axes":
        """Draw the coefficients of one class or target against alpha, on `ax` or on new axes."""
        return _plots.plot_path(self, ax, output)

    def plot_cv(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the cross-validated score against alpha, on `ax` or on new axes."""
        return _plots.plot_cv(self, ax)

    def __repr__(self) -> str:
        choice = "" if self.selected is None else f", alpha={self.alphas[self.selected]:.4g}"
        return f"<riata.Model: {self.family} {self.penalty}, steps={len(self.alphas)}{choice}>"

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()

    def _file(self) -> dict[str, Any]:
        return {"file": self._arrays["file"], "features": self.features}

    def _position(self, step: Step) -> int:
        if step is None:
            if self.selected is None:
                raise ValueError("no step of this path was chosen, so give one")
            return self.selected
        if not isinstance(step, str):
            return range(len(self.alphas))[step]
        if step not in ("min", "1se"):
            raise ValueError(f'step must be a position, "min" or "1se", not {step!r}')
        if self.cv is None:
            raise ValueError(f"step {step!r} needs a model that was cross-validated")
        return self.cv.min if step == "min" else self.cv.one_se

    def _step(self, step: Step) -> dict[str, Any]:
        solution = {"coef": self.coef(step).ravel("F"), "intercept": self.intercept(step)}
        return {"family": self.family, "uses_offset": self._uses_offset, **solution}

    def _apply(
        self, X: Any, step: Step, kind: Kind, offset: ArrayLike | None, **curves: Any
    ) -> Array:
        """Predict from a matrix, with classes as numbers."""
        x = X if sparse.issparse(X) else np.asarray(X)
        if x.ndim != 2:
            raise ValueError("X must be a matrix, with two dimensions")
        if x.dtype != np.float32:
            x = x.astype(np.float64, copy=False)
        if curves or kind in ("risk", "survival"):
            return self._encode("predict_matrix", self._position(step), kind, offset, x=x, **curves)
        offset = vector(offset, "offset")
        run = call_briefly if is_small(x) else call
        return _prediction(run("predict", model=self._step(step), x=x, offset=offset, kind=kind))

    def _encode(
        self,
        operation: str,
        step: int,
        kind: Kind,
        offset: ArrayLike | None,
        pheno: FilePath | None = None,
        **table: Any,
    ) -> Array:
        """Predict from a table, whose columns the core encodes as it did in training."""
        request = {"step": step, "kind": kind, "offset": vector(offset, "offset"), **table}
        options = {"threads": threads(), "pheno": pheno and os.fspath(pheno)}
        reply = call(operation, **self._file(), **request, options=options)
        warn_of(reply.result or [])
        return reply.arrays["prediction"] if kind == "survival" else _prediction(reply)


def _prediction(reply: Reply) -> Array:
    values = reply.arrays["prediction"]
    return values[:, 0] if values.shape[1] == 1 else values


def fit_model(features: Array | None = None, verbose: int = False, **request: Any) -> Model:
    """Fit the request's `data`, `genotypes` or `sums`. The caller warns of a shortfall."""
    operation = "fit_summary" if "sums" in request else "fit"
    if operation == "fit" and _is_brief(**request):
        request["options"] = request["options"] | {"threads": 1}
        return Model(call_briefly(operation, features=features, **request), features)
    return Model(call(operation, verbose, features=features, **request), features)


def _files(X: Any) -> dict[str, Any]:
    """Return the request for a file or a list of them, and nothing for other data."""
    if isinstance(X, str | os.PathLike):
        return {"path": os.fspath(X)}
    if isinstance(X, list) and X and isinstance(X[0], str | os.PathLike):
        return {"genotypes": list(map(os.fspath, X))}
    return {}


def _is_brief(options: dict[str, Any], data: dict[str, Any] | None = None, **_: Any) -> bool:
    lambdas = options.get("lambdas")
    one = lambdas is not None and len(lambdas) == 1
    return one and data is not None and is_small(data["x"]) and not options.get("time_limit")


class HasModel:
    """What every estimator can do with its `model_`."""

    model_: Model

    def save(self, path: FilePath) -> None:
        """Write a model file, for `riata.load` or the program."""
        self._fitted().save(path)

    def report(self) -> Report:
        """Return the HTML report, which a notebook displays."""
        return self._fitted().report()

    def plot_path(self, ax: "Axes | None" = None, *, output: int = 0) -> "Axes":
        """Draw the coefficients of one class or target against alpha, with matplotlib."""
        return self._fitted().plot_path(ax, output=output)

    def plot_cv(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the cross-validated score against alpha, with matplotlib."""
        return self._fitted().plot_cv(ax)

    def _fitted(self) -> Model:
        check_is_fitted(self)
        if not hasattr(self, "model_"):
            raise ValueError(
                "there is no one model_, as after a fit to several targets, which can be fitted "
                "one at a time, or with refit=False"
            )
        return self.model_

    def _features(self) -> Array | None:
        return getattr(self, "feature_names_in_", None)
