// Package pursuit solves basis pursuit: the x of least |x|_1 with A x = b, or
// with |A x - b| <= sigma.
package pursuit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
)

// Options describe the constraint and when to stop. The zero value asks for
// A x = b. A bad field is a [github.com/riata-solver/riata.OptionError].
type Options struct {
	// Sigma bounds the Euclidean norm of A x - b.
	Sigma float64
	// Tolerance bounds the Gap, and the excess of the residual over Sigma as a
	// share of |b|. It is 1e-10 by default.
	Tolerance float64
	// TimeLimit, if positive, ends the search after this long, with the best x so far.
	TimeLimit time.Duration
	// Threads limits the cores used on a matrix; 0 means all.
	Threads int
}

func (o Options) check() error {
	return cmp.Or(option.Size(setting.Sigma, o.Sigma), option.Gap(o.Tolerance),
		option.NotNegative(setting.TimeLimit, o.TimeLimit), option.NotNegative(setting.Threads, o.Threads))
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
