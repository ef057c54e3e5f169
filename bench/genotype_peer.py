"""Solves a cohort's path with adelie. The job is JSON in the argument, and so is the reply."""

from __future__ import annotations

import json
import sys
import tempfile
import time
from pathlib import Path

import adelie as ad
import numpy as np

from cohorts import Cohort


def main() -> None:
    job = json.loads(sys.argv[1])
    cohort = Cohort(Path(job["folder"]), job["people"], job["variants"])
    with tempfile.NamedTemporaryFile(dir=cohort.folder) as converted:
        start = time.perf_counter()
        file = ad.io.snp_unphased(converted.name)
        file.write(cohort.calls(np.arange(cohort.variants)), n_threads=job["threads"])
        x = ad.matrix.snp_unphased(file, n_threads=job["threads"])
        ready = time.perf_counter()
        state = ad.grpnet(
            x,
            ad.glm.gaussian(cohort.trait()),
            lmda_path=np.array(job["lambdas"]),
            early_exit=False,
            progress_bar=False,
            n_threads=job["threads"],
        )
        seconds = {"read": ready - start, "solve": time.perf_counter() - ready}
    last = state.betas[-1]
    solution = {"index": last.indices.tolist(), "value": last.data.tolist()}
    print(json.dumps({"seconds": seconds, "intercept": state.intercepts[-1], **solution}))


if __name__ == "__main__":
    main()
