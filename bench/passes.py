"""Logistic paths with --stream and on Dask, beside the fit in memory and dask-glm."""

from __future__ import annotations

import argparse
import importlib
import json
import os
import shutil
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import clicks
import tables
from jobs import PEAK_MEMORY
from workloads import ROOT

# The path ends before it passes this, and so with more than 5,000 non-zeros.
MOST_FEATURES = 7500


def files(parts: int) -> list[Path]:
    folder = Path(os.environ["RIATA_BENCH_CACHE"], "clicks")
    folder.mkdir(exist_ok=True)
    for number in range(parts):
        if not (folder / f"{number}.svm").exists():
            clicks.write(number, folder / f"{number}.svm")
    return [folder / f"{number}.svm" for number in range(parts)]


def program(*arguments: str | Path) -> list[str]:
    """Run `riata path`, and return its cells of the table."""
    command = [os.environ["RIATA"], "path", "--family", "binomial", "--json", "--quiet"]
    command += ["--max-features", str(MOST_FEATURES), *map(str, arguments)]
    done = subprocess.run(
        [sys.executable, "-c", PEAK_MEMORY, *command], capture_output=True, text=True, check=True
    )
    result = json.loads(done.stdout)
    last, seconds = result["path"][-1], result["seconds"]
    return [
        *map(tables.figure, (seconds["read"], seconds["solve"])),
        str(result.get("traffic", {}).get("passes", "")),
        tables.figure(int(done.stderr.split()[-1]) / 1e6),
        str(len(last["index"])),
        f"{last['objective']:.9f}",
    ]


def in_memory(parts: list[Path]) -> list[str]:
    whole = parts[0].with_name("whole.svm")
    try:
        with whole.open("wb") as out:
            for file in parts:
                with file.open("rb") as source:
                    shutil.copyfileobj(source, out)
        return program(whole)
    finally:
        whole.unlink(missing_ok=True)


def on_dask(parts: int) -> tuple[list[str], Any]:
    """Return the cells of the table, and the fit. The time is all of `fit`, from SciPy's blocks."""
    import dask.array as da
    import numpy as np
    from dask.base import persist
    from dask.delayed import delayed
    from distributed import wait
    from scipy import sparse

    import cluster
    import riata.dask

    with cluster.client():
        drawn = [delayed(clicks.part)(number) for number in range(parts)]
        shape, empty = (clicks.PART_ROWS, clicks.COLUMNS), sparse.csr_matrix((0, 0), dtype="f")
        x = da.concatenate([da.from_delayed(each[0], shape, meta=empty) for each in drawn])
        y = da.concatenate([da.from_delayed(each[1], shape[:1], float) for each in drawn])
        x, y = persist(x, y)
        wait([x, y])
        start = time.perf_counter()
        fit = riata.dask.Classifier(select="bic", max_features=MOST_FEATURES).fit(x, y)
        seconds, model = time.perf_counter() - start, fit.model_
    used, objective = np.count_nonzero(model.coef(-1)), f"{model.objectives[-1]:.9f}"
    return ["", tables.figure(seconds), str(fit.n_passes_), "", str(used), objective], fit


def lines(rows: int, traffic: list[list[str]]) -> Iterator[list[str]]:
    parts, size = max(1, rows // clicks.PART_ROWS), f"{rows:,}"
    yield [size, "In memory", *in_memory(files(parts))]
    yield [size, "--stream", *program("--stream", *files(parts))]
    cells, fit = on_dask(parts)
    yield [size, "Dask", *cells]
    traffic.append([f"Clicks, {size} rows", *traffic_cells(fit)])


def traffic_cells(fit: Any) -> list[str]:
    """Return the passes, and a task's megabytes: out and back in the mean, and back at most."""
    moved = fit._traffic
    sizes = moved.sent / moved.tasks, moved.returned / moved.tasks, moved.largest
    return [str(moved.passes), *(tables.figure(size / 1e6) for size in sizes)]


def dense_traffic() -> list[str]:
    """Measure a logistic path with 10 folds on 100 columns. No message depends on the rows."""
    import cluster
    import riata.dask

    with cluster.client():
        x, _, classes = cluster.draw(100_000, 100)
        fit = riata.dask.Classifier().fit(x, classes)
    return ["100 dense columns, 10 folds", *traffic_cells(fit)]


def main() -> None:
    parser = argparse.ArgumentParser("bench/run passes", description=__doc__)
    sizes = [2_000_000, 10_000_000]
    parser.add_argument("--rows", type=int, nargs="*", default=sizes, help="1.2 GB for a million")
    parser.add_argument("--dense", type=int, default=100_000, help="rows to fit beside dask-glm")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")  # that the path ends early, as it is meant to
    subprocess.run(["make", "--silent", "library"], cwd=ROOT, check=True)
    sys.path.insert(0, str(ROOT / "python"))  # the workers inherit it
    found: list[list[str]] = []
    traffic = [dense_traffic()]
    for rows in arguments.rows:
        for line in lines(rows, traffic):
            print(*line, file=sys.stderr)
            found.append(line)
    note = f"Logistic paths on {clicks.COLUMNS:,} sparse columns, with about 30 entries a row."
    header = [
        "Rows",
        "Route",
        "Read, s",
        "Solve, s",
        "Passes",
        "Peak, MB",
        "Non-zeros",
        "Objective",
    ]
    print(tables.table("Passes", note, header, found))
    header = ["Problem", "Passes", "Sent, MB", "Returned, MB", "Largest answer, MB"]
    print(tables.table("Traffic", "For one task in one pass.", header, traffic), flush=True)
    if arguments.dense:
        print(importlib.import_module("cluster").table(arguments.dense, 100))
