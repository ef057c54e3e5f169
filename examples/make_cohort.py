"""Write cohort.csv: simulated patients of three hospitals, some of whom have surgery on the way."""

from pathlib import Path

import numpy as np

SCALES = {"east": 50, "north": 90, "west": 140}  # months


def main() -> None:
    rng = np.random.default_rng(1)
    lines = ["patient,start,stop,died,hospital,surgery,age,marker,weight,smoker"]
    for patient in range(1, 301):
        hospital = str(rng.choice(list(SCALES)))
        age, weight, smoker = (int(rng.integers(*ends)) for ends in [(40, 85), (50, 110), (0, 2)])
        marker = round(rng.normal(5, 1), 1)
        rate = np.exp(0.04 * (age - 60) + 0.6 * (marker - 5)) / SCALES[hospital]
        wait, followed = int(rng.integers(1, 60)), int(rng.integers(24, 72))
        death = rng.exponential(1 / rate)
        if death > wait:  # surgery halves the hazard from then on
            death = wait + 2 * (death - wait)
        end = min(int(np.ceil(death)), followed)
        for surgery, (start, stop) in enumerate([(0, min(wait, end)), (wait, end)]):
            if start < stop:
                died = int(stop == end and death <= followed)
                row = patient, start, stop, died, hospital, surgery, age, marker, weight, smoker
                lines.append(",".join(map(str, row)))
    Path(__file__).with_name("cohort.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
