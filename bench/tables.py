"""The benchmark's results, and their Markdown."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from contest import ACCURACY, Trial
from peers import PEERS, Shape


@dataclass(frozen=True)
class Entry:
    trial: Trial
    excess: float

    @property
    def counts(self) -> bool:
        """Whether its time is the time to matched accuracy, or a lower bound on it."""
        return self.trial.capped or self.excess <= ACCURACY


@dataclass
class Row:
    name: str
    shape: Shape
    design_bytes: int
    riata: Entry
    variations: dict[str, Entry] = field(default_factory=dict)
    matched: dict[str, Entry | None] = field(
        default_factory=dict
    )  # None where the peer failed to run
    defaults: dict[str, Entry | None] = field(default_factory=dict)

    def lead(self) -> tuple[float, bool] | None:
        """The fastest peer's time over Riata's, and whether that is only a lower bound."""
        trials = [entry.trial for entry in self.matched.values() if entry and entry.counts]
        if not trials or not self.riata.counts:
            return None
        fastest = min(trials, key=lambda trial: trial.seconds)
        return fastest.seconds / self.riata.trial.seconds, fastest.capped


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def seconds(entry: Entry) -> str:
    return ("> " if entry.trial.capped else "") + figure(entry.trial.seconds)


def accuracy(entry: Entry) -> str:
    return "incomplete" if math.isinf(entry.excess) else f"{max(entry.excess, 0):.0e}"


def matched_seconds(entry: Entry) -> str:
    return seconds(entry) if entry.counts else f"inaccurate ({accuracy(entry)})"


def ratio(value: float, bound: bool) -> str:
    return f"{'> ' if bound else ''}{value:.1f}x"


def table(title: str, note: str, header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return f"### {title}\n\n{note}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def peer_cells(
    entries: dict[str, Entry | None], peers: list[str], cell: Callable[[Entry], str]
) -> list[str]:
    return [
        "" if peer not in entries else cell(entry) if (entry := entries[peer]) else "failed"
        for peer in peers
    ]


def matched_table(rows: list[Row], peers: list[str]) -> str:
    def line(row: Row) -> list[str]:
        def cell(entry: Entry) -> str:
            relative = ratio(entry.trial.seconds / row.riata.trial.seconds, entry.trial.capped)
            return matched_seconds(entry) + (f" ({relative})" if entry.counts else "")

        size, lead = f"{row.shape.rows} x {row.shape.columns}", row.lead()
        cells = peer_cells(row.matched, peers, cell)
        return [row.name, size, matched_seconds(row.riata), *cells, ratio(*lead) if lead else ""]

    note = (
        f"Seconds to bring every lambda within {ACCURACY:.0e} of the best objective, "
        "and the multiple of Riata's time. "
        "`>` marks a run stopped at the time cap. "
        "An empty cell is a peer that was not run or has no such model."
    )
    if leads := [lead[0] for row in rows if (lead := row.lead())]:
        note += f" The geometric mean of the last column is {statistics.geometric_mean(leads):.1f}."
    return table(
        "At matched accuracy",
        note,
        ["Problem", "Size", "Riata", *peers, "Fastest peer"],
        map(line, rows),
    )


def settings_table(rows: list[Row], peers: list[str]) -> str:
    def cell(entry: Entry) -> str:
        return f"1e{entry.trial.exponent}, {entry.trial.variant}"

    lines = ([row.name, *peer_cells(row.matched, peers, cell)] for row in rows)
    note = (
        "Each peer's loosest sufficient tolerance and fastest option. Riata runs at its defaults."
    )
    return table("Settings", note, ["Problem", *peers], lines)


def defaults_table(rows: list[Row], peers: list[str]) -> str:
    def cell(entry: Entry) -> str:
        return seconds(entry) + ("" if entry.trial.capped else f" ({accuracy(entry)})")

    lines = ([row.name, cell(row.riata), *peer_cells(row.defaults, peers, cell)] for row in rows)
    note = (
        "Seconds at each solver's default tolerance and limits, "
        "and the worst relative excess over the best objective."
    )
    return table("At default settings", note, ["Problem", "Riata", *peers], lines)


def riata_table(rows: list[Row]) -> str:
    variations = list(dict.fromkeys(name for row in rows for name in row.variations))

    def line(row: Row) -> list[str]:
        trial = row.riata.trial
        times = peer_cells(dict(row.variations), variations, matched_seconds)
        memory = [figure(row.design_bytes / 1e6), figure(trial.peak_bytes / 1e6)]
        return [row.name, matched_seconds(row.riata), *times, *memory, f"{trial.gap:.0e}"]

    note = (
        "Seconds, then the size of X, the program's peak resident memory, "
        "and the largest gap that it reported."
    )
    return table(
        "Riata alone",
        note,
        ["Problem", "Default", *variations, "X, MB", "Peak, MB", "Gap"],
        map(line, rows),
    )


def local_minima(row: Row) -> Iterable[str]:
    """Compare objectives where the penalty is not convex, so that solutions may differ."""
    for peer, entry in row.matched.items():
        if entry and any(entry.trial.gains):
            ratios = [
                ours / theirs
                for ours, theirs in zip(
                    row.riata.trial.objectives, entry.trial.objectives, strict=True
                )
            ]
            yield (
                f"`{row.name}` is not convex, so accuracy there is "
                "what one more step on every column would gain. "
                f"Riata's objective is {min(ratios):.3f} to {max(ratios):.3f} times {peer}'s, "
                f"and {statistics.mean(ratios):.3f} on average.\n"
            )


def markdown(rows: list[Row]) -> str:
    peers = [peer for peer in PEERS if any(peer in row.matched for row in rows)]
    parts = [matched_table(rows, peers), *(note for row in rows for note in local_minima(row))]
    if peers:
        parts.append(settings_table(rows, peers))
    if any(row.defaults for row in rows):
        parts.append(defaults_table(rows, peers))
    return "\n".join([*parts, riata_table(rows)])
