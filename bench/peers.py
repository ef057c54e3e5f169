"""The other solvers: how each is started, and which of its options are worth trying."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cases import Case

BENCH = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Shape:
    rows: int
    columns: int
    sparse: bool
    outputs: int


def least_squares(case: Case, shape: Shape) -> bool:
    return case.family == "gaussian" and shape.outputs == 1


def suits_gram(case: Case, shape: Shape) -> bool:
    return least_squares(case, shape) and not shape.sparse and shape.rows > shape.columns


def glmnet_default(case: Case, shape: Shape) -> str:
    if least_squares(case, shape):
        return "covariance" if shape.columns < 500 else "naive"
    return "grouped" if case.shared else "Newton"


def glmnet_variants(case: Case, shape: Shape) -> list[str]:
    if case.group_size > 1:
        return []
    if case.family == "binomial":  # with more classes the second is several times slower
        return ["Newton", "modified.Newton"]
    if suits_gram(case, shape):
        return ["covariance"]
    if least_squares(case, shape) and (shape.columns < 500 or shape.rows > 10 * shape.columns):
        return ["naive", "covariance"]
    return [glmnet_default(case, shape)]


def adelie_variants(case: Case, shape: Shape) -> list[str]:
    if shape.outputs > 1 and not case.shared:
        return []  # its groups always span the outputs
    return ["covariance" if suits_gram(case, shape) else "naive"]


def scikit_learn_variants(case: Case, shape: Shape) -> list[str]:
    if case.family == "quantile":
        return ["highs-ipm", "highs-ds"]
    return ["lasso_path"] if case.family == "gaussian" else ["liblinear", "saga"]


@dataclass(frozen=True)
class Peer:
    default_exponent: int  # its default tolerance is 10 to this power
    # The likeliest to win comes first; there is none if it cannot solve the case.
    variants: Callable[[Case, Shape], list[str]]
    # The variant that its defaults amount to, if its limits on iterations only ever end the path.
    default_variant: Callable[[Case, Shape], str] = lambda *_: ""
    environment: str = "venv"  # empty for R
    script: str = "glmnet.R"  # for R
    threaded: bool = True  # whether one path can use several cores
    serial_default: bool = False  # whether it takes a number of threads, which is 1 unless given

    def command(self, cache: Path) -> list[str]:
        if not self.environment:
            return ["Rscript", str(BENCH / self.script)]
        return [str(cache / self.environment / "bin" / "python"), str(BENCH / "python_peers.py")]


PEERS = {
    "glmnet": Peer(-7, glmnet_variants, glmnet_default, environment="", threaded=False),
    "adelie": Peer(-7, adelie_variants, lambda *_: "naive", "venv-adelie", serial_default=True),
    "skglm": Peer(
        -4, lambda c, s: ["gram", "working sets"] if suits_gram(c, s) else ["working sets"]
    ),
    # celer's logistic regression has no intercept.
    "celer": Peer(-6, lambda c, _: ["prune", "no pruning"] if c.family == "gaussian" else []),
    "scikit-learn": Peer(-4, scikit_learn_variants),
    "glum": Peer(-4, lambda *_: ["irls-cd"]),
    "quantreg": Peer(-6, lambda *_: ["fn", "br"], lambda *_: "fn", "", "quantreg.R"),
}
