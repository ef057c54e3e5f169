"""Matrix completion: time against a dense NumPy solver, and memory on ten million cells."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tables import figure, table

Floats = NDArray[np.float64]
Cells = tuple[NDArray[np.int64], NDArray[np.int64]]

LAMBDA = 15.0
ACCURACY = 1e-6
ROWS, COLUMNS, RANK, CELLS_PER_ROW = 100_000, 20_000, 20, 100


def riata(*arguments: str | Path) -> tuple[str, float]:
    """Run the program, and return its output and its peak resident memory in bytes."""
    with subprocess.Popen(
        [os.environ["RIATA"], *arguments, "--quiet"], stdout=subprocess.PIPE, text=True
    ) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"riata {arguments[0]} ended with status {os.waitstatus_to_exitcode(status)}")
    return output, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def complete(data: Path, *flags: str) -> tuple[dict[str, Any], float]:
    """Fit data, saving the model beside it."""
    output, peak = riata("complete", data, "--json", "-o", data.with_suffix(".json"), *flags)
    return json.loads(output), peak


def predict(data: Path, cells: pd.DataFrame) -> Floats:
    """Predict cells from the model that was last fitted to data."""
    pairs = data.with_suffix(".pairs.csv")
    cells.to_csv(pairs, index=False)
    lines = riata("predict", data.with_suffix(".json"), pairs)[0].splitlines()[1:]
    return np.array([float(line.split(",")[0]) for line in lines])


def soft_impute(cells: Cells, values: Floats) -> Iterator[tuple[float, int]]:
    """Yield the objective and rank after each accelerated step. Momentum restarts on a rise.

    The singular values come from the smaller Gram matrix, which is far faster than a dense SVD.
    """
    current = np.zeros((cells[0].max() + 1, cells[1].max() + 1))
    filled, steps, last = np.zeros_like(current), 0, np.inf
    while True:
        filled[cells] = values
        squares, vectors = np.linalg.eigh(filled @ filled.T)
        kept = squares > LAMBDA**2
        singular, vectors = np.sqrt(squares[kept]), vectors[:, kept]
        following = (vectors * (1 - LAMBDA / singular)) @ (vectors.T @ filled)
        objective = float(
            np.sum((following[cells] - values) ** 2) / 2 + LAMBDA * np.sum(singular - LAMBDA)
        )
        yield objective, len(singular)
        steps = 0 if objective > last else steps + 1
        np.subtract(following, current, out=filled)
        filled *= steps / (steps + 3)
        filled += following
        current, last = following, objective


def speed_table(training: pd.DataFrame, cache: Path) -> str:
    data = cache / "ratings-centred.csv"
    centred = training.assign(rating=training.rating - training.rating.mean())
    centred.to_csv(data, index=False)
    runs = [complete(data, "--lambda", str(LAMBDA), "--no-center")[0] for _ in range(3)]
    ours = min(runs, key=lambda run: run["seconds"]["solve"])
    values = centred.rating.to_numpy()
    target = float(
        np.sum((predict(data, centred) - values) ** 2) / 2 + LAMBDA * sum(ours["singular_values"])
    )

    start = time.perf_counter()
    steps = enumerate(
        soft_impute((pd.factorize(centred.user)[0], pd.factorize(centred["item"])[0]), values), 1
    )
    count, (objective, rank) = next(step for step in steps if step[1][0] <= target * (1 + ACCURACY))
    theirs, seconds = time.perf_counter() - start, ours["seconds"]["solve"]

    lines = [
        [
            "Riata",
            figure(seconds),
            "1.0x",
            f"{target:.3f}",
            str(ours["rank"]),
            str(ours["iterations"]),
        ],
        [
            "NumPy",
            figure(theirs),
            f"{theirs / seconds:.1f}x",
            f"{objective:.3f}",
            str(rank),
            str(count),
        ],
    ]
    note = (
        f"MovieLens without every tenth row, less its mean, at lambda {LAMBDA:g} with no offsets. "
        "Riata runs to its default gap. NumPy's accelerated dense Soft-Impute is stopped "
        f"within {ACCURACY:.0e} of Riata's objective."
    )
    return table(
        "Completion at matched objective",
        note,
        ["Solver", "Seconds", "Ratio", "Objective", "Rank", "Steps"],
        lines,
    )


def accuracy_table(training: pd.DataFrame, held: pd.DataFrame, cache: Path) -> str:
    data = cache / "ratings.csv"
    training.to_csv(data, index=False)
    lines = []
    for name, flags in {"Defaults": [], "Offsets alone": ["--lambda", "1e9"]}.items():
        fit, _ = complete(data, *flags)
        rmse = np.sqrt(np.mean((predict(data, held) - held.rating.to_numpy()) ** 2))
        lines.append([name, f"{rmse:.4f}", str(fit["rank"]), figure(fit["seconds"]["solve"])])
    note = (
        "MovieLens, tested on every tenth row of the file. The time includes the choice of lambda."
    )
    return table("Completion of ratings", note, ["Model", "Test RMSE", "Rank", "Seconds"], lines)


def write_large(data: Path) -> pd.DataFrame:
    """Write cells of a matrix whose entries have variance 1, and return some exact entries.

    It goes in pieces, since a child's peak memory starts from its parent's.
    """
    rng = np.random.default_rng(0)
    left, right = rng.normal(size=(ROWS, RANK)), rng.normal(size=(COLUMNS, RANK)) / np.sqrt(RANK)

    def entries(rows: NDArray[Any], columns: NDArray[Any]) -> pd.DataFrame:
        values = np.einsum("ij,ij->i", left[rows], right[columns])
        return pd.DataFrame({"row": rows, "column": columns, "value": values.round(6)})

    sample = entries(rng.integers(ROWS, size=100_000), rng.integers(COLUMNS, size=100_000))
    if not data.exists():
        with data.with_suffix(".part").open("w") as file:
            for rows in np.array_split(np.arange(ROWS), 100):
                columns = np.concatenate(
                    [rng.choice(COLUMNS, CELLS_PER_ROW, replace=False) for _ in rows]
                )
                entries(np.repeat(rows, CELLS_PER_ROW), columns).to_csv(
                    file, index=False, header=file.tell() == 0
                )
        data.with_suffix(".part").rename(data)
    return sample


def memory_table(cache: Path) -> str:
    data = cache / f"rank-{RANK}.csv"
    sample = write_large(data)
    fit, peak = complete(data, "--lambda", "1", "--no-center")
    exact = sample.value.to_numpy()
    error = np.linalg.norm(predict(data, sample) - exact) / np.linalg.norm(exact)
    costs = [peak / 1e6, fit["seconds"]["read"], fit["seconds"]["solve"]]
    lines = [[str(fit["rank"]), f"{error:.2g}", *map(figure, costs)]]
    note = (
        f"{ROWS * CELLS_PER_ROW:,} cells, from CSV, of a {ROWS:,} by {COLUMNS:,} matrix "
        f"of rank {RANK} whose entries have variance 1, at lambda 1 with no offsets. "
        "The error is relative, on random entries. The peak covers reading and saving too."
    )
    header = ["Rank", "Error", "Peak, MB", "Read, s", "Solve, s"]
    return table("Completion at scale", note, header, lines)


def main() -> None:
    cache = Path(os.environ["RIATA_BENCH_CACHE"]) / "completion"
    cache.mkdir(parents=True, exist_ok=True)
    print(memory_table(cache), flush=True)
    source = (
        Path(os.environ.get("RIATA_DATA", Path(__file__).parents[2] / "shared" / "data"))
        / "movielens_small.csv.gz"
    )
    if not source.exists():
        print(f"skipping the ratings: {source.name} is not in $RIATA_DATA", file=sys.stderr)
        return
    ratings = pd.read_csv(source)
    tenth = ratings.index % 10 == 9
    print(
        speed_table(ratings[~tenth], cache),
        accuracy_table(ratings[~tenth], ratings[tenth], cache),
        sep="\n",
    )
