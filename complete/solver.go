package complete

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// An estimate is the offsets and X = sum of sigma[k] vectors[long][k]
// vectors[short][k]', with vectors of length 1. Solvers replace these slices
// and never write to them, so a copy of the struct is a snapshot.
type estimate struct {
	sigma   []float64
	vectors [2][][]float64
	offsets [2][]float64
	lambda  float64 // what it was last fitted for
}

// A solver moves an estimate from one lambda to the next. Between its methods
// the problem's residual is that of the estimate. Lambdas are on the problem's
// scale, except where a method says otherwise.
type solver struct {
	*problem
	estimate
	options   Options
	lambdaMax float64
	random    *rand.Rand
	work      workspace
}

// An outcome says how the fit at one lambda ended.
type outcome struct {
	objective, gap float64
	iterations     int
	capped         bool
}

// newSolver returns a solver at lambdaMax, where X is 0.
func newSolver(ctx context.Context, p *problem, options Options) (*solver, error) {
	s := &solver{problem: p, options: options, random: rand.New(rand.NewPCG(options.Seed, 1))}
	for side := range s.offsets {
		s.offsets[side] = make([]float64, p.axes[side].lines())
	}
	s.refresh()
	s.descend(ctx, 1, 200, 1e-7) // fits the offsets
	l := s.newLanczos(nil)
	for lo, hi := 0.0, 1.0; hi-lo > 1e-6*hi && l.step() && ctx.Err() == nil; {
		lo, hi = l.bounds()
		s.lambdaMax = math.Sqrt(lo)
	}
	s.lambda = s.lambdaMax
	return s, ctx.Err()
}

// fit returns the model at a lambda on the caller's scale.
func (s *solver) fit(ctx context.Context, lambda float64) (*Model, error) {
	result, err := s.solve(ctx, lambda, s.options.Tolerance)
	if err != nil {
		return nil, err
	}
	return s.model(ctx, lambda, result), nil
}

// solve moves the estimate to a lambda on the caller's scale.
func (s *solver) solve(ctx context.Context, lambda, tolerance float64) (result outcome, err error) {
	scaled := min(lambda/s.scale, maxMagnitude)
	if scaled < 1e-15*s.lambdaMax {
		return result, message.Errorf("%s %g is lost in the rounding of this matrix, whose largest useful one is %.4g", setting.Lambda, lambda, s.lambdaMax*s.scale)
	}
	switch {
	case s.lambdaMax == 0: // the cells are all at the mean
	case s.options.Solver == SoftImpute:
		result, err = s.softImpute(ctx, scaled, tolerance)
	default:
		result, err = s.factored(ctx, scaled, tolerance)
	}
	s.lambda = min(scaled, s.lambdaMax)
	return result, err
}

// A stallWatch follows the certificates at one lambda.
type stallWatch struct {
	objective, gap float64 // the best so far
	started        bool
	idle           int
}

// finished records c in result, and reports whether to stop: at the tolerance,
// once a capped rank has given what it can, or when rounding bars all progress.
func (w *stallWatch) finished(result *outcome, c certificate, tolerance float64) bool {
	result.objective, result.gap, result.capped = c.objective, c.gap, c.capped
	if !w.started {
		*w = stallWatch{objective: math.Inf(1), gap: math.Inf(1), started: true}
	}
	gain := w.objective - c.objective
	if w.idle++; gain > 1e-14*c.objective || c.gap < w.gap {
		w.idle = 0
	}
	w.objective, w.gap = min(w.objective, c.objective), min(w.gap, c.gap)
	return c.gap <= tolerance || w.idle >= 10 || c.capped && gain <= tolerance/100*c.objective
}
