package passes

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// This file answers the questions behind a path's notes. If a pass fails, so does the exchange.

// Flat reports whether the loss at a point has all but no curvature along some combination of the
// intercepts and the listed coordinates, compared with the empty model. At a minimum, that
// shows that they separate some outcomes.
func Flat(ctx context.Context, problem engine.Problem, point engine.Point, coordinates []int) bool {
	// flatShare is of the empty model's Hessian. inertShare of its diagonal is forgiven,
	// for directions that never change the loss.
	const flatShare, inertShare = 1e-7, 1e-11
	s := &Solver{problem: unpenalized(problem), rows: problem.Loss.(*Rows)}
	s.layout = s.problem.Layout()
	blocks, free := append([]int{}, coordinates...), map[int]bool{}
	for _, c := range coordinates {
		free[c] = true
	}
	for at, value := range point.Values {
		if outputs := s.layout.Outputs; value != 0 {
			blocks = append(blocks, at%outputs*problem.X.Cols+point.Columns[at/outputs])
		}
	}
	f := s.frameOf(blocks)
	var hessians []*hessian
	for _, at := range []engine.Point{point, {Intercepts: s.rows.Start()}} {
		q := f.query(f.coefficients(at))
		q.Head = f.head
		if s.evaluate(ctx, q, func(e *sums.Evaluation) { hessians = append(hessians, newHessian(f, e, 0)) }) != nil {
			return false
		}
	}
	fitted, null := hessians[0], hessians[1]
	var tested []int // places in the head
	for k, i := range fitted.head {
		if c := f.set.Coordinates[i]; c < 0 || free[c] {
			tested = append(tested, k)
			kernel.Axpy(-flatShare, null.matrix[k], fitted.matrix[k])
			fitted.matrix[k][k] += inertShare * null.matrix[k][k]
		}
	}
	for k, i := range fitted.tail {
		if free[f.set.Coordinates[i]] && fitted.own[k] < flatShare*null.own[k] {
			return true
		}
	}
	var factor linalg.Cholesky
	factor.Append(nil, len(tested), func(i int, row []float64) {
		for j := range i + 1 {
			row[j] = fitted.matrix[tested[i]][tested[j]]
		}
	})
	return factor.FirstIndefinite() >= 0
}

// Correlations returns, for each column of the response, that with each of some centred columns.
// With several, it is less: each is taken to have the variance of all together.
func Correlations(ctx context.Context, problem engine.Problem, columns []int) (correlations [][]float64) {
	// At 0, the gradient of least squares is the covariance.
	rows, x := problem.Loss.(*Rows), problem.X
	q := &sums.Query{Kind: sums.Evaluate, Rows: rows.Which}
	q.Family, q.Parameters, q.Outputs, q.Present = "", family.Parameters{}, max(1, len(q.Means)), nil
	for _, j := range columns {
		q.Columns, q.Shifts = append(q.Columns, int32(j)), append(q.Shifts, rows.shift(x, j))
	}
	q.Vectors = matrix.Vectors(q.Outputs, len(columns)+1)
	_ = rows.Exchange.ask(ctx, q, func(answer []float64) float64 {
		e := q.Evaluation(answer)
		for output, mean := range e.Pulls(0) {
			own := make([]float64, len(columns))
			for k, j := range columns {
				covariance := e.Pulls(k + 1)[output] - (x.Mean[j]-q.Shifts[k])*mean
				own[k] = covariance / x.Deviation[j] / math.Sqrt(e.Points[0].Squares-mean*mean)
			}
			correlations = append(correlations, own)
		}
		return 0
	})
	return correlations
}
