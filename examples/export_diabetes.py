"""Write diabetes.csv from the unscaled copy of the data that ships with scikit-learn."""

import csv
from pathlib import Path

from sklearn.datasets import load_diabetes


def main() -> None:
    data = load_diabetes(scaled=False)
    with Path(__file__).with_name("diabetes.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*data.feature_names, "y"])
        for row, y in zip(data.data, data.target, strict=True):
            writer.writerow(f"{value:.15g}" for value in (*row, y))


if __name__ == "__main__":
    main()
