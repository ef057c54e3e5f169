package path

import (
	"context"
	"math"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/solve"
)

// How far the automatic grid falls, by default.
const (
	tallRatio = 1e-3
	wideRatio = 1e-2 // with fewer rows than columns, the fit saturates sooner
)

// grid returns the path's lambdas, on the mean loss.
func grid(ctx context.Context, q *Problem, solver solve.Solver) []float64 {
	g := q.plan.Grid
	lambdas, top := make([]float64, g.Length()), solver.LambdaMax()
	if g.Lambdas != nil {
		for k, lambda := range g.Lambdas {
			lambdas[k] = lambda / g.Unit(q.data.Count.Weight)
		}
		return lambdas
	}
	if own, ok := solver.(solve.Gridder); ok && g.Count == 0 && top != 0 {
		return own.Grid(ctx)
	}
	return Falling(top, MinRatio(q.plan, q.data.Count), len(lambdas))
}

// Falling returns count lambdas, evenly on a log scale from top to ratio times that. A top of 0 stands alone.
func Falling(top, ratio float64, count int) []float64 {
	if top == 0 {
		return []float64{0}
	}
	lambdas := make([]float64, count)
	for k := range lambdas {
		lambdas[k] = top * math.Pow(ratio, float64(k)/float64(max(1, count-1)))
	}
	return lambdas
}

// LambdaMax returns the top of the problem's automatic grid, on the mean loss.
func LambdaMax(ctx context.Context, q *Problem) (float64, error) {
	r := &run{problem: q, plan: q.plan}
	if err := r.start(ctx); err != nil {
		return 0, err
	}
	return r.solver.LambdaMax(), nil
}

// MinRatio returns the end of the automatic grid over its top.
func MinRatio(p *plan.Plan, count family.Count) float64 {
	ratio := tallRatio
	switch f := p.Penalty.Function(); {
	case p.Grid.MinRatio > 0:
		ratio = p.Grid.MinRatio
	case !p.Penalty.Selects(): // its coefficients fall more slowly as lambda rises
		ratio = math.Pow(ratio, min(3, math.Log2(f.Value(2, 1)/f.Value(1, 1))))
	case count.Observations() < float64(p.Features):
		ratio = wideRatio
	}
	return ratio
}
