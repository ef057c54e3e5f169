"""Write ratings.csv: simulated ratings from offsets, two hidden tastes and noise."""

from pathlib import Path

import numpy as np


def main() -> None:
    rng = np.random.default_rng(1)
    users, items = 80, 40
    tastes = 0.7 * rng.normal(size=(users, 2)) @ rng.normal(size=(2, items))
    offsets = 0.4 * (rng.normal(size=(users, 1)) + rng.normal(size=items))
    scores = 3.2 + offsets + tastes + 0.3 * rng.normal(size=(users, items))
    stars = np.clip(np.round(2 * scores) / 2, 0.5, 5)
    lines = [
        f"u{i + 1:02},i{j + 1:02},{stars[i, j]:g}\n"
        for i, j in np.argwhere(rng.random(stars.shape) < 0.35)
    ]
    Path(__file__).with_name("ratings.csv").write_text("user,item,rating\n" + "".join(lines))


if __name__ == "__main__":
    main()
