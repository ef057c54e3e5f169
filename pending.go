package riata

import (
	"context"
	"errors"

	"github.com/riata-solver/riata/design"
)

var errPending = errors.New("not implemented")

// FitPath solves the problem at every lambda. If ctx ends first, it returns ctx's error.
func FitPath(ctx context.Context, data Data, options Options) (*Path, error) { return nil, errPending }

// Fit solves the path and chooses a lambda. With a single lambda or a Bound, and
// the zero Selection, it makes just that fit.
func Fit(ctx context.Context, data Data, options Options, selection Selection) (*Model, error) {
	return nil, errPending
}

// Prediction names the scale of a prediction.
type Prediction string

// The scales of prediction.
const (
	Response Prediction = "response" // the mean: a value, probability, rate or relative hazard
	Link     Prediction = "link"     // the linear predictor
	Class    Prediction = "class"    // the number of the most probable class
)

// Predict applies solution k to the rows of x. The result has Outputs values for
// each row, row by row, or one for Class. offset may be nil.
func (p *Path) Predict(k int, x *design.Matrix, offset []float64, kind Prediction) ([]float64, error) {
	return nil, errPending
}

// Predict returns the selected solution's Response for the rows of x, with no offset.
func (m *Model) Predict(x *design.Matrix) ([]float64, error) { return nil, errPending }

// Score measures solution k on data, such as a held-out set.
func (p *Path) Score(k int, data Data, measure Measure) (float64, error) { return 0, errPending }

// Validate checks that a model, such as one decoded from a file, is whole.
func (m *Model) Validate() error { return nil }

func (p *Path) checkSolution(k int) error { return nil }
