// Package optimize minimizes functions of a vector.
//
//   - [LBFGS] is the first choice for a smooth function.
//   - [NewtonCG] suits one that is badly conditioned, or has cheap Hessian products.
//   - [GradientDescent] needs the least memory.
//   - [ProximalGradient] adds a nonsmooth term or a constraint.
//   - [CoordinateDescent] needs no derivatives, and can use exact updates.
//   - [ConjugateGradient] solves a positive definite linear system.
//
// Each is a struct whose only required field is the function. On a function
// that is not convex they find a stationary point, which need not be the lowest.
// A run that misses the tolerance is no error: check [Result.Converged]. A bad
// field of a method or of [Options] is a [github.com/riata-solver/riata.OptionError].
// A function may return +Inf or NaN outside its domain, and line searches back away.
// Callbacks run on the caller's goroutine, and must not keep their arguments.
package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/solver/descent"
)

// Options say when to stop. The zero value is usable.
type Options struct {
	// Tolerance is the [Result.Residual] at which a run has converged. By default
	// it is 1e-8, and less for a function whose value and residual both start below 1.
	Tolerance float64
	// MaxIterations is 100,000 by default.
	MaxIterations int
	// Observe, if set, sees the start and each iterate. It must not keep or change X.
	Observe func(Result)
}

// Status says why a run ended.
type Status string

// The statuses.
const (
	Running        Status = "running"         // seen only by Options.Observe
	Converged      Status = "converged"       // the residual met the tolerance
	IterationLimit Status = "iteration limit" // Options.MaxIterations was reached
	Interrupted    Status = "interrupted"     // the context ended
	// Stalled means that no step helps: rounding has the upper hand, the gradient
	// is wrong, a fixed step diverged, or the function has no lower bound.
	Stalled Status = "stalled"
)

// A Result is the last iterate of a run.
type Result struct {
	X     []float64
	Value float64
	// Residual is 0 at a solution: the largest magnitude in the gradient, unless
	// the method says otherwise.
	Residual   float64
	Iterations int
	// Converged reports whether Residual met the tolerance, and Status says why not.
	Converged bool
	Status    Status
}

const (
	defaultTolerance  = 1e-8
	defaultIterations = 100_000
)

func missing(field setting.Setting) error { return message.BadOption(field, "it is required") }

// check validates what every method is given.
func (o Options) check(start []float64) error {
	if err := cmp.Or(option.Size(setting.Tolerance, o.Tolerance), option.NotNegative(setting.MaxIterations, o.MaxIterations)); err != nil {
		return err
	}
	if len(start) == 0 {
		return errors.New("there are no variables")
	}
	if i := vector.FirstNotFinite(start); i >= 0 {
		return fmt.Errorf("entry %d of the given vector is %v", i, start[i])
	}
	return nil
}

// run calls step until a reason to stop. state describes the current iterate.
func (o Options) run(ctx context.Context, step func() bool, state func() Result) (Result, error) {
	r := state()
	if math.IsNaN(r.Residual) || !vector.Finite(r.Value) {
		return Result{}, errors.New("the function or its gradient is not finite at the start")
	}
	aim, enough := cmp.Or(o.Tolerance, defaultTolerance*scale(r)), cmp.Or(o.Tolerance, defaultTolerance)
	o.MaxIterations = cmp.Or(o.MaxIterations, defaultIterations)
	for r.Status = Running; r.Status == Running; {
		if o.Observe != nil {
			o.Observe(r)
		}
		switch {
		case r.Residual <= aim:
			r.Status = Converged
		case ctx.Err() != nil:
			r.Status = Interrupted
		case r.Iterations == o.MaxIterations:
			r.Status = IterationLimit
		case step():
			iterations := r.Iterations + 1
			r = state()
			r.Iterations, r.Status = iterations, Running
		case ctx.Err() != nil: // it cut the step short
			r.Status = Interrupted
		default:
			r.Status = Stalled
		}
	}
	last := state()
	if last.Iterations, last.Status = r.Iterations, r.Status; last.Status == Interrupted {
		return last, ctx.Err()
	}
	if last.Converged = last.Residual <= enough; last.Converged {
		last.Status = Converged
	}
	return last, nil
}

// scale is the size of a function that is small at the start, and otherwise 1.
func scale(start Result) float64 {
	size := math.Abs(start.Value)
	if vector.Finite(start.Residual) {
		size = max(size, start.Residual)
	}
	return min(cmp.Or(size, 1), 1)
}

// runSmooth runs a method whose iterate is at p.
func (o Options) runSmooth(ctx context.Context, step func() bool, p *descent.Point) (Result, error) {
	return o.run(ctx, step, func() Result {
		if !p.Finite() {
			return Result{Residual: math.NaN()}
		}
		return Result{X: p.X, Value: p.Value, Residual: vector.MaxAbs(p.Gradient)}
	})
}
