"""Writes a small simulated cohort as PLINK files: genotypes.bed, .bim, .fam and .pheno."""

from pathlib import Path

import numpy as np

PEOPLE, VARIANTS = 400, 300
rng, stem = np.random.default_rng(0), Path(__file__).with_name("genotypes")

copies = rng.binomial(2, rng.uniform(0.02, 0.5, (VARIANTS, 1)), (VARIANTS, PEOPLE))
age, sex = rng.integers(40, 70, PEOPLE), rng.integers(1, 3, PEOPLE)
genetic = np.array([3, -3, 2.5, 2, -2]) @ copies[[17, 80, 141, 222, 270]]
height = 190 - 12 * sex - 0.1 * age + genetic + rng.normal(0, 3, PEOPLE)

codes = np.where(rng.random(copies.shape) < 0.01, 1, np.array([3, 2, 0])[copies])
packed = codes.reshape(VARIANTS, -1, 4) @ 4 ** np.arange(4)
stem.with_suffix(".bed").write_bytes(b"\x6c\x1b\x01" + packed.astype(np.uint8).tobytes())
places = (f"{1 + j // 100} v{j + 1} 0 {500_000 * (1 + j % 100)} A G\n" for j in range(VARIANTS))
stem.with_suffix(".bim").write_text("".join(places))
stem.with_suffix(".fam").write_text("".join(f"f{i} p{i} 0 0 {sex[i]} -9\n" for i in range(PEOPLE)))
rows = (f"f{i} p{i} {age[i]} {sex[i]} {height[i]:.1f}\n" for i in rng.permutation(PEOPLE)[10:])
stem.with_suffix(".pheno").write_text("FID IID age sex height\n" + "".join(rows))
