package passes

import (
	"context"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// A Refitter is an [engine.Refitter] for a problem that this package [Takes].
type Refitter struct {
	solver *Solver
	// ctx and frame are those of the last fit.
	ctx   context.Context
	frame *frame
}

// NewRefitter takes the loss, the intercept and the limits of the problem.
func NewRefitter(ctx context.Context, problem engine.Problem, settings engine.Settings) (*Refitter, error) {
	s, _, err := newSolver(ctx, unpenalized(problem), settings)
	return &Refitter{solver: s}, err
}

// unpenalized returns the problem with each coefficient a block of its own, and no penalty.
func unpenalized(problem engine.Problem) *engine.Problem {
	problem.Penalty, problem.Factors = penalty.ElasticNet{}, make([]float64, problem.X.Cols)
	problem.Groups, problem.Shared, problem.L1Factors = nil, false, nil
	return &problem
}

// Fit refits the columns of a penalized result, for every output.
func (r *Refitter) Fit(ctx context.Context, penalized engine.Result) (engine.Result, error) {
	s := r.solver
	blocks := []int{}
	for _, j := range penalized.Columns {
		for id := j; id < s.layout.Blocks(); id += s.problem.X.Cols {
			blocks = append(blocks, id)
		}
	}
	w, err := s.fitFreely(ctx, blocks, penalized.Point)
	if err != nil {
		return engine.Result{}, err
	}
	r.ctx, r.frame = ctx, w.frame
	return w.solution(w.lanes[0]).Result, nil
}

// LossAt returns the loss at a point on the columns of the last fit. If its pass fails, so does the exchange.
func (r *Refitter) LossAt(point engine.Point) (loss float64) {
	_ = r.solver.evaluate(r.ctx, r.frame.query(r.frame.coefficients(point)), func(e *sums.Evaluation) { loss = e.Points[0].Loss })
	return loss
}

// Flat reports whether the loss at a point has all but no curvature along some combination of the
// intercepts and the listed coordinates, compared with the empty model. At a minimum, that
// shows that they separate some outcomes. If its pass fails, so does the exchange.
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
