"""Write policies.csv: simulated motor policies, with their numbers of claims and total costs."""

import csv
from pathlib import Path

import numpy as np

REGIONS = {"city": 1.5, "rural": 0.7, "town": 1.0}
COLOURS = "black", "blue", "red", "white"


def main() -> None:
    rng = np.random.default_rng(1)
    rows = 3000
    years = rng.uniform(0.2, 3, rows).round(1)
    age, power = rng.integers(18, 80, rows), rng.integers(50, 200, rows)
    region, colour = rng.choice(list(REGIONS), rows), rng.choice(COLOURS, rows)
    rate = 0.25 * np.exp(0.9 * np.exp((18 - age) / 10)) * np.array([REGIONS[r] for r in region])
    claims = rng.poisson(years * rate * rng.gamma(2, 1 / 2, rows))
    cost = rng.gamma(2 * claims, 500 * np.exp(0.005 * (power - 100))).round().astype(int)
    with Path(__file__).with_name("policies.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["years", "age", "region", "power", "colour", "claims", "cost"])
        writer.writerows(zip(years, age, region, power, colour, claims, cost, strict=True))


if __name__ == "__main__":
    main()
