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
	if top == 0 {
		return []float64{0}
	}
	if own, ok := solver.(solve.Gridder); ok && g.Count == 0 {
		return own.Grid(ctx)
	}
	ratio := MinRatio(q.plan, q.data.Count)
	for k := range lambdas {
		lambdas[k] = top * math.Pow(ratio, float64(k)/float64(max(1, len(lambdas)-1)))
	}
	return lambdas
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
