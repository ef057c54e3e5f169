package riata

import (
	"cmp"
	"math"
	"slices"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// Prediction names the scale of a prediction.
type Prediction string

// The scales of prediction.
const (
	Response Prediction = "response" // the mean: a value, probability, rate or relative hazard
	Link     Prediction = "link"     // the linear predictor
	Class    Prediction = "class"    // the number of the most probable class
)

// Predict returns the selected solution's Response for the rows of x. A model
// that was fitted with an offset needs [Path.Predict].
func (m *Model) Predict(x *design.Matrix) ([]float64, error) {
	return m.Path.Predict(m.Selected, x, nil, Response)
}

// Predict applies solution k to the rows of x. The result has Outputs values for
// each row, row by row, or one for Class. offset may be nil, unless the path
// UsesOffset.
func (p *Path) Predict(k int, x *design.Matrix, offset []float64, kind Prediction) (_ []float64, err error) {
	defer recoverAsError(&err)
	kind = cmp.Or(kind, Response)
	if err := checkChoice("Prediction", kind, Response, Link, Class); err != nil {
		return nil, err
	}
	eta, err := p.checkedLink(k, x, offset)
	if err != nil {
		return nil, err
	}
	if kind == Class && p.Family != Binomial && p.Family != Multinomial {
		return nil, badOption("Prediction", "the %s family has no classes", p.Family)
	}
	rows, _ := x.Dims()
	if offset != nil {
		if err := checkValues("Offset", -1, offset, rows); err != nil {
			return nil, err
		}
	}
	values := byRow(eta, offset, rows)
	switch kind {
	case Class:
		return p.classes(values), nil
	case Response:
		p.toMeans(values)
	}
	if at := vector.FirstNotFinite(values); at >= 0 {
		return nil, badData("X", at/p.Outputs, "the prediction overflows; its link may still be finite")
	}
	return values, nil
}

// checkedLink returns the stacked linear predictor of solution k, without an offset.
func (p *Path) checkedLink(k int, x *design.Matrix, offset []float64) ([]float64, error) {
	if err := p.checkSolution(k); err != nil {
		return nil, err
	}
	if x == nil {
		return nil, badData("X", -1, "there is no design matrix")
	}
	if p.UsesOffset && offset == nil {
		return nil, badData("Offset", -1, "the model was fitted with an offset, so it needs one here; give zeros to leave it out")
	}
	rows, cols := x.Dims()
	if cols != p.Features {
		return nil, badData("X", -1, "there are %d columns, and the model has %d", cols, p.Features)
	}
	eta := p.link(nil, k, (*matrix.Matrix)(x))
	if at := vector.FirstNotFinite(eta); at >= 0 {
		fault := blameX((*matrix.Matrix)(x).CheckRow(at%rows, p.Solutions[k].Index))
		return nil, cmp.Or(fault, badData("X", at%rows, "the prediction overflows"))
	}
	return eta, nil
}

func (p *Path) link(team *parallel.Team, k int, x *matrix.Matrix) (link []float64) {
	one := *p
	one.Solutions = p.Solutions[k : k+1]
	one.eachLink(team, x, nil, func(_ int, eta []float64) { link = eta })
	return link
}

// eachLink calls visit with each solution's stacked linear predictor, without an
// offset, on the listed rows or on all if rows is nil. Solutions go in batches,
// each of which reads x once.
func (p *Path) eachLink(team *parallel.Team, x *matrix.Matrix, rows []int, visit func(k int, eta []float64)) {
	n := len(rows)
	if rows == nil {
		n, _ = x.Dims()
	}
	batch := min(32, max(1, (4<<20)/(p.Outputs*max(n, p.Features))))
	position := make([]int, p.Features) // in columns, plus 1
	for lo := 0; lo < len(p.Solutions); lo += batch {
		solutions := p.Solutions[lo:min(len(p.Solutions), lo+batch)]
		var columns []int
		clear(position)
		for _, s := range solutions {
			for _, j := range s.Index {
				if position[j] == 0 {
					columns = append(columns, j)
					position[j] = len(columns)
				}
			}
		}
		etas, weights := matrix.Vectors(len(solutions), p.Outputs*n), matrix.Vectors(len(solutions)*p.Outputs, len(columns))
		var runs [][]float64
		for k, s := range solutions {
			for output, intercept := range s.Intercept {
				run := etas[k][output*n:][:n]
				kernel.Affine(run, run, -intercept, 1)
				for i, j := range s.Index {
					weights[len(runs)][position[j]-1] = s.Value[i*p.Outputs+output]
				}
				runs = append(runs, run)
			}
		}
		x.Apply(team, rows, columns, weights, runs)
		for k, eta := range etas {
			visit(lo+k, eta)
		}
	}
}

// byRow adds the offset to a stacked vector, and lays it out row by row.
func byRow(stacked, offset []float64, rows int) []float64 {
	values := make([]float64, len(stacked))
	for output := 0; output*rows < len(stacked); output++ {
		outputs := len(stacked) / rows
		for i, v := range stacked[output*rows:][:rows] {
			if offset != nil {
				v += offset[i]
			}
			values[i*outputs+output] = v
		}
	}
	return values
}

// toMeans applies the inverse link to linear predictors laid out row by row.
func (p *Path) toMeans(values []float64) {
	switch p.Family {
	case Poisson, Cox:
		kernel.Exp(values, values)
	case Binomial:
		for i, eta := range values {
			values[i] = 1 / (1 + math.Exp(-eta))
		}
	case Multinomial:
		for row := range slices.Chunk(values, p.Outputs) {
			kernel.Affine(row, row, slices.Max(row), 1)
			kernel.Exp(row, row)
			kernel.Affine(row, row, 0, 1/kernel.Sum(row))
		}
	}
}

// classes returns the most probable class for linear predictors laid out row by
// row. A tie goes to the lower number.
func (p *Path) classes(values []float64) []float64 {
	classes := make([]float64, len(values)/p.Outputs)
	for i := range classes {
		if row := values[i*p.Outputs:][:p.Outputs]; p.Family == Multinomial {
			classes[i] = float64(slices.Index(row, slices.Max(row)))
		} else if row[0] > 0 {
			classes[i] = 1
		}
	}
	return classes
}
