"""Prints the table of TestPublicData with pandas: python sums.py DATA_FOLDER"""

import sys
from pathlib import Path

import pandas as pd
from sklearn.datasets import load_svmlight_file

CASES = [
    ("raw/ames_train.csv", "SalePrice", "Id"),
    ("raw/auto-mpg.data", "1", ""),
    ("raw/heart_scale", "", ""),
    ("raw/real_estate_valuation.xlsx", "Y house price of unit area", "No"),
    ("raw/winequality-red.csv", "quality", ""),
    ("hitters.csv", "Salary", ""),
    ("lung.csv", "time,status", ""),
    ("bikeshare.csv", "bikers", "casual,registered"),
]


def load(path: Path) -> pd.DataFrame:
    if path.name == "heart_scale":
        return pd.DataFrame(load_svmlight_file(str(path))[0].toarray())
    if path.suffix == ".xlsx":
        return pd.read_excel(path)
    if path.suffix == ".data":
        return pd.read_csv(path, sep=r"\s+", names=list("123456789"), na_values="?").drop(
            columns="9"
        )
    return pd.read_csv(path, sep=None, engine="python", keep_default_na=False, na_values="NA")


if __name__ == "__main__":
    for name, target, drop in CASES:
        table = load(Path(sys.argv[1]) / name)
        targets, dropped = (list(filter(None, names.split(","))) for names in (target, drop))
        table = table.dropna(subset=targets).drop(columns=targets + dropped)
        numbers = table.select_dtypes("number")
        parts = [numbers.fillna(numbers.median())]
        for column in table.columns.difference(numbers.columns):
            levels = table[column].fillna("")
            parts.append(pd.get_dummies(levels, drop_first=levels.nunique() == 2, dtype=float))
        x = pd.concat(parts, axis=1).to_numpy(dtype=float)
        print(f'{{"{name}", "{target}", "{drop}", {x.shape[0]}, {x.shape[1]}, {x.sum():.10g}}},')
