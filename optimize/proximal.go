package optimize

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// ProximalGradient minimizes f + g, for a smooth f and a convex g, by
//
//	x = prox(x - t gradient(x), t).
//
// Its residual is the largest move of such a step, divided by t.
type ProximalGradient struct {
	// Func is f.
	Func Func
	// Prox replaces x by the minimizer over z of g(z) + |z - x|^2/(2 step). For
	// a constraint, that is the projection.
	Prox func(x []float64, step float64)
	// Penalty, if set, is g. It is only added to the reported value.
	Penalty func(x []float64) float64
	// Step, if positive, is a fixed t. By default t is found by backtracking.
	Step float64
	// Momentum makes the method FISTA, with restarts.
	Momentum bool
}

// Minimize is as for [LBFGS.Minimize].
func (m ProximalGradient) Minimize(ctx context.Context, start []float64, options Options) (Result, error) {
	if err := m.Func.check(start, m.Step, options); err != nil {
		return Result{}, err
	}
	if m.Prox == nil {
		return Result{}, missing(setting.Prox)
	}
	rule := descent.ProximalRule{Prox: m.Prox, Length: m.Step, Backtrack: m.Step == 0, Momentum: m.Momentum}
	method := descent.NewProximal(descent.Func(m.Func), start, rule)
	stepped, forward, backward := false, make([]float64, len(start)), make([]float64, len(start))
	step := func() bool {
		stepped = true
		return method.Step()
	}
	return options.run(ctx, step, func() Result {
		r := Result{X: method.X, Value: method.Value, Residual: math.Inf(1)}
		if !method.Finite() {
			r.Residual = math.NaN()
		}
		if m.Penalty != nil {
			// A start outside a constraint has no finite penalty.
			if g := m.Penalty(r.X); stepped || vector.Finite(g) {
				r.Value += g
			}
		}
		// Until backtracking has vetted t, a small move over t proves nothing.
		if stepped {
			r.Residual = m.residual(method, forward, backward)
		}
		return r
	})
}

// residual is the largest entry of (x - prox(z, t))/t, for z = x - t gradient. As
// gradient + (z - prox(z, t))/t, it survives a t too short to change x. A long t
// would hide any move within a constraint, so t goes no further than the size of x.
func (m ProximalGradient) residual(at *descent.Proximal, forward, backward []float64) float64 {
	t := min(at.Length, descent.FirstStep(&at.Point))
	vector.AddScaled(forward, at.X, -t, at.Gradient)
	copy(backward, forward)
	m.Prox(backward, t)
	vector.SubtractFrom(backward, forward)
	vector.AddScaled(forward, at.Gradient, 1/t, backward)
	return vector.MaxAbs(forward)
}
