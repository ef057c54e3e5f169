package passes

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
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
	s := newInspector(problem)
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
	fitted, null := s.hessianAt(ctx, f, point), s.hessianAt(ctx, f, engine.Point{Intercepts: s.rows.Start()})
	if null == nil {
		return false
	}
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
	return fitted.factor(tested).FirstIndefinite() >= 0
}

// Dependent reports whether some of the columns may be a combination of the others and the
// intercept. Of more than the Hessian holds exactly, that cannot be ruled out.
func Dependent(ctx context.Context, problem engine.Problem, columns []int) bool {
	s := newInspector(problem)
	f := s.frameOf(columns) // for the first output
	h := s.hessianAt(ctx, f, engine.Point{Intercepts: s.rows.Start()})
	if h == nil || len(h.tail) > 0 {
		return true
	}
	return h.factor(slices.DeleteFunc(vector.Indices(len(h.head)), func(k int) bool { return f.outputs[h.head[k]] > 0 })).Singular()
}

// newInspector returns a solver that only makes frames and evaluates. Its blocks are single coordinates.
func newInspector(problem engine.Problem) *Solver {
	plain := problem.Unpenalized()
	return &Solver{problem: plain, rows: problem.Loss.(*Rows), layout: plain.Layout()}
}

// hessianAt returns nil if this pass or an earlier one has failed.
func (s *Solver) hessianAt(ctx context.Context, f *frame, point engine.Point) (h *hessian) {
	q := f.query(f.coefficients(point))
	q.Head = f.head
	_ = s.evaluate(ctx, q, func(e *sums.Evaluation) { h = newHessian(f, e, 0) })
	return h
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
