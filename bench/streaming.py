"""The time and peak memory of --stream on tall Gaussian data."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow
import pyarrow.csv
import pyarrow.parquet

import tables
from jobs import PEAK_MEMORY

COLUMNS = 100
# One file is named many times over, which spares the disk and gives a check:
# repeating every row leaves the path as it was.
FILE_ROWS = 200_000
WRITERS = {"csv": pyarrow.csv.write_csv, "parquet": pyarrow.parquet.write_table}


def draw_table() -> Any:
    rng = np.random.default_rng(0)
    x = (rng.normal(size=(COLUMNS, FILE_ROWS)) + rng.normal(size=FILE_ROWS)).round(4)
    y = (rng.normal(size=10) @ x[:10] + rng.normal(size=FILE_ROWS)).round(4)
    return pyarrow.table([*x, y], [*(f"x{j + 1}" for j in range(COLUMNS)), "y"])


def fit(*arguments: str) -> tuple[Any, int]:
    """Return the result of `riata fit`, and its peak resident memory."""
    command = [os.environ["RIATA"], "fit", "--target", "y", "--json", "--quiet", *arguments]
    done = subprocess.run(
        [sys.executable, "-c", PEAK_MEMORY, *command], capture_output=True, text=True, check=True
    )
    return json.loads(done.stdout), int(done.stderr.split()[-1])


def coefficients(result: Any) -> Any:
    path = np.zeros((len(result["path"]), COLUMNS))
    for step, solution in zip(path, result["path"], strict=True):
        step[solution["index"]] = solution["value"]
    return path


def streamed_rows(folder: Path, rows: int, formats: list[str]) -> Iterator[list[str]]:
    table, most = draw_table(), max(1, rows // FILE_ROWS)
    for suffix in formats:
        file = folder / f"part.{suffix}"
        WRITERS[suffix](table, file)
        in_memory = coefficients(fit(str(file))[0])
        for copies in sorted({max(1, most // 10), most}):
            result, peak = fit("--stream", *[str(file)] * copies)
            yield [
                suffix,
                f"{copies * FILE_ROWS:,}",
                tables.figure(copies * file.stat().st_size / 1e6),
                tables.figure(sum(result["seconds"].values())),
                tables.figure(peak / 1e6),
                f"{np.abs(coefficients(result) - in_memory).max():.0e}",
            ]


def streaming_table(rows: int, formats: list[str]) -> str:
    note = (
        f"`riata fit --stream` on {COLUMNS} columns, with 100 lambdas and 10 folds. The last "
        "column is the largest difference of a coefficient on the path from the fit in memory."
    )
    header = ["Format", "Rows", "Files, MB", "Seconds", "Peak memory, MB", "Difference"]
    with tempfile.TemporaryDirectory(dir=os.environ.get("RIATA_BENCH_CACHE")) as folder:
        return tables.table("Streaming", note, header, streamed_rows(Path(folder), rows, formats))


def main() -> None:
    parser = argparse.ArgumentParser("bench/run streaming", description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000, help="to stream")
    parser.add_argument("--formats", nargs="+", choices=WRITERS, default=list(WRITERS))
    arguments = parser.parse_args()
    print(streaming_table(arguments.rows, arguments.formats))
