"""Time and peak memory of reading numeric CSV files, beside pandas and pyarrow."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from jobs import PEAK_MEMORY
from tables import figure, ratio, table

PEER = """import sys, time, {module}
start = time.perf_counter()
{module}.read_csv(sys.argv[1])
print(time.perf_counter() - start)"""


@dataclass(frozen=True)
class Shape:
    rows: int
    columns: int
    decimals: int | None = None  # None writes every digit

    def write(self, path: Path) -> None:
        random = np.random.default_rng(0)
        schema = pa.schema([(f"x{j}" if j else "y", pa.float64()) for j in range(self.columns)])
        batch = max(10_000_000 // self.columns, 1)
        with pyarrow.csv.CSVWriter(path, schema) as writer:
            for start in range(0, self.rows, batch):
                values = random.standard_normal((self.columns, min(batch, self.rows - start)))
                if self.decimals is not None:
                    values = values.round(self.decimals)
                writer.write_table(pa.table(list(values), schema=schema))


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int


def run(command: list[str]) -> Cost:
    done = subprocess.run(
        [sys.executable, "-S", "-c", PEAK_MEMORY, *command],
        capture_output=True,
        text=True,
        check=True,
    )
    return Cost(float(done.stdout), int(done.stderr.split()[-1]))


@dataclass(frozen=True)
class Result:
    shape: Shape
    file_bytes: int
    costs: dict[str, Cost]

    def size_cells(self) -> list[str]:
        matrix_bytes = 8 * self.shape.rows * self.shape.columns
        return [
            f"{self.shape.rows} x {self.shape.columns}",
            figure(self.file_bytes / 1e6),
            figure(matrix_bytes / 1e6),
        ]


def measure(shape: Shape, readers: dict[str, list[str]], cache: Path, repeats: int) -> Result:
    """Take each reader's best time and worst memory, in turns, each run in a new process."""
    path = cache / "reading.csv"
    try:
        shape.write(path)
        rounds = [
            {name: run([*command, str(path)]) for name, command in readers.items()}
            for _ in range(repeats)
        ]
        costs = {
            name: Cost(
                min(r[name].seconds for r in rounds), max(r[name].peak_bytes for r in rounds)
            )
            for name in readers
        }
        return Result(shape, path.stat().st_size, costs)
    finally:
        path.unlink(missing_ok=True)


def peers_table(results: dict[str, Result]) -> str:
    def line(name: str, result: Result) -> list[str]:
        costs = result.costs
        cells = [
            f"{figure(cost.seconds)} ({figure(cost.peak_bytes / 1e6)})" for cost in costs.values()
        ]
        return [
            name,
            *result.size_cells(),
            *cells,
            ratio(costs["pandas"].seconds / costs["Riata"].seconds, False),
        ]

    note = (
        "Seconds to read a numeric CSV file from the page cache, and the process's peak memory "
        "in MB. Riata's time includes the final matrix and each column's median; the peers stop "
        "at their own tables."
    )
    header = [
        "Numbers",
        "Size",
        "File, MB",
        "Matrix, MB",
        "Riata",
        "pandas",
        "pyarrow",
        "pandas / Riata",
    ]
    return table("Reading", note, header, (line(name, result) for name, result in results.items()))


def scaling_table(results: dict[str, Result]) -> str:
    base = next(iter(results.values())).costs["Riata"]

    def line(name: str, result: Result) -> list[str]:
        cost = result.costs["Riata"]
        time = f"{figure(cost.seconds)} ({ratio(cost.seconds / base.seconds, False)})"
        memory = (
            f"{figure(cost.peak_bytes / 1e6)} ({ratio(cost.peak_bytes / base.peak_bytes, False)})"
        )
        return [name, *result.size_cells(), time, memory]

    header = ["File", "Size", "File, MB", "Matrix, MB", "Seconds", "Peak, MB"]
    note = "Riata alone, with the multiple of the first row."
    return table(
        "Reading as files grow",
        note,
        header,
        (line(name, result) for name, result in results.items()),
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run reading", description=__doc__)
    parser.add_argument(
        "--size", type=float, default=1, help="the share of the full number of rows"
    )
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    cache = Path(os.environ["RIATA_BENCH_CACHE"])
    program = str(cache / "read")
    subprocess.run(["go", "build", "-o", program, "./read"], cwd=Path(__file__).parent, check=True)
    riata = {"Riata": [program]}
    everyone = riata | {
        "pandas": [sys.executable, "-c", PEER.format(module="pandas")],
        "pyarrow": [sys.executable, "-c", PEER.format(module="pyarrow.csv")],
    }

    def case(
        readers: dict[str, list[str]], rows: int, columns: int, decimals: int | None = None
    ) -> Result:
        shape = Shape(max(round(rows * arguments.size), 2), columns, decimals)
        return measure(shape, readers, cache, arguments.repeats)

    full = case(everyone, 255_000, 100)
    print(peers_table({"every digit": full, "six decimals": case(everyone, 533_000, 100, 6)}))
    base, wide = case(riata, 25_500, 100), case(riata, 25_500, 1000)
    print(scaling_table({"base": base, "ten times the rows": full, "ten times the columns": wide}))
