package modelfile

import (
	"errors"
	"math"
	"slices"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/internal/arithmetic/reservoir"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
)

// MaxSampleRows bounds the size of a [Sample].
const MaxSampleRows = 2000

// A Sample pairs observed responses with the chosen solution's predictions, so
// that diagnostics can be drawn without the data. Its slices run row by row.
type Sample struct {
	// Observed holds the responses, as in [riata.Data]: one for each row, or one
	// for each row and Gaussian response.
	Observed []float64 `json:"observed"`
	// Link holds the linear predictor, offset included, for each row and output.
	Link []float64 `json:"link"`
	// OutOfFold is true if each Link comes from a fit that left its row out.
	OutOfFold bool      `json:"out_of_fold"`
	Events    []bool    `json:"events,omitempty"`
	Start     []float64 `json:"start,omitempty"`
	Strata    []string  `json:"strata,omitempty"`
	Weights   []float64 `json:"weights,omitempty"`
}

// NewSample takes the rows of positive weight from the data that the model was
// fitted on, or a random [MaxSampleRows] of them, the same on every run. With
// trials, a row's successes and its failures are two weighted rows.
func NewSample(model *riata.Model, data riata.Data) (*Sample, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	link, err := model.Path.Predict(model.Selected, data.X, data.Offset, riata.Link)
	if err != nil {
		return nil, err
	}
	s := &Sample{Observed: []float64{}, Link: []float64{}}
	if model.CV != nil && len(model.CV.OutOfFold) == len(link) {
		link, s.OutOfFold = model.CV.OutOfFold, true
	}
	columns, outputs := data.Responses, model.Path.Outputs
	if columns == nil {
		columns = [][]float64{data.Y}
	}
	rows := len(link) / outputs
	if slices.ContainsFunc(columns, func(y []float64) bool { return len(y) != rows }) ||
		data.Events != nil && len(data.Events) != rows || data.Weights != nil && len(data.Weights) != rows ||
		data.Start != nil && len(data.Start) != rows || data.Strata != nil && len(data.Strata) != rows {
		return nil, errors.New("the data do not have one value for each row")
	}
	if data.Trials != nil {
		if len(data.Trials) != rows {
			return nil, errors.New("the data do not have trials for each row")
		}
		outcomes, from := (&family.Response{Y: data.Y, Weights: data.Weights, Trials: data.Trials}).Pooled().ByOutcome()
		link, columns, data.Weights = vector.Pick(link, from), outcomes.Columns(), outcomes.Weights
	}
	kept := sampleRows(link, outputs, data.Weights)
	s.Start, s.Strata = vector.Pick(data.Start, kept), vector.Pick(data.Strata, kept)
	for _, i := range kept {
		s.Link = append(s.Link, link[i*outputs:][:outputs]...)
		for _, y := range columns {
			s.Observed = append(s.Observed, y[i])
		}
		if data.Events != nil {
			s.Events = append(s.Events, data.Events[i])
		}
		if data.Weights != nil {
			s.Weights = append(s.Weights, data.Weights[i])
		}
	}
	return s, s.validate(model.Path)
}

// sampleRows draws by reservoir from the rows that have weight and finite
// predictions. Evenly spaced rows could fall in step with a period in the data.
func sampleRows(link []float64, outputs int, weights []float64) []int {
	var rows reservoir.Sample[int]
	for i := range len(link) / outputs {
		if (weights == nil || weights[i] > 0) && vector.Finite(link[i*outputs:][:outputs]...) {
			rows.Offer(MaxSampleRows, func() int { return i })
		}
	}
	slices.Sort(rows.Kept)
	return rows.Kept
}

func (s *Sample) validate(path *riata.Path) error {
	if s == nil {
		return nil
	}
	rows, events := len(s.Link)/path.Outputs, 0
	if targetOf(path) == family.Survival {
		events = rows
	}
	if len(s.Link) != rows*path.Outputs || len(s.Observed) != rows*responses(path) ||
		len(s.Events) != events || len(s.Weights) != 0 && len(s.Weights) != rows ||
		len(s.Start) != 0 && len(s.Start) != events || len(s.Strata) != 0 && len(s.Strata) != events {
		return errors.New("the lists of the sample differ in length")
	}
	notAClass := func(y float64) bool { return y != math.Floor(y) || y < 0 || y >= float64(max(2, path.Outputs)) }
	if targetOf(path).Classifies() && slices.ContainsFunc(s.Observed, notAClass) {
		return errors.New("the sample has a class that the model lacks")
	}
	return nil
}
