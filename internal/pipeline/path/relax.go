package path

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A refit is the unpenalized fit on the columns that a solution uses.
type refit struct {
	columns []int
	solver  *engine.Solver
	result  engine.Result
	// separated is set if the refit is known to have no minimum to converge to.
	separated bool
}

// update refits, unless the columns are those of last time.
func (r *refit) update(ctx context.Context, q *Problem, columns []int) (err error) {
	if r.solver != nil && slices.Equal(columns, r.columns) {
		return nil
	}
	free := q.data.Problem
	free.Loss = q.data.NewLoss()
	free.Penalty, free.Lower, free.Upper = penalty.ElasticNet{Alpha: 1}, q.standard.Lower, q.standard.Upper
	free.Factors = slices.Repeat([]float64{math.Inf(1)}, q.plan.Features)
	for _, j := range columns {
		free.Factors[j] = 0
	}
	limits := q.plan.Solving
	settings := engine.Settings{Tolerance: limits.Tolerance, MaxIterations: limits.MaxIterations, Deadline: limits.Deadline}
	if r.solver, err = engine.New(ctx, &free, settings); err != nil {
		return err
	}
	r.columns, r.separated = columns, false
	r.result, err = r.solver.Solve(ctx, 1)
	return err
}

// blend moves a penalized result the given share of the way to the refit.
func (r *refit) blend(penalized engine.Result, share float64) engine.Result {
	if share == 0 {
		return penalized
	}
	blended, outputs := penalized, len(penalized.Intercepts)
	blended.Intercepts, blended.Values = slices.Clone(penalized.Intercepts), slices.Clone(penalized.Values)
	for output, free := range r.result.Intercepts {
		blended.Intercepts[output] += share * (free - blended.Intercepts[output])
	}
	for at := range blended.Values {
		var free float64
		if i, used := slices.BinarySearch(r.result.Columns, penalized.Columns[at/outputs]); used {
			free = r.result.Values[i*outputs+at%outputs]
		}
		blended.Values[at] = (1-share)*blended.Values[at] + share*free
	}
	r.solver.Load(blended.Point)
	blended.Loss = r.solver.Loss()
	if r.result.Converged || !r.separated {
		blended.Gap, blended.Converged = max(penalized.Gap, r.result.Gap), penalized.Converged && r.result.Converged
	}
	return blended
}
