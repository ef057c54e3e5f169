package complete

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
)

// model returns the estimate on the caller's scale and in the caller's layout.
func (s *solver) model(ctx context.Context, lambda float64, result outcome) *Model {
	order := vector.Indices(len(s.sigma))
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(s.sigma[k], s.sigma[j]) })
	m := &Model{
		Lambda: lambda, LambdaMax: s.lambdaMax * s.scale, Solver: s.options.Solver,
		Objective: result.objective * s.scale * s.scale, Gap: result.gap, Iterations: result.iterations,
		Tolerance: s.options.Tolerance, Converged: result.gap <= s.options.Tolerance, RankCapped: result.capped,
		Cells: len(s.value), Duplicates: s.duplicates, TrainingRMSE: s.trainingRMSE(),
		Mean: s.mean, SingularValues: make([]float64, len(order)),
		Rows: s.side(s.rowSide, order), Columns: s.side(1-s.rowSide, order),
	}
	if s.centred {
		m.OffsetPenalty = s.options.OffsetPenalty
	}
	for k, from := range order {
		m.SingularValues[k] = s.sigma[from] * s.scale
	}
	rows := &s.axes[s.rowSide]
	for i := range rows.lines() {
		m.Observed = append(m.Observed, slices.Clip(rows.other[rows.start[i]:rows.start[i+1]]))
	}
	m.Notes = m.notes(ctx)
	return m
}

func (s *solver) side(side int, order []int) Side {
	out := Side{slices.Clone(s.ids[side]), slices.Clone(s.offsets[side]), zeros(s.axes[side].lines(), len(order))}
	vector.Scale(out.Offsets, s.scale, out.Offsets)
	for i, factors := range out.Factors {
		for k, from := range order {
			factors[k] = s.vectors[side][from][i]
		}
	}
	return out
}

// notes lists what is unusual about a finished fit.
func (m *Model) notes(ctx context.Context) (notes []string) {
	const averaged = "of a cell; each such cell counts once, with the mean of its values"
	if m.Duplicates == 1 {
		notes = append(notes, "found 1 repeat "+averaged)
	} else if m.Duplicates > 1 {
		notes = append(notes, fmt.Sprintf("found %d repeats %s", m.Duplicates, averaged))
	}
	if m.LambdaMax == 0 {
		notes = append(notes, "the observed cells are all equal, and so is every prediction")
	} else if len(m.SingularValues) == 0 {
		notes = append(notes, message.Note(ctx, "the rank is 0, as it is for any %s from %.4g up", setting.Lambda, m.LambdaMax))
	}
	return notes
}
