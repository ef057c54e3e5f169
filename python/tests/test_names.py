"""Errors and notes use Python's names for settings, and the user's own labels."""

import inspect
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import riata

TABLE = Path(__file__).parents[2] / "internal/model/setting/table.go"


def test_every_argument_in_the_table_of_settings_exists():
    listed = re.findall(r'= row\("\w+", "[^"]*", ["`](\w+)', TABLE.read_text())
    takers = riata.Regressor, riata.Regressor.fit, riata.Classifier, riata.Model.predict
    takers += riata.Classifier.fit, riata.fit_genotypes
    takers += riata.enet_path, riata.complete, riata.pursue, riata.infer, riata.GraphicalLasso
    assert len(listed) > 40
    assert not set(listed) - {name for f in takers for name in inspect.signature(f).parameters}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"penalty": "enet", "l1_ratio": 2}, "l1_ratio: 2 is not"),
        ({"max_iter": 1.5}, "max_iter: expected int"),
        ({"penalty": "Alpha"}, 'penalty: "Alpha" is not'),
        ({"bound": 1, "alpha": 1}, "bound: it takes the place of alpha"),
        ({"penalty_factors": [1, -1]}, 'column "Tolerance" is -1'),
    ],
)
def test_a_refusal_names_arguments_and_columns(tall, arguments, message):
    X = pd.DataFrame(tall[0][:, :2], columns=["lambda", "Tolerance"])
    with pytest.raises(ValueError, match=message):
        riata.Regressor(**arguments).fit(X, tall[1])


@pytest.mark.filterwarnings("ignore:the score is still")
def test_a_note_names_arguments(tall):
    with pytest.warns(UserWarning, match="at alpha .* more than max_features"):
        riata.Regressor(max_features=2).fit(*tall)


def test_a_refusal_gives_a_class_by_its_label(tall):
    y = np.r_[np.full(92, 1), 0] + 7
    with pytest.raises(ValueError, match='class "7" has 0, class "8" has 92'):
        riata.Classifier().fit(tall[0], y, sample_weight=y - 7)
    with pytest.raises(ValueError, match='class "1" has 93, any other class has 0'):
        riata.Classifier().fit(tall[0], np.ones(93, int))
