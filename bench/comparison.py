"""Times Riata beside other solvers on the same data and lambdas, and prints Markdown tables.

Generated data and the search for each peer's tolerance are kept in $RIATA_BENCH_CACHE (by
default .cache/bench), so a second run only times. bench/searched.json records an earlier
search; delete it and the cache's `search` folders to search afresh.
Public data sets are read from $RIATA_DATA, and skipped if they are absent.
"""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

import machine
import tables
import workloads
from cases import CASES, SETS, Case
from contest import Contest, Settings, Trial
from jobs import SolverError
from peers import PEERS
from race import Race
from results import Entry, Results, Row


def names(known: list[str], sets: dict[str, list[str]]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        chosen = [name for word in text.split(",") for name in sets.get(word, [word])]
        if unknown := [name for name in chosen if name not in known]:
            raise argparse.ArgumentTypeError(
                f"{unknown[0]} is not one of {', '.join([*sets, *known])}"
            )
        return list(dict.fromkeys(chosen))

    return parse


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--peers",
        type=names(list(PEERS), {"none": []}),
        default=list(PEERS),
        help=f"none, or some of {', '.join(PEERS)}",
    )
    add("--size", type=float, default=1, help="scales synthetic rows and columns (default 1)")
    add("--seed", type=int, default=0, help="seeds the synthetic problems (default 0)")
    add("--threads", type=int, default=os.cpu_count(), help="for every solver (default: all cores)")
    add("--cap", type=float, default=120, help="seconds for a peer's path (default 120)")
    add(
        "--patience",
        type=float,
        default=1.25,
        help="stop a peer at this multiple of the fastest (default 1.25)",
    )
    add("--repeats", type=int, default=7, help="the most timings of a short run (default 7)")
    add("--no-defaults", action="store_true", help="do not time the peers' default settings")
    add("--no-variations", action="store_true", help="skip Riata's one-thread and AVX2 runs")
    add("--baseline", metavar="PROGRAM", help="also time this other build of Riata")
    add("--calibrate", action="store_true", help="only search for tolerances, and time nothing")
    add(
        "--results",
        metavar="FILE",
        type=Path,
        default=Path(os.environ["RIATA_BENCH_CACHE"], "results.json"),
        help="written as each row ends (default: results.json in the cache)",
    )


def measure(contest: Contest, kind: str, arguments: argparse.Namespace) -> Row:
    threads = contest.settings.threads
    riata = contest.riata(threads)  # first, so that the peers have a best objective to match
    baseline = contest.riata(threads, program=arguments.baseline) if arguments.baseline else None
    varied = {}
    if not arguments.no_variations:
        varied["One thread"] = contest.riata(1)
        if machine.has_avx512():
            varied["AVX2 only"] = contest.riata(threads, kernels="avx2")
    race = Race(contest, arguments.peers)
    matched = race.matched()
    defaults = {} if arguments.no_defaults else race.at_defaults()

    def entry(trial: Trial) -> Entry:
        return Entry(trial, contest.excess(trial))

    return Row(
        contest.name,
        kind,
        contest.case.description,
        contest.shape,
        workloads.size_in_bytes(contest.referee.x),
        entry(riata),
        entry(baseline) if baseline else None,
        {name: entry(trial) for name, trial in varied.items()},
        {peer: entry(trial) if trial else None for peer, trial in matched.items()},
        {peer: entry(trial) if trial else None for peer, trial in defaults.items()},
    )


def heading(rows: list[Row], settings: Settings) -> str:
    trials = [entry.trial for row in rows for entry in row.matched.values() if entry]
    peers = dict.fromkeys(f"{trial.peer} {trial.version}" for trial in trials if trial.version)
    solvers = ", ".join([machine.output(os.environ["RIATA"], "--version"), *peers])
    return (
        f"`{' '.join(['bench/run', *sys.orig_argv[2:]])}` on {machine.description()}.\n"
        f"Solvers: {solvers}. Threads: {settings.threads}. Time cap: {settings.cap:g} s a path."
    )


def run_row(contest: Contest, kind: str, arguments: argparse.Namespace, results: Results) -> None:
    if arguments.calibrate:
        contest.find_best()
        Race(contest, arguments.peers)
        print(f"{contest.name}: calibrated", file=sys.stderr)
        return
    row = measure(contest, kind, arguments)
    print(f"{row.name}: Riata took {row.riata.trial.seconds:.3g} s", file=sys.stderr)
    results.rows.append(row)
    if row.name == "tall":
        seconds = machine.dsyrk_seconds(contest.files[0], contest.settings.threads)
        results.notes.append(f"One OpenBLAS `dsyrk` of `tall` takes {tables.figure(seconds)} s.")


def compare(rows: list[tuple[str, str, Case]], arguments: argparse.Namespace) -> int:
    """Run each (kind, name, case), print the tables, and return the exit status."""
    settings = Settings(**{name: getattr(arguments, name) for name in Settings.__annotations__})
    results, status = Results(""), 0
    for kind, name, case in rows:
        try:
            with Contest(name, case, settings) as contest:
                run_row(contest, kind, arguments, results)
        except FileNotFoundError as error:
            results.notes.append(f"`{name}` was skipped: {error}.")
        except SolverError as error:
            results.notes.append(f"Riata failed on `{name}`: {error}")
            status = 1
        except KeyboardInterrupt:
            results.notes.append(f"The run was interrupted during `{name}`.")
            status = 130
        if not arguments.calibrate:
            results.heading = heading(results.rows, settings)
            results.save(arguments.results)
        if status == 130:
            break
    print("\n".join(results.notes) if arguments.calibrate else tables.markdown(results))
    return status


def main(epilog: str) -> None:
    parser = argparse.ArgumentParser("bench/run", description=__doc__, epilog=epilog)
    parser.add_argument(
        "--rows",
        type=names(list(CASES), {kind: list(cases) for kind, cases in SETS.items()}),
        default=list(CASES),
        help="; ".join(f"{kind}, or some of {', '.join(cases)}" for kind, cases in SETS.items()),
    )
    add_options(parser)
    arguments = parser.parse_args()
    kinds = {name: kind for kind, cases in SETS.items() for name in cases}
    sys.exit(compare([(kinds[name], name, CASES[name]) for name in arguments.rows], arguments))
