package optimize

import (
	"cmp"
	"context"

	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// A Func returns the value of a smooth function at x, and stores every entry of
// its gradient. Outside its domain it may return +Inf or NaN.
type Func func(x, gradient []float64) float64

func (f Func) check(start []float64, step float64, options Options) error {
	if f == nil {
		return missing(setting.Func)
	}
	return cmp.Or(option.Size(setting.Step, step), options.check(start))
}

// LBFGS is the limited-memory BFGS method, with a Wolfe line search.
type LBFGS struct {
	Func Func
	// Memory is the number of steps remembered, by default 10.
	Memory int
}

// Minimize runs from start, which it does not change. If ctx ends first, it
// returns the last iterate and ctx's error.
func (m LBFGS) Minimize(ctx context.Context, start []float64, options Options) (Result, error) {
	if err := cmp.Or(m.Func.check(start, 0, options), option.NotNegative(setting.Memory, m.Memory)); err != nil {
		return Result{}, err
	}
	method := descent.NewLBFGS(descent.Func(m.Func), start, cmp.Or(m.Memory, 10))
	return options.runSmooth(ctx, method.Step, &method.Point)
}

// NewtonCG is the inexact Newton method. Each direction comes from conjugate
// gradients on Hessian products, stopped early far from the solution or where
// the curvature is not positive.
type NewtonCG struct {
	Func Func
	// Hessian sets dst to the Hessian at x times v. By default it is a finite
	// difference of the gradient.
	Hessian func(dst, x, v []float64)
}

// Minimize is as for [LBFGS.Minimize].
func (m NewtonCG) Minimize(ctx context.Context, start []float64, options Options) (Result, error) {
	if err := m.Func.check(start, 0, options); err != nil {
		return Result{}, err
	}
	method := descent.NewNewtonCG(descent.Func(m.Func), start, func() bool { return ctx.Err() != nil })
	if m.Hessian != nil {
		method.Hessian = func(dst, v []float64) { m.Hessian(dst, method.X, v) }
	}
	return options.runSmooth(ctx, method.Step, &method.Point)
}

// GradientDescent steps against the gradient. By default it takes
// Barzilai-Borwein steps with a nonmonotone line search.
type GradientDescent struct {
	Func Func
	// Step, if positive, is a fixed step. 1/L is safe for a gradient with
	// Lipschitz constant L.
	Step float64
	// Momentum adds Nesterov's extrapolation, with restarts. Without a Step, it
	// finds one by backtracking.
	Momentum bool
}

// Minimize is as for [LBFGS.Minimize].
func (m GradientDescent) Minimize(ctx context.Context, start []float64, options Options) (Result, error) {
	if err := m.Func.check(start, m.Step, options); err != nil {
		return Result{}, err
	}
	if m.Step == 0 && !m.Momentum {
		method := descent.NewBarzilaiBorwein(descent.Func(m.Func), start, 0)
		return options.runSmooth(ctx, method.Step, &method.Point)
	}
	rule := descent.ProximalRule{Length: m.Step, Backtrack: m.Step == 0, Momentum: m.Momentum}
	method := descent.NewProximal(descent.Func(m.Func), start, rule)
	return options.runSmooth(ctx, method.Step, &method.Point)
}
