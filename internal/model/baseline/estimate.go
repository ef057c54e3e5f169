package baseline

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
)

const (
	// budget is how many values a path may hold in full, at about 20 bytes each in a file.
	// Beyond it, a solution that is not a favourite is thinned, and is dropped if
	// it then still has more than twice its share.
	budget = 100_000
	// logTolerance is the error of log H in a thinned curve.
	logTolerance = 1e-3
	// Accuracy bounds what that does to a probability, whose slope in log H is at most 1/e.
	Accuracy = 0.0004
)

// Estimate returns the baselines of a path's solutions on their training data. Those
// of the favourites, which are at least one position among them, are always kept in full.
func Estimate(team *parallel.Team, f family.Proportional, x *matrix.Matrix, r *family.Response, solutions []linear.Solution, favourites []int) *Hazards {
	timeline, logHazards := f.Baseline(r)
	saved, shares := record{Timeline: timeline, UsesStart: r.Start != nil, Guide: favourites[0], Curves: make([]curve, len(solutions))}, r.Shares()
	if r.Offset != nil {
		saved.MeanOffset = matrix.Mean(r.Offset, shares)
	}
	estimate := func(k int, eta []float64) curve {
		mean := matrix.Mean(eta, shares)
		kernel.Affine(eta, eta, mean+saved.MeanOffset, 1)
		return curve{Lambda: solutions[k].Lambda, Mean: mean, Logs: logHazards(eta)}
	}
	guide, share := estimate(saved.Guide, solutions[saved.Guide].Link(team, x)), budget/len(solutions)
	linear.EachLink(team, x, nil, solutions, func(k int, eta []float64) {
		c := estimate(k, eta)
		if len(c.Logs) > share && !slices.Contains(favourites, k) {
			c.thin(guide.Logs, timeline.Bounds, 2*share)
		}
		saved.Curves[k] = c
	})
	saved.Curves[saved.Guide] = guide
	return &Hazards{saved}
}

// thin keeps the values from which the others follow to within logTolerance, or none if that is more than limit.
func (c *curve) thin(guide []float64, bounds []int, limit int) {
	all := c.Logs
	c.Logs = nil
	for s, end := range bounds[1:] {
		for at := bounds[s]; at < end; at = reach(guide[:end], all, at) {
			if len(c.At) == limit {
				c.At, c.Logs = nil, nil
				return
			}
			c.At, c.Logs = append(c.At, at), append(c.Logs, all[at])
		}
	}
}

// reach returns the end of a chord from the point at from that passes within
// logTolerance of those between: the last before the first chord that fails to.
func reach(x, y []float64, from int) int {
	least, most := math.Inf(-1), math.Inf(1) // slopes
	for to := from + 1; to+1 < len(x); to++ {
		run, rise := x[to]-x[from], y[to]-y[from]
		if least*run < rise-logTolerance {
			least = (rise - logTolerance) / run
		}
		if most*run > rise+logTolerance {
			most = (rise + logTolerance) / run
		}
		if next, gain := x[to+1]-x[from], y[to+1]-y[from]; !(run > 0 && least*next <= gain && gain <= most*next) {
			return to
		}
	}
	return max(from+1, len(x)-1)
}
