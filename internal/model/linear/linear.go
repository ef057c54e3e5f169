// Package linear holds fitted coefficients, and applies them to rows.
package linear

import (
	"errors"
	"fmt"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// A Solution is the fit at one lambda, on the scale of the data. It converts to
// riata.Solution, which documents the fields.
type Solution struct {
	Lambda     float64
	Intercept  []float64
	Index      []int
	Value      []float64
	Shrinkage  []float64
	Loss       float64
	Objective  float64
	Gap        float64
	Converged  bool
	Iterations int
}

// Check refuses a solution that is not whole, or not of that shape.
func (s Solution) Check(features, outputs int) error {
	switch {
	case len(s.Intercept) != outputs:
		return fmt.Errorf("there are %d intercepts for %d outputs", len(s.Intercept), outputs)
	case len(s.Value) != len(s.Index)*outputs || len(s.Shrinkage) != 0 && len(s.Shrinkage) != len(s.Value):
		return fmt.Errorf("the values do not match the %d columns and %d outputs", len(s.Index), outputs)
	case !vector.Finite(s.Value...) || !vector.Finite(s.Intercept...):
		return errors.New("a coefficient is not finite")
	case !vector.Finite(s.Lambda, s.Loss, s.Objective, s.Gap) || s.Lambda < 0:
		return errors.New("its lambda, loss or gap is out of range")
	}
	for i, j := range s.Index {
		if j < 0 || j >= features || i > 0 && j <= s.Index[i-1] {
			return fmt.Errorf("the index %d is out of order, or not among the %d columns", j, features)
		}
	}
	return nil
}

// Link returns the stacked linear predictor of every row, without an offset.
func (s Solution) Link(team *parallel.Team, x *matrix.Matrix) (link []float64) {
	EachLink(team, x, nil, []Solution{s}, func(_ int, eta []float64) { link = eta })
	return link
}

// A batch of solutions is at most this many, with at most this many values in their predictors.
// Down to leastBatchValues, those are also at most one in batchShare of the matrix's cells.
const (
	batchSolutions               = 32
	batchValues                  = 4 << 20
	leastBatchValues, batchShare = 1 << 20, 4
)

// EachLink calls visit with each solution's stacked linear predictor, without an
// offset, on the listed rows or on all if rows is nil. Solutions go in batches,
// each of which reads x once, and overwrites the predictors of the last.
func EachLink(team *parallel.Team, x *matrix.Matrix, rows []int, solutions []Solution, visit func(k int, eta []float64)) {
	n, features := x.Dims()
	if rows != nil {
		n = len(rows)
	}
	outputs := len(solutions[0].Intercept)
	size := min(batchSolutions, max(1, min(batchValues, max(leastBatchValues, x.Stored()/batchShare))/(outputs*max(n, features))))
	position := make([]int, features) // in columns, plus 1
	etas := matrix.Vectors(min(size, len(solutions)), outputs*n)
	for lo := 0; lo < len(solutions); lo += size {
		batch := solutions[lo:min(len(solutions), lo+size)]
		var columns []int
		clear(position)
		for _, s := range batch {
			for _, j := range s.Index {
				if position[j] == 0 {
					columns = append(columns, j)
					position[j] = len(columns)
				}
			}
		}
		weights := matrix.Vectors(len(batch)*outputs, len(columns))
		var runs [][]float64
		for k, s := range batch {
			for output, intercept := range s.Intercept {
				run := etas[k][output*n:][:n]
				clear(run)
				kernel.Affine(run, run, -intercept, 1)
				for i, j := range s.Index {
					weights[len(runs)][position[j]-1] = s.Value[i*outputs+output]
				}
				runs = append(runs, run)
			}
		}
		x.Apply(team, rows, columns, weights, runs)
		for k, eta := range etas[:len(batch)] {
			visit(lo+k, eta)
		}
	}
}

// BlameX turns a fault in a cell of the matrix into a refusal of the data.
func BlameX(err error) error {
	if fault, ok := errors.AsType[*matrix.ValueError](err); ok {
		return message.BadData(setting.X, fault.Row, fault.Column, "%s", fault.Reason)
	}
	return err
}
