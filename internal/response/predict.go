package response

import (
	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
)

// Survival is the kind of prediction that riata.Path.Survival serves.
const Survival riata.Prediction = "survival"

// Need returns what must be read of a table to predict from solution k.
func Need(path *riata.Path, k int, kind riata.Prediction) dataset.Need {
	need := dataset.Need{Features: make([]bool, path.Features), Strata: kind == Survival}
	for _, j := range path.Solutions[k].Index {
		need.Features[j] = true
	}
	return need
}

// Predict applies solution k to a table, and returns width values for each row in turn. The times are for Survival.
func Predict(path *riata.Path, k int, t *dataset.Data, kind riata.Prediction, times []float64) (values []float64, width int, err error) {
	if kind == Survival {
		values, err = path.Survival(k, t.X, t.Offset, t.Strata, times)
		return values, len(times), err
	}
	if width = path.Outputs; kind == riata.Class {
		width = 1
	}
	values, err = path.Predict(k, t.X, t.Offset, kind)
	return values, width, err
}
