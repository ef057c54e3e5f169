"""Times Riata beside other solvers on the same data and lambdas, and prints Markdown tables.

Generated data and the peers' trial runs are kept in $RIATA_BENCH_CACHE (by default
.cache/bench), so a second run only times. Delete its `trials` folders to calibrate
afresh. Public data sets are read from $RIATA_DATA, and skipped if they are absent.
"""

from __future__ import annotations

import argparse
import importlib
import os
import sys
from collections.abc import Callable
from pathlib import Path

import machine
import tables
import workloads
from cases import CASES
from contest import Contest, Settings, Trial
from jobs import SolverError
from peers import PEERS

SUITES = ("layout", "scaling", "reading", "streaming", "algorithms", "pursuit", "completion")


def names(known: list[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        chosen = [] if text == "none" else text.split(",")
        if unknown := [name for name in chosen if name not in known]:
            raise argparse.ArgumentTypeError(f"{unknown[0]} is not one of {', '.join(known)}")
        return chosen

    return parse


def parse_arguments() -> argparse.Namespace:
    epilog = f"`bench/run SUITE` runs another benchmark: {', '.join(SUITES)}."
    parser = argparse.ArgumentParser("bench/run", description=__doc__, epilog=epilog)
    add = parser.add_argument
    add("--rows", type=names(list(CASES)), default=list(CASES), help=f"some of {', '.join(CASES)}")
    add(
        "--peers",
        type=names(list(PEERS)),
        default=list(PEERS),
        help=f"none, or some of {', '.join(PEERS)}",
    )
    add(
        "--size",
        type=float,
        default=1,
        help="scales the rows and columns of synthetic problems (default 1)",
    )
    add("--seed", type=int, default=0, help="seeds the synthetic problems (default 0)")
    add("--threads", type=int, default=os.cpu_count(), help="for every solver (default: all cores)")
    add(
        "--cap",
        type=float,
        default=60,
        help="seconds that a peer may take for one path (default 60)",
    )
    add(
        "--patience",
        type=float,
        default=8,
        help="also cap a peer near this multiple of the fastest (default 8)",
    )
    add("--no-defaults", action="store_true", help="skip the peers' runs at their default settings")
    add(
        "--no-variations",
        action="store_true",
        help="skip Riata's one-thread and AVX2 runs",
    )
    return parser.parse_args()


def variations(contest: Contest) -> dict[str, Trial]:
    trials = {"One thread": contest.riata("--threads", "1")}
    if machine.has_avx512():
        trials["AVX2 only"] = contest.riata(kernels="avx2")
    return trials


def attempt(contest: Contest, peer: str, with_defaults: bool) -> tuple[Trial | None, Trial | None]:
    """A peer's runs at matched accuracy and at its defaults; None if failed or not asked for."""
    matched = defaults = None
    try:
        matched = contest.matched(peer)
        defaults = contest.at_defaults(peer) if with_defaults else None
    except SolverError as error:
        print(f"{peer} failed: {error}", file=sys.stderr)
    finally:
        contest.release(peer)
    return matched, defaults


def measure(contest: Contest, arguments: argparse.Namespace) -> tables.Row:
    riata = contest.riata()  # first, so that the peers have a best objective to match
    varied = {} if arguments.no_variations else variations(contest)
    peers = [
        peer
        for peer in contest.case.peers
        if peer in arguments.peers and PEERS[peer].variants(contest.shape)
    ]
    runs = {peer: attempt(contest, peer, not arguments.no_defaults) for peer in peers}

    def entry(trial: Trial) -> tables.Entry:
        return tables.Entry(trial, contest.excess(trial))

    row = tables.Row(
        contest.name,
        contest.shape,
        workloads.size_in_bytes(contest.referee.x),
        entry(riata),
        {name: entry(t) for name, t in varied.items()},
    )
    for peer, (matched, defaults) in runs.items():
        row.matched[peer] = entry(matched) if matched else None
        if not arguments.no_defaults:
            row.defaults[peer] = entry(defaults) if defaults else None
    return row


def compare(arguments: argparse.Namespace, cache: Path) -> int:
    settings = Settings(
        cache, arguments.size, arguments.seed, arguments.threads, arguments.cap, arguments.patience
    )
    machine.equip_peers(settings.threads)
    rows, notes, status = [], [], 0
    for name in arguments.rows:
        try:
            contest = Contest(name, settings)
            rows.append(measure(contest, arguments))
        except FileNotFoundError as error:
            notes.append(f"`{name}` was skipped: {error}.")
        except SolverError as error:
            notes.append(f"Riata failed on `{name}`: {error}")
            status = 1
        except KeyboardInterrupt:
            notes.append(f"The run was interrupted during `{name}`.")
            status = 130
            break
        else:
            print(f"{name}: Riata took {rows[-1].riata.trial.seconds:.3g} s", file=sys.stderr)
            if name == "tall":
                seconds = tables.figure(machine.dsyrk_seconds(contest.files[0]))
                notes.append(f"One OpenBLAS `dsyrk` of `tall` takes {seconds} s.")
    versions = {
        p: e.trial.version for row in rows for p, e in row.matched.items() if e and e.trial.version
    }
    solvers = [
        machine.output(os.environ["RIATA"], "--version"),
        *(f"{p} {v}" for p, v in versions.items()),
    ]
    print(f"`{' '.join(['bench/run', *sys.argv[1:]])}` on {machine.description()}.")
    print(
        f"Solvers: {', '.join(solvers)}. Threads: {settings.threads}. "
        f"Time cap: {settings.cap:g} s a path.\n"
    )
    print(tables.markdown(rows), *notes, sep="\n")
    return status


def build_riata(cache: Path) -> None:
    os.environ["RIATA"] = str(cache / "riata")
    machine.output("go", "build", "-o", os.environ["RIATA"], "./cmd/riata")


def main() -> None:
    cache = Path(os.environ["RIATA_BENCH_CACHE"])
    if sys.argv[1:] and sys.argv[1] in SUITES:
        build_riata(cache)
        importlib.import_module(sys.argv.pop(1)).main()
        return
    arguments = parse_arguments()
    build_riata(cache)
    sys.exit(compare(arguments, cache))


if __name__ == "__main__":
    main()
