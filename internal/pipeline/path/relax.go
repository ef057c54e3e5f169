package path

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/pipeline/solve"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A refit is the unpenalized fit on the columns that a solution uses.
type refit struct {
	columns []int
	solver  solve.Refitter
	result  engine.Result
	// separated is set if the refit is known to have no minimum to converge to.
	separated bool
}

// update refits, unless the columns are those of last time.
func (r *refit) update(ctx context.Context, q *Problem, penalized engine.Result) (err error) {
	if r.solver != nil && slices.Equal(penalized.Columns, r.columns) {
		return nil
	}
	if r.solver == nil {
		free, limits := q.data.Problem, q.plan.Solving
		free.Loss, free.Lower, free.Upper = q.data.NewLoss(), q.standard.Lower, q.standard.Upper
		r.solver, err = solve.NewRefitter(ctx, free, engine.Settings{Tolerance: limits.Tolerance, MaxIterations: limits.MaxIterations, Deadline: limits.Deadline})
		if err != nil {
			return err
		}
	}
	r.columns, r.separated = penalized.Columns, false
	r.result, err = r.solver.Fit(ctx, penalized)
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
	blended.Loss = r.solver.LossAt(blended.Point)
	if r.result.Converged || !r.separated {
		blended.Gap, blended.Converged = max(penalized.Gap, r.result.Gap), penalized.Converged && r.result.Converged
	}
	return blended
}
