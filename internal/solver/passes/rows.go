// Package passes solves a convex problem whose rows are not at hand, from sums over them.
// docs/engine.md explains it.
//
// A pass costs far more than the driver's own work, so each serves a wave of lambdas on one
// working set. Each lambda has a lane, which takes proximal quasi-Newton steps.
package passes

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/solver/engine"
	"github.com/riata-solver/riata/internal/solver/sums"
)

// Rows stand in for the loss of a problem whose rows answer through an exchange.
type Rows struct {
	// Loss is on a sample of them, and says only what kind it is and where to start.
	family.Loss
	Exchange *Exchange
	Which    sums.Rows

	// What Measure has found: the number of rows, and by column how many have an entry.
	count   float64
	entries []float64
}

// Takes reports whether a problem is one for this package.
func Takes(p *engine.Problem) bool {
	_, ok := p.Loss.(*Rows)
	return ok
}

// Measure returns the outline of the columns, for so many rows of positive weight.
func (r *Rows) Measure(ctx context.Context, rows float64, center, scale bool) (*matrix.View, error) {
	p := r.Which.Features
	mean, deviation := make([]float64, p), make([]float64, p)
	r.count, r.entries = rows, make([]float64, p)
	q, again := &sums.Query{Kind: sums.Measure, Rows: r.Which}, &sums.Query{Kind: sums.Measure, Rows: r.Which}
	err := r.Exchange.ask(ctx, q, func(answer []float64) float64 {
		for j, m := range q.Moments(answer) {
			r.entries[j], mean[j], deviation[j] = m.Count, m.Sum, m.Squares
			if center {
				deviation[j] -= m.Sum * m.Sum
			}
			if deviation[j] < cancelledShare*m.Squares {
				again.Columns, again.Shifts = append(again.Columns, int32(j)), append(again.Shifts, m.Sum)
			}
		}
		return 1
	})
	if err == nil && again.Columns != nil {
		err = r.Exchange.ask(ctx, again, func(answer []float64) float64 {
			for k, m := range again.Moments(answer) {
				j := again.Columns[k]
				mean[j], deviation[j] = r.about(again.Shifts[k], m)
			}
			return 1
		})
	}
	for j, variance := range deviation {
		const least = 1e-130 // its square is safely above underflow
		if deviation[j] = math.Sqrt(variance); err == nil && deviation[j] < least && (deviation[j] > 0 || mean[j] != 0 && math.Abs(mean[j]) < least) {
			err = linear.BlameX(&matrix.ValueError{Row: -1, Column: j, Reason: fmt.Sprintf("the values vary by less than %g; rescale the column", least)})
		}
	}
	if !center {
		clear(mean)
	}
	return matrix.NewOutline(mean, deviation, scale), err
}

// about returns the mean and variance of a column from its moments about a shift.
func (r *Rows) about(shift float64, m tile.Moments) (mean, variance float64) {
	if !r.isComplete(m.Count) {
		zeros := max(0, 1-m.Weight)
		m.Sum, m.Squares = m.Sum-zeros*shift, m.Squares+zeros*shift*shift
	}
	const rounding = 1e-9 // a constant column is off the shift by the same in every row
	if variance = m.Squares - m.Sum*m.Sum; variance <= rounding*m.Squares {
		variance = 0
	}
	return shift + m.Sum, variance
}

// isComplete reports whether a column with so many entries has one in every row.
func (r *Rows) isComplete(entries float64) bool { return entries == r.count }

// shift returns what to take from a column as it is read. One that is complete is centred, and so loses no digits to a distant mean.
func (r *Rows) shift(x *matrix.View, j int) float64 {
	if r.isComplete(r.entries[j]) {
		return x.Mean[j]
	}
	return 0
}

// Each asks a Score or a Link about solutions, a few at a time. It calls use with each
// query, its answer, and the number of solutions before it.
func (e *Exchange) Each(ctx context.Context, about sums.Query, solutions []linear.Solution, use func(q *sums.Query, answer []float64, first int)) error {
	var columns []int
	for _, s := range solutions {
		columns = append(columns, s.Index...)
	}
	slices.Sort(columns)
	columns = slices.Compact(columns)
	for _, j := range columns {
		about.Columns = append(about.Columns, int32(j))
	}
	outputs := about.Outputs
	batch := max(1, min(mostScored, mostSums/8/(len(columns)+1+about.Sample.Size))/outputs)
	for first := 0; first < len(solutions); first += batch {
		q := about
		for _, s := range solutions[first:min(len(solutions), first+batch)] {
			vectors := matrix.Vectors(outputs, len(columns)+1)
			for output, v := range vectors {
				v[0] = s.Intercept[output]
				for i, j := range s.Index {
					at, _ := slices.BinarySearch(columns, j)
					v[1+at] = s.Value[i*outputs+output]
				}
			}
			q.Vectors = append(q.Vectors, vectors...)
		}
		if err := e.ask(ctx, &q, func(answer []float64) float64 { use(&q, answer, first); return 0 }); err != nil {
			return err
		}
	}
	return nil
}
