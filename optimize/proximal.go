package optimize

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/descent"
	"github.com/riata-solver/riata/internal/vector"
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
		return Result{}, missing("Prox")
	}
	rule := descent.ProximalRule{Prox: m.Prox, Length: m.Step, Backtrack: m.Step == 0, Momentum: m.Momentum}
	method := descent.NewProximal(descent.Func(m.Func), start, rule)
	stepped, move := false, make([]float64, len(start))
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
			vector.AddScaled(move, r.X, -method.Length, method.Gradient)
			m.Prox(move, method.Length)
			vector.AddScaled(move, move, -1, r.X)
			r.Residual = vector.MaxAbs(move) / method.Length
		}
		return r
	})
}
