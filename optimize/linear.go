package optimize

import (
	"cmp"
	"context"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// ConjugateGradient solves M x = b for a symmetric positive definite M, which
// minimizes x'Mx/2 - b'x. Its residual is |b - M x| / |b|.
type ConjugateGradient struct {
	// Multiply sets dst to M v.
	Multiply func(dst, v []float64)
	// Precondition, if set, sets dst to an approximate inverse of M times v. It
	// too must be symmetric and positive definite.
	Precondition func(dst, v []float64)
}

// Solve runs from x = 0. It stalls if M proves not to be positive definite, or
// rounding keeps the residual above the tolerance. If ctx ends first, it returns
// the last iterate and ctx's error.
func (m ConjugateGradient) Solve(ctx context.Context, b []float64, options Options) (Result, error) {
	if m.Multiply == nil {
		return Result{}, missing(setting.Multiply)
	}
	if err := options.check(b); err != nil {
		return Result{}, err
	}
	options.Tolerance = cmp.Or(options.Tolerance, defaultTolerance)
	b, exponent := vector.Normalized(b)
	method, size, x := descent.NewCG(m.Multiply, m.Precondition, b), cmp.Or(vector.Norm(b), 1), make([]float64, len(b))
	describe := func(residual []float64) Result {
		vector.Ldexp(x, method.X, exponent)
		value := -(kernel.Dot(method.X, b) + kernel.Dot(method.X, residual)) / 2
		return Result{X: x, Value: math.Ldexp(value, 2*exponent), Residual: vector.Norm(residual) / size}
	}
	r, err := options.run(ctx, method.Step, func() Result { return describe(method.Residual) })
	if err != nil {
		return r, err
	}

	// The recurrence goes on shrinking after the true residual has stopped.
	residual := make([]float64, len(b))
	vector.Ldexp(method.X, x, -exponent) // without what the range of float64 has lost
	m.Multiply(residual, method.X)
	vector.SubtractFrom(residual, b)
	if r.Residual = describe(residual).Residual; r.Converged && !(r.Residual <= options.Tolerance) {
		r.Converged, r.Status = false, Stalled
	}
	return r, nil
}
