"""The rows of the benchmark: a workload, and what is asked of every solver on it."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import losses
import workloads
from spells import Spells, riata_inputs
from workloads import (
    WORKLOADS,
    Planted,
    Public,
    Workload,
    autoregressive,
    equicorrelated,
    genotypes,
    one_hot,
    text_like,
)


@dataclass(frozen=True)
class Case:
    """A convex penalty is lambda sqrt(size) (alpha |b| + (1 - alpha) |b|^2 / 2) for each group."""

    data: str  # names the workload's files
    workload: Workload
    peers: tuple[str, ...] = ("glmnet", "adelie")  # each is run if it has the model
    group_size: int = 1
    alpha: float = 1
    shared: bool = False  # whether a group spans all the outputs
    gamma: float = 0  # the concavity of MCP, which then is the penalty
    folds: int = 0
    single: float = 0  # one lambda, as a share of the largest, in place of the path
    description: str = ""

    @property
    def family(self) -> str:
        return self.workload.family

    @property
    def standardize(self) -> bool:
        return not isinstance(self.workload, Planted)

    @property
    def penalty(self) -> str:
        if self.gamma:
            return "mcp"
        return "group" if self.group_size > 1 else "enet" if self.alpha < 1 else "lasso"

    def files(self, size: float, seed: int) -> tuple[Path, Path]:
        folder = Path(os.environ["RIATA_BENCH_CACHE"], f"size{size:g}-seed{seed}")
        return workloads.files(folder / self.data, self.workload, size, seed)

    def arguments(self, design: Path, response: Path, columns: int) -> list[str]:
        """Riata's arguments for the data and the model. Groups are written beside the design."""
        arguments = [str(design), "--response", str(response)]
        if isinstance(self.workload, Spells):
            arguments = riata_inputs(design, response, columns)
        arguments += ["--family", self.family, "--penalty", self.penalty]
        arguments += losses.ARGUMENTS.get(self.family, [])
        if self.alpha < 1:
            arguments += ["--alpha", str(self.alpha)]
        if self.gamma:
            arguments += ["--gamma", str(self.gamma)]
        if self.shared and self.family == "multinomial":
            arguments.append("--group-classes")
        if not self.standardize:
            arguments.append("--no-standardize")
        if self.group_size > 1:
            groups = design.with_name(f"{self.data}.groups{self.group_size}.csv")
            rows = (f"x{j + 1},{j // self.group_size}\n" for j in range(columns))
            groups.write_text("column,group\n" + "".join(rows))
            arguments += ["--groups", str(groups)]
        return arguments


def lasso_path(data: str) -> Case:
    peers = ("glmnet", "adelie", "skglm", "celer", "scikit-learn")
    return Case(data, WORKLOADS[data], (*peers, "glum") if data.endswith("tall") else peers)


CORE = {
    **{name: lasso_path(name) for name in WORKLOADS},
    "wide-group": Case("wide", WORKLOADS["wide"], ("adelie",), group_size=10),
    "wide-mcp": Case("wide", WORKLOADS["wide"], ("skglm",), gamma=3),
    "tall-cv": Case("tall", WORKLOADS["tall"], ("glmnet",), folds=10),
    "wide-cv": Case("wide", WORKLOADS["wide"], ("glmnet",), folds=10),
    "wide-single": Case("wide", WORKLOADS["wide"], ("skglm", "celer"), single=0.05),
    "sparse-single": Case("sparse", WORKLOADS["sparse"], ("skglm", "celer"), single=0.05),
}

BANDED, CLOSELY_BANDED = partial(autoregressive, 0.6), partial(autoregressive, 0.7)
ONE_FACTOR = partial(equicorrelated, 0.3)
WIDE_CLASSES = Planted(BANDED, 600, 10_000, 30, 0.01, "multinomial", outputs=5)

