"""The other solvers: how each is started, and which of its options are worth trying."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Shape:
    rows: int
    columns: int
    sparse: bool
    family: str

    @property
    def suits_gram(self) -> bool:
        return self.family == "gaussian" and not self.sparse and self.rows > self.columns


def glmnet_variants(shape: Shape) -> list[str]:
    if shape.family == "binomial":
        return ["Newton", "modified.Newton"]
    if shape.suits_gram:
        return ["covariance"]
    return ["naive"] if shape.sparse or shape.columns >= 500 else ["naive", "covariance"]


@dataclass(frozen=True)
class Peer:
    default_exponent: int  # its default tolerance is 10 to this power
    variants: Callable[
        [Shape], list[str]
    ]  # the likeliest to win comes first; none if it cannot solve the case
    default_variant: Callable[[Shape], str] = lambda _: ""
    environment: str = "venv"  # empty for R

    def command(self, cache: Path) -> list[str]:
        if not self.environment:
            return ["Rscript", str(BENCH / "glmnet.R")]
        return [str(cache / self.environment / "bin" / "python"), str(BENCH / "python_peers.py")]


PEERS = {
    "glmnet": Peer(-7, glmnet_variants, environment=""),
    "adelie": Peer(
        -7,
        lambda s: ["covariance"] if s.suits_gram else ["threads", "serial"],
        environment="venv-adelie",
    ),
    "skglm": Peer(-4, lambda s: ["gram", "working sets"] if s.suits_gram else ["working sets"]),
    # celer's logistic regression has no intercept.
    "celer": Peer(-6, lambda s: ["prune", "no pruning"] if s.family == "gaussian" else []),
    "scikit-learn": Peer(
        -4,
        lambda s: ["lasso_path"] if s.family == "gaussian" else ["liblinear", "saga"],
        lambda _: "liblinear",
    ),
    "glum": Peer(-4, lambda _: ["irls-cd"]),
}
