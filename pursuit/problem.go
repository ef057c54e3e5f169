package pursuit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A problem has b scaled by a power of two to a size near 1, and Sigma with it.
type problem struct {
	Options
	ctx        context.Context
	rows, cols int
	b          []float64
	size       float64 // the norm of b
	exponent   int     // of the power of two
	deadline   time.Time
	givenSigma float64 // which scaling may lose
	best       *Result // of all searches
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
	if i := vector.FirstNotFinite(b); i >= 0 {
		return nil, fmt.Errorf("b, row %d: %v is not a finite number", i, b[i])
	}
	p := &problem{Options: options, ctx: ctx, rows: rows, cols: cols, givenSigma: options.Sigma}
	p.b, p.exponent = vector.Normalized(b)
	p.size, p.Sigma, p.Tolerance = vector.Norm(p.b), math.Ldexp(p.Sigma, -p.exponent), cmp.Or(p.Tolerance, 1e-10)
	if p.TimeLimit > 0 {
		p.deadline = time.Now().Add(p.TimeLimit)
	}
	return p, nil
}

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
		grow(&inconsistent.Residual)
		inconsistent.Sigma = p.givenSigma
	}
	if err = cmp.Or(p.ctx.Err(), err); err != nil {
		return nil, err
	}
	vector.Ldexp(r.X, r.X, p.exponent)
	for k := range r.Stages {
		grow(&r.Stages[k].Lambda, &r.Stages[k].Norm, &r.Stages[k].Residual)
	}
	const leastNormal = 0x1p-1022
	r.Sigma = p.givenSigma
	if grow(&r.Norm, &r.Residual); !vector.Finite(r.Norm) || r.NonZeros > 0 && r.Norm < leastNormal {
		return nil, errors.New("the solution is beyond the range of float64; rescale A or b")
	}
	return r, nil
}
