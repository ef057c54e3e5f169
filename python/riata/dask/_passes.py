"""Packs the partitions once, and makes the passes of a fit over them."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any
from uuid import uuid4

import numpy as np
from dask.delayed import delayed

from .._bridge import Array, Reply, call_served
from .._progress import ProgressBar
from ._partitions import FAN_IN, NOT_REPEATABLE, Partition, Rows
from ._reading import Reading
from ._scheduler import Scheduler, Stop, call_in_task

# A task reads at least this many bytes, to outweigh its scheduling, and at least as many as its
# widest answer may have: the gradients of all columns at 16 lambdas.
_LEAST_BYTES, _BYTES_PER_COLUMN = 16 << 20, 16 * 8
# An answer of more bytes is worth a connection of its own, and the driver takes few of them.
_LARGE_BYTES, _LARGE_AT_DRIVER = 8 << 20, 2


@dataclass
class Traffic:
    """What a fit's passes moved, in bytes over all their tasks."""

    passes: int = 0
    sent: int = 0
    returned: int = 0
    tasks: int = 0
    largest: int = 0
    """The largest answer of one task."""


class Packed:
    """Neighbouring partitions, as the core reads them."""

    def __init__(self, parts: list[Array], checksums: list[int], census: Array | None) -> None:
        # Bytes that came over a network may lie anywhere, and the core would copy them every pass.
        self.parts = [part.copy() if part.ctypes.data % 8 else part for part in parts]
        self.checksums, self.census = checksums, census

    def __reduce__(self) -> tuple[Any, ...]:
        return Packed, (self.parts, self.checksums, self.census)

    def __sizeof__(self) -> int:
        return sum(part.nbytes for part in self.parts)


class Passes:
    """The packed rows of one fit. Dask can make them again from the collections."""

    def __init__(self, scheduler: Scheduler, rows: Rows, reading: Reading, columns: int) -> None:
        self.traffic = Traffic()
        self._scheduler = scheduler
        held = scheduler.hold(rows.map(_pack, reading, rows.count))
        graph = {(f"describe-{uuid4().hex}", k): (_describe, each) for k, each in enumerate(held)}
        sizes, checksums, self._censuses = zip(*scheduler.run(graph, list(graph)), strict=True)
        spans = list(pairwise(group_edges(sizes, max(_LEAST_BYTES, _BYTES_PER_COLUMN * columns))))
        self._checksums = [list(checksums[lo:hi]) for lo, hi in spans]
        self._groups = held
        if len(spans) < len(held):
            groups = [delayed(_group)(*held[lo:hi]) for lo, hi in spans]
            self._groups = scheduler.hold(groups, spread=True)
            scheduler.release(held)

    def fit(self, verbose: int, **request: Any) -> Reply:
        """Run the core's fit, and serve its passes."""
        bar, reached = ProgressBar(), 0.0

        def serve(asked: Reply, share: float) -> dict[str, Any]:
            nonlocal reached
            if verbose:
                gap = asked.result.get("gap")
                bar.detail = f"pass {self.traffic.passes + 1}" + (f", gap {gap:.1e}" if gap else "")
                bar.update(reached := share)
            return {"sums": self._make(asked.arrays["question"], 8 * asked.result["size"])}

        try:
            reply = call_served("fit_by_passes", serve, censuses=self._censuses, **request)
            reached = 1.0
            return reply
        finally:
            bar.close(reached)

    def _make(self, question: Array, answer_bytes: int) -> list[Array]:
        """Return a few lists of sums, which the core adds in their order."""
        token, large = uuid4().hex, answer_bytes > _LARGE_BYTES
        graph: dict[Any, Any] = {
            (f"pass-{token}", k): (partial(_answer, question, sums, self._scheduler.stop), group)
            for k, (group, sums) in enumerate(zip(self._groups, self._checksums, strict=True))
        }
        keys = list(graph)
        while len(keys) > (_LARGE_AT_DRIVER if large else FAN_IN):
            batches, keys = [keys[k : k + FAN_IN] for k in range(0, len(keys), FAN_IN)], []
            for batch in batches:
                keys.append((f"add-{token}", len(graph)))
                graph[keys[-1]] = (_add, *batch)
        sums = self._scheduler.run(graph, keys, large)
        self.traffic.passes += 1
        self.traffic.sent += len(self._groups) * question.nbytes
        self.traffic.returned += len(self._groups) * answer_bytes
        self.traffic.tasks += len(self._groups)
        self.traffic.largest = max(self.traffic.largest, answer_bytes)
        return sums


def group_edges(sizes: tuple[int, ...], least: int) -> list[int]:
    """Cut partitions into runs of about equal size. No worker counts, so none changes a sum."""
    ends = np.cumsum(sizes)
    affordable = max(2, ends[-1] // least)
    if affordable >= len(sizes):
        return list(range(len(sizes) + 1))
    count = 2 ** int(math.log2(affordable))  # which the usual numbers of cores divide
    cuts = np.searchsorted(ends - np.divide(sizes, 2), ends[-1] * np.arange(1, count) / count)
    return sorted({0, *cuts.tolist(), len(sizes)})


def _pack(part: Partition, reading: Reading, rows: int) -> Packed:
    place = {"options": reading.family, "first": part.start, "rows": rows}
    checksum, arrays = call_in_task("pack_rows", **reading.partition(part), **place)
    return Packed([arrays["packed"]], [checksum], arrays["census"])


def _describe(packed: Packed) -> tuple[int, int, Array | None]:
    return packed.parts[0].nbytes, packed.checksums[0], packed.census


def _group(*each: Packed) -> Packed:
    return Packed([one.parts[0] for one in each], [one.checksums[0] for one in each], None)


def _answer(question: Array, checksums: list[int], stop: Stop, packed: Packed) -> Array:
    if packed.checksums != checksums:
        raise ValueError(f"a lost partition came back with other rows; {NOT_REPEATABLE}")
    return call_in_task("answer_pass", stop, question=question, parts=packed.parts).arrays["sums"]


def _add(first: Array, *others: Array) -> Array:
    total = first + others[0] if others else first
    for sums in others[1:]:
        total += sums
    return total