FAMILY = {
    case.data: case
    for case in (
        Case("responses-wide", Planted(BANDED, 500, 10_000, 40, 0.03, outputs=10), shared=True),
        Case(
            "responses-tall",
            Planted(CLOSELY_BANDED, 20_000, 500, 60, 0.001, outputs=10),
            shared=True,
        ),
        Case("classes-wide", WIDE_CLASSES),
        Case(
            "classes-tall",
            Planted(CLOSELY_BANDED, 10_000, 200, 40, 0.001, "multinomial", outputs=10),
        ),
        Case("classes-shared", WIDE_CLASSES, shared=True),
        Case(
            "classes-text",
            Planted(
                partial(text_like, 0.003),
                8_000,
                20_000,
                400,
                0.03,
                "multinomial",
                outputs=10,
                eligible=1 / 4,
            ),
        ),
        Case(
            "lasso-text",
            Planted(partial(text_like, 0.0015), 20_000, 50_000, 200, 0.015, eligible=1 / 10),
        ),
        Case(
            "logit-text",
            Planted(
                partial(text_like, 0.002), 30_000, 40_000, 2_000, 0.01, "binomial", eligible=1 / 8
            ),
        ),
        Case("logit-onehot", Planted(partial(one_hot, 20), 200_000, 2_000, 400, 0.001, "binomial")),
        Case(
            "poisson-onehot", Planted(partial(one_hot, 15), 200_000, 1_000, 200, 0.001, "poisson")
        ),
        Case("poisson-tall", Planted(BANDED, 100_000, 100, 30, 0.001, "poisson")),
        Case("cox-wide", Planted(BANDED, 500, 10_000, 20, 0.05, "cox")),
        Case("cox-tall", Planted(BANDED, 20_000, 200, 40, 0.001, "cox")),
        Case("spells-wide", Spells(BANDED, 500, 10_000, 20, 0.05), ("adelie", "glmnet")),
        Case("spells-tall", Spells(BANDED, 20_000, 200, 40, 0.001), ("adelie", "glmnet")),
        Case("enet-wide", Planted(ONE_FACTOR, 500, 20_000, 200, 0.01), alpha=0.1),
        Case("enet-logit", Planted(ONE_FACTOR, 500, 20_000, 200, 0.01, "binomial"), alpha=0.1),
        Case(
            "group-wide", Planted(ONE_FACTOR, 500, 20_000, 60, 0.02, group_size=10), group_size=10
        ),
        Case(
            "group-logit",
            Planted(BANDED, 1_000, 10_000, 60, 0.02, "binomial", group_size=5),
            group_size=5,
        ),
        Case("polygenic", Planted(partial(genotypes, 0.8), 5_000, 20_000, 1_000, 0.05)),
        Case("wheat", Public("wheat.csv.gz", 0.01, responses=4), shared=True),
        Case("khan", Public("khan.csv.gz", 0.01, "multinomial"), shared=True),
    )
}

# The peers of each family, and the rows and columns of its wide and its tall problem.
LOSS_ROWS = {
    "gamma": (("skglm", "glum", "glmnet"), (300, 3_000), (20_000, 100)),
    "tweedie": (("glum", "glmnet"), (200, 1_000), (20_000, 100)),
    "negbin": (("glum", "glmnet"), (200, 1_000), (20_000, 100)),
    "huber": (("skglm",), (300, 3_000), (20_000, 100)),
    "quantile": (("quantreg", "scikit-learn"), (60, 250), (4_000, 25)),
}
LOSSES = {
    name: Case(name, losses.Drawn(BANDED, *shape, 20, ratio, family), peers)
    for family, (peers, wide, tall) in LOSS_ROWS.items()
    for name, shape, ratio in ((f"{family}-wide", wide, 0.05), (f"{family}-tall", tall, 0.001))
}

CASES = CORE | FAMILY | LOSSES
SETS = {"core": CORE, "family": FAMILY, "losses": LOSSES}
