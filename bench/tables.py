"""The benchmark's results, as Markdown."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Iterable

from contest import ACCURACY, EXPONENTS
from peers import PEERS
from results import Entry, Results, Row


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def seconds(entry: Entry) -> str:
    if not entry.trial.timed:
        return "slower"
    return ("> " if entry.trial.capped else "") + figure(entry.trial.seconds)


def accuracy(entry: Entry) -> str:
    return "incomplete" if math.isinf(entry.excess) else f"{max(entry.excess, 0):.0e}"


def matched_seconds(entry: Entry) -> str:
    abandoned = not entry.trial.timed and entry.trial.exponent != EXPONENTS[0]
    return seconds(entry) if entry.counts or abandoned else f"inaccurate ({accuracy(entry)})"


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


def mean_ratio(ratios: list[float]) -> str:
    return ratio(statistics.geometric_mean(ratios), False) if ratios else ""


def lead_table(title: str, rows: list[Row]) -> str:
    def cells(row: Row, peer: Entry | None) -> list[str]:
        if not peer:
            return ["", ""]
        incomplete = ", incomplete" if math.isinf(peer.excess) and not peer.trial.capped else ""
        lead = ratio(row.multiple(peer), peer.trial.capped) if row.riata.counts else ""
        return [f"{seconds(peer)} ({peer.trial.peer}{incomplete})", lead]

    def mean(fastest: Callable[[Row], Entry | None]) -> str:
        return mean_ratio(
            [row.multiple(peer) for row in rows if row.riata.counts and (peer := fastest(row))]
        )

    lines = [
        [
            row.name,
            row.size,
            matched_seconds(row.riata),
            *cells(row, row.fastest_matched()),
            *cells(row, row.fastest_default()),
            f"{row.riata.trial.gap:.0e}",
        ]
        for row in rows
    ]
    means = ["", mean(Row.fastest_matched), "", mean(Row.fastest_default)]
    note = (
        f"Seconds for Riata, for the fastest peer within {ACCURACY:.0e} of the best objective "
        "and for the fastest at its defaults; their multiples of Riata's time; its largest gap."
    )
    header = ["Problem", "Size", "Riata", "Matched", "Ratio", "At defaults", "Ratio", "Gap"]
    descriptions = "".join(f"- `{r.name}`: {r.description}\n" for r in rows if r.description)
    text = table(title, note, header, [*lines, ["Geometric mean", "", "", *means, ""]])
    return f"{text}\n{descriptions}" if descriptions else text


def baseline_table(rows: list[Row]) -> str:
    pairs = [(row, row.baseline) for row in rows if row.baseline]
    lines = [
        [row.name, matched_seconds(row.riata), matched_seconds(old), f"{row.multiple(old):.2f}x"]
        for row, old in pairs
    ]
    lines.append(["Geometric mean", "", "", mean_ratio([row.multiple(old) for row, old in pairs])])
    note = "Seconds for this build and for the baseline, and the baseline's multiple."
    return table("Against another build", note, ["Problem", "Riata", "Baseline", "Ratio"], lines)


def matched_table(rows: list[Row], peers: list[str]) -> str:
    def line(row: Row) -> list[str]:
        def cell(entry: Entry) -> str:
            relative = ratio(row.multiple(entry), entry.trial.capped)
            return matched_seconds(entry) + (f" ({relative})" if entry.counts else "")

        return [row.name, matched_seconds(row.riata), *peer_cells(row.matched, peers, cell)]

    note = (
        f"Seconds to bring every lambda within {ACCURACY:.0e} of the best objective, "
        "and the multiple of Riata's time. `>` marks a run that was stopped, "
        "and `slower` a peer that was too far behind in the search to be timed. "
        "An empty cell is a peer that was not run or has no such model."
    )
    return table("At matched accuracy", note, ["Problem", "Riata", *peers], map(line, rows))


def settings_table(rows: list[Row], peers: list[str]) -> str:
    def cell(entry: Entry) -> str:
        return entry.trial.settings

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
        if entry and entry.counts and any(entry.trial.gains):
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


def markdown(results: Results) -> str:
    rows = results.rows
    peers = [peer for peer in PEERS if any(peer in row.matched for row in rows)]
    parts = [results.heading + "\n"]
    if peers:
        for kind in dict.fromkeys(row.kind for row in rows):
            parts.append(lead_table(f"The {kind} rows", [row for row in rows if row.kind == kind]))
        parts += [matched_table(rows, peers), *(note for row in rows for note in local_minima(row))]
        parts.append(settings_table(rows, peers))
    if any(row.defaults for row in rows):
        parts.append(defaults_table(rows, peers))
    if any(row.baseline for row in rows):
        parts.append(baseline_table(rows))
    return "\n".join([*parts, riata_table(rows), *results.notes])
