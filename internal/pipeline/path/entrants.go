package path

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// Entrants lowers lambda by entryRatio at a time. A step that admits too many is
// halved, on the log scale, until it is shorter than finestEntryRatio.
const entryRatio, finestEntryRatio = 0.85, 0.985

// Entrants returns the first count units to enter the path, or all that do before the
// end of the grid, and whether every solution on the way converged. unitOf gives each
// column's unit, or -1 for a column that does not count. Of units that enter together,
// those with the largest coefficients come first.
func Entrants(ctx context.Context, q *Problem, unitOf []int, count int) (units []int, converged bool, err error) {
	r, end, err := startDescent(ctx, q)
	if err != nil {
		return nil, false, err
	}
	var last engine.Point
	converged = true
	for at, ratio := r.solver.LambdaMax(), entryRatio; at > end && len(units) < count; {
		lambda := max(at*ratio, end)
		result, err := r.solver.Solve(ctx, lambda)
		if err != nil {
			return nil, false, err
		}
		converged = converged && result.Converged
		fresh, room := newcomers(q.unwhiten(result.Point), unitOf, units), count-len(units)
		if len(fresh) > room && ratio < finestEntryRatio {
			ratio = math.Sqrt(ratio)
			r.solver.Load(last)
			continue
		}
		at, last, units = lambda, result.Point, append(units, fresh[:min(len(fresh), room)]...)
	}
	return units, converged, nil
}

// startDescent starts a run whose caller picks the lambdas, and returns the least that it may pick.
func startDescent(ctx context.Context, q *Problem) (r *run, end float64, err error) {
	r = &run{problem: q, plan: q.plan, isFold: true}
	if err := r.start(ctx); err != nil {
		return nil, 0, err
	}
	const leastRatio = 1e-9 // stands for a lambda of 0, which no number of steps would reach
	return r, max(slices.Min(grid(ctx, q, r.solver)), leastRatio*r.solver.LambdaMax()), nil
}

// newcomers lists the units of a point that are not known, by falling size.
func newcomers(point engine.Point, unitOf, known []int) (units []int) {
	outputs, sizes := len(point.Intercepts), map[int]float64{}
	for i, j := range point.Columns {
		unit := unitOf[j]
		if unit < 0 || slices.Contains(known, unit) {
			continue
		}
		if _, seen := sizes[unit]; !seen {
			units = append(units, unit)
		}
		sizes[unit] = math.Hypot(sizes[unit], penalty.Norm(point.Values[i*outputs:][:outputs]))
	}
	slices.SortStableFunc(units, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return units
}
