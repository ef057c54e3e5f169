"""Builds Riata and starts the suite that the command line names."""

from __future__ import annotations

import argparse
import importlib
import os
import sys
from pathlib import Path

import comparison
import machine
import results
import tables

# Each suite's name, and its module.
SUITES = {
    "random": "drawn",
    "record-search": "searched",
    "drop-ins": "drop_ins",
    "r": "r_front",
} | {
    name: name
    for name in (
        "publish",
        "relaxed",
        "memory",
        "crowding",
        "layout",
        "scaling",
        "reading",
        "streaming",
        "passes",
        "algorithms",
        "pursuit",
        "completion",
        "promises",
        "inference",
        "networks",
        "genotypes",
    )
}
EPILOG = (
    f"`bench/run SUITE` runs another benchmark: {', '.join(SUITES)}. "
    "With any of them, `--program PROGRAM` stands in for a new build of Riata. "
    "`bench/run tables FILE...` prints the tables of saved results."
)


def choose_program() -> None:
    """Take --program from the command line, or else build one."""
    parser = argparse.ArgumentParser("bench/run", add_help=False, allow_abbrev=False)
    parser.add_argument("--program", type=Path)
    arguments, sys.argv[1:] = parser.parse_known_args()
    program = arguments.program or Path(os.environ["RIATA_BENCH_CACHE"], "riata")
    os.environ["RIATA"] = str(program.resolve())
    if not arguments.program:
        machine.output("go", "build", "-o", os.environ["RIATA"], "./cmd/riata")


def print_tables() -> None:
    parser = argparse.ArgumentParser("bench/run tables", description=results.load.__doc__)
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path, help="from --results")
    print(tables.markdown(results.load(parser.parse_args(sys.argv[2:]).files)))


def main() -> None:
    if sys.argv[1:2] == ["tables"]:
        print_tables()
        return
    choose_program()
    if sys.argv[1:] and sys.argv[1] in SUITES:
        importlib.import_module(SUITES[sys.argv.pop(1)]).main()
    else:
        comparison.main(EPILOG)


if __name__ == "__main__":
    main()
