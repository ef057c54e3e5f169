package pursuit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/descent"
	"github.com/riata-solver/riata/internal/matrix"
	"github.com/riata-solver/riata/internal/option"
)

// Options describe the constraint and when to stop. The zero value asks for
// A x = b. A bad field is a [github.com/riata-solver/riata.OptionError].
type Options struct {
	// Sigma bounds the Euclidean norm of A x - b.
	Sigma float64 `json:"sigma,omitempty"`
	// Tolerance bounds the Gap, and the excess of the residual over Sigma as a
	// share of |b|. It is 1e-10 by default.
	Tolerance float64 `json:"tolerance,omitempty"`
	// TimeLimit, if positive, ends the search after this long, with the best x so far.
	TimeLimit time.Duration `json:"time_limit,omitempty"`
	// Threads limits the cores used on a matrix; 0 means all.
	Threads int `json:"threads,omitempty"`
}

// An InconsistentError reports that no x meets the constraint.
type InconsistentError struct {
	// Residual is the least norm of A x - b, and so the least Sigma that can be met.
	Residual float64
	Sigma    float64
}

func (e *InconsistentError) Error() string {
	return fmt.Sprintf("the system is inconsistent: no x brings |Ax - b| below %.6g, and sigma is %.6g", e.Residual, e.Sigma)
}

// Solve solves the problem for a dense or sparse matrix, whose columns it takes
// as they are. A run that misses the tolerance is no error: check
// [Result.Converged]. If ctx ends first, it returns ctx's error.
func Solve(ctx context.Context, a *design.Matrix, b []float64, options Options) (*Result, error) {
	if a == nil {
		return nil, errors.New("the matrix is nil")
	}
	rows, cols := a.Dims()
	p, err := newProblem(ctx, rows, cols, b, options)
	if err != nil {
		return nil, err
	}
	return p.restore(p.solveMatrix((*matrix.Matrix)(a)))
}

// A problem has b scaled by a power of two to a size near 1, and Sigma with it.
type problem struct {
	Options
	ctx        context.Context
	rows, cols int
	b          []float64
	size       float64 // the norm of b
	exponent   int     // of the power of two
	deadline   time.Time
}

func newProblem(ctx context.Context, rows, cols int, b []float64, options Options) (*problem, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	if rows < 1 || cols < 1 {
		return nil, fmt.Errorf("the matrix is %d by %d, and needs a row and a column", rows, cols)
	}
	if len(b) != rows {
		return nil, fmt.Errorf("the matrix has %d rows, but b has %d values", rows, len(b))
	}
	if i := slices.IndexFunc(b, notFinite); i >= 0 {
		return nil, fmt.Errorf("b, row %d: %v is not a finite number", i, b[i])
	}
	p := &problem{Options: options, ctx: ctx, rows: rows, cols: cols, b: slices.Clone(b)}
	_, p.exponent = math.Frexp(descent.MaxAbs(b))
	for i := range b {
		p.b[i] = math.Ldexp(b[i], -p.exponent)
	}
	p.size, p.Sigma, p.Tolerance = descent.Norm(p.b), math.Ldexp(p.Sigma, -p.exponent), cmp.Or(p.Tolerance, 1e-10)
	if p.TimeLimit > 0 {
		p.deadline = time.Now().Add(p.TimeLimit)
	}
	return p, nil
}

func (o Options) check() error {
	return cmp.Or(option.Size("Sigma", o.Sigma), option.Gap(o.Tolerance),
		option.NotNegative("TimeLimit", o.TimeLimit), option.NotNegative("Threads", o.Threads))
}

func notFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

func (p *problem) ended() bool {
	return p.ctx.Err() != nil || !p.deadline.IsZero() && time.Now().After(p.deadline)
}

// restore returns an outcome to the scale of the caller's b.
func (p *problem) restore(r *Result, err error) (*Result, error) {
	grow := func(values ...*float64) {
		for _, v := range values {
			*v = math.Ldexp(*v, p.exponent)
		}
	}
	if inconsistent, ok := errors.AsType[*InconsistentError](err); ok {
		grow(&inconsistent.Residual, &inconsistent.Sigma)
	}
	if err = cmp.Or(p.ctx.Err(), err); err != nil {
		return nil, err
	}
	for j := range r.X {
		grow(&r.X[j])
	}
	for k := range r.Stages {
		grow(&r.Stages[k].Lambda, &r.Stages[k].Norm, &r.Stages[k].Residual)
	}
	if grow(&r.Norm, &r.Residual, &r.Sigma); notFinite(r.Norm) {
		return nil, errors.New("the solution is beyond the range of float64; rescale A or b")
	}
	return r, nil
}
