"""Write remission.csv: simulated times to relapse, with proportional hazards and censoring."""

from pathlib import Path

import numpy as np


def main() -> None:
    rng = np.random.default_rng(1)
    rows = 120
    treated, smoker = rng.integers(2, size=(2, rows))
    age, marker = rng.integers(30, 80, rows), rng.normal(5, 1, rows).round(1)
    relapse = 30 * rng.exponential(size=rows) / np.exp(0.6 * (marker - 5) - 0.9 * treated)
    followed = rng.uniform(20, 100, rows)
    weeks = np.ceil(np.minimum(relapse, followed))
    table = np.column_stack([weeks, relapse <= followed, treated, marker, age, smoker])
    header = "weeks,relapsed,treated,marker,age,smoker"
    path = Path(__file__).with_name("remission.csv")
    np.savetxt(path, table, fmt="%g", delimiter=",", header=header, comments="")


if __name__ == "__main__":
    main()
