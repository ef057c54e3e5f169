"""Simulated cohorts in PLINK's files, and their decoding."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

MAGIC = b"\x6c\x1b\x01"
CAUSAL = 500
MISSING = -9  # as adelie has it


@dataclass(frozen=True)
class Cohort:
    """Neighbours are linked, 1% of calls are missing, and genes explain half of the trait."""

    folder: Path
    people: int  # a multiple of 4
    variants: int

    def file(self, suffix: str) -> Path:
        return self.folder / f"cohort-{self.people}-{self.variants}{suffix}"

    def write(self) -> None:
        if self.file(".fam").exists():
            return
        rng, n = np.random.default_rng(self.variants), self.people
        # Windows at random places in these stand in for fresh draws.
        pool = rng.integers(256, size=200 * n, dtype=np.uint8)
        stays, gaps = (pool >= 50) * np.uint8(255), (pool < 3) * np.uint8(3)
        effects = np.zeros(self.variants)
        causal = rng.permutation(self.variants)[:CAUSAL]
        effects[causal] = rng.laplace(size=len(causal))
        haplotypes, score = pool[: 2 * n].copy(), np.zeros(n)
        with self.file(".bed").open("wb") as bed:
            bed.write(MAGIC)
            for effect in effects:
                a, b, c = rng.integers(198 * n, size=3)
                fresh = pool[b : b + 2 * n]
                haplotypes = fresh ^ (fresh ^ haplotypes) & stays[a : a + 2 * n]
                carries = (haplotypes < rng.integers(3, 128)).view(np.uint8)
                copies = carries[:n] + carries[n:]
                if effect:
                    score += effect * copies
                gap = gaps[c : c + n]
                codes = ((3 - copies - (copies >> 1)) & ~gap | gap & 1).view("<u4")
                bed.write((codes | codes >> 6 | codes >> 12 | codes >> 18).astype(np.uint8).data)
        trait = score / score.std() + rng.standard_normal(n)
        places = (f"1 v{j} 0 {1000 * j + 1} A G\n" for j in range(self.variants))
        self.file(".bim").write_text("".join(places))
        people = (f"f{i} p{i} 0 0 0 {y:.4f}\n" for i, y in enumerate(trait - trait.mean()))
        self.file(".fam").write_text("".join(people))

    def trait(self) -> NDArray[np.float64]:
        return np.loadtxt(self.file(".fam"), usecols=5)

    def calls(self, variants: NDArray[np.intp]) -> NDArray[np.int8]:
        """The copies of allele 1, with a column for each of these variants."""
        shape = self.variants, self.people // 4
        packed = np.memmap(self.file(".bed"), np.uint8, "r", len(MAGIC), shape)
        of_byte = np.array([2, MISSING, 1, 0], np.int8)[np.arange(256)[:, None] >> [0, 2, 4, 6] & 3]
        return np.asarray(of_byte[packed[variants]].reshape(len(variants), self.people).T)
