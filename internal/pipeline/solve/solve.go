// Package solve is the one interface through which a path meets a solver, and the
// table of what each solver accepts. A new solver costs a file and a row of [Methods].
package solve

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/option"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/solver/classic"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/passes"
	"github.com/riata-solver/riata/internal/solver/quantile"
)

// A Solver follows one problem along a falling sequence of lambdas.
type Solver interface {
	// Certificate names what the Gap of its results measures.
	Certificate() Certificate
	// NullLoss returns the loss with the intercepts alone.
	NullLoss() float64
	// LambdaMax returns the top of the automatic grid, or 0 if no penalized column can lower the loss.
	LambdaMax() float64
	// Load moves to a point to start from.
	Load(engine.Point)
	// Solve goes on to the solution at lambda. Its only error is that of ctx, or of a pass.
	Solve(ctx context.Context, lambda float64) (Result, error)
}

// A Sizer is a Solver that can serve the search for a bound.
type Sizer interface {
	Solver
	// Size returns the penalty at the last solution, for a lambda of 1.
	Size() float64
}

// A Gridder is a Solver with lambdas of its own to take the place of the default grid.
type Gridder interface {
	Solver
	Grid(ctx context.Context) []float64
}

// A Foreseer is a Solver that gains by knowing the lambdas that it is going to be given.
type Foreseer interface {
	// The path will end at a solution with more than mostColumns, unless that is 0.
	Foresee(lambdas []float64, mostColumns int)
}

// A Certificate names what a gap measures.
type Certificate string

// The certificates, as documented in package riata.
const (
	DualityGap           Certificate = "duality gap"
	KKTResidual          Certificate = "KKT residual"
	StationarityResidual Certificate = "stationarity residual"
)

// certificateOf returns the best that a problem allows.
func certificateOf(p *engine.Problem) Certificate {
	switch {
	case p.HasDual(), quantile.Takes(p) && p.Convex(), passes.Takes(p):
		return DualityGap
	case p.Convex():
		return KKTResidual
	}
	return StationarityResidual
}

// A Result is a solution on the standardized scale, and why the solver stopped there.
type Result struct {
	engine.Result
	Status classic.Status
}

// A Task is what a solver is built for.
type Task struct {
	Plan    *plan.Plan
	Problem *engine.Problem
	// Tolerance is the gap to reach, which may be less than the plan's.
	Tolerance float64
	// Spectrum, if set, is ridge's decomposition of the problem.
	Spectrum *engine.Spectrum
	// Observe, if set, is told of the iterates of a solver that shows them.
	Observe func(classic.Iterate)
}

// A Method is a row of the table of solvers.
type Method struct {
	Name    string
	Accepts Accepts
	// Spectral is set if it gains by a Task's Spectrum.
	Spectral bool
	// Note is what a user should know of its results, if anything.
	Note string
	// New builds the solver. Its only error is that of ctx.
	New func(context.Context, Task) (Solver, error)
}

// Accepts says what a method solves besides the lasso for one Gaussian response, on
// the rows, at a positive lambda and with positive factors.
type Accepts struct {
	AnyFamily  bool
	AnyPenalty bool
	// Exponent reports whether it solves a bridge penalty, short of AnyPenalty. It may be nil.
	Exponent func(float64) bool
	Limits   bool
	// Unpenalized is for factors of 0, and LambdaZero for a lambda of 0.
	Unpenalized, LambdaZero bool
	// Bound is set if the solver is a Sizer.
	Bound bool
	// CrossProducts is set if its certificate allows for their rounding.
	CrossProducts bool
	// Passes is set if it can do with sums over the rows.
	Passes bool
}

// Methods lists every solver, the default first.
var Methods = append([]Method{engineMethod}, classicMethods()...)

// Find returns the method of that name. The empty name is that of the default.
func Find(name string) (Method, error) {
	var names []string
	for _, m := range Methods {
		if name == "" || m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Method{}, option.OneOf(setting.Solver, name, names...)
}

// For returns the method that a plan names, unless it does not solve that problem.
func For(p *plan.Plan) (Method, error) {
	m, err := Find(p.Solving.Solver)
	if err != nil {
		return m, err
	}
	if lack := m.Accepts.lack(p); lack.String() != "" {
		return m, message.BadOption(setting.Solver, "%s %s; %s has no such limit", m.Name, lack, Methods[0].Name)
	}
	return m, nil
}

// lack says what stands in the way of a plan, if anything.
func (a Accepts) lack(p *plan.Plan) message.Text {
	q := &p.Penalty
	bridge, isBridge := q.Function().(penalty.Bridge)
	isLasso := q.Function() == penalty.ElasticNet{Alpha: 1} && !q.Kind.Grouped && !q.Kind.KeepsSigns
	switch {
	case !a.AnyFamily && !p.SingleSquares():
		return message.New("needs the gaussian family with one response")
	case !a.AnyPenalty && !isLasso && !isBridge:
		return message.New("does not solve the %s penalty as posed, only the lasso", q.Kind.Name)
	case !a.AnyPenalty && isBridge && a.Exponent == nil:
		return message.New("does not solve the bridge penalty; shooting does")
	case !a.AnyPenalty && isBridge && !a.Exponent(bridge.Gamma):
		return message.New("needs a %s of 2/K for K from 1 to 20 factors, such as 0.5 or 0.6666666667", setting.Gamma)
	case !a.Limits && q.Limited():
		return message.New("takes no %s or %s limits", setting.Lower, setting.Upper)
	case !a.Unpenalized && slices.Contains(q.Factors, 0):
		return message.New("needs every penalty factor to be positive")
	case !a.Bound && p.Grid.Bound != nil:
		return message.New("takes a %s, and no %s", setting.Lambda, setting.Bound)
	case !a.LambdaZero && slices.Contains(p.Grid.Lambdas, 0):
		return message.New("needs a positive %s", setting.Lambda)
	}
	return message.Text{}
}
