"""What a run measured, and the JSON file that holds it."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from contest import ACCURACY, Trial
from peers import Shape


@dataclass(frozen=True)
class Entry:
    trial: Trial
    excess: float

    @property
    def counts(self) -> bool:
        """Whether its time is the time to matched accuracy, or a lower bound on it."""
        return self.trial.timed and (self.trial.capped or self.excess <= ACCURACY)


@dataclass
class Row:
    name: str
    kind: str  # the set of rows that it belongs to
    description: str
    shape: Shape
    design_bytes: int
    riata: Entry
    baseline: Entry | None
    variations: dict[str, Entry]
    matched: dict[str, Entry | None]  # None where the peer failed to run
    defaults: dict[str, Entry | None]

    @property
    def size(self) -> str:
        outputs = f", {self.shape.outputs} outputs" if self.shape.outputs > 1 else ""
        return f"{self.shape.rows} x {self.shape.columns}{outputs}"

    def multiple(self, entry: Entry) -> float:
        return entry.trial.seconds / self.riata.trial.seconds

    def fastest_matched(self) -> Entry | None:
        return fastest(entry for entry in self.matched.values() if entry and entry.counts)

    def fastest_default(self) -> Entry | None:
        return fastest(entry for entry in self.defaults.values() if entry and entry.trial.timed)


def fastest(entries: Iterable[Entry]) -> Entry | None:
    return min(entries, key=lambda entry: (entry.trial.seconds, entry.trial.capped), default=None)


@dataclass
class Results:
    heading: str
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def save(self, file: Path) -> None:
        part = file.with_name(file.name + ".part")
        part.write_text(json.dumps(asdict(self)))
        part.replace(file)


def load(files: list[Path]) -> Results:
    """Join the results of several runs. Of two rows with one name, the later stands."""
    kinds = {frozenset(k.__dataclass_fields__): k for k in (Shape, Trial, Entry, Row, Results)}

    def revive(fields: dict[str, Any]) -> Any:
        return kinds.get(frozenset(fields), dict)(**fields)

    runs: list[Results] = [json.loads(file.read_text(), object_hook=revive) for file in files]
    rows = {row.name: row for run in runs for row in run.rows}
    notes = [note for run in runs for note in run.notes]
    return Results("\n\n".join(run.heading for run in runs), list(rows.values()), notes)
