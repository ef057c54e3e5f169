package engine

import (
	"math"
	"sync/atomic"
)

// An outlook is a view of the gradient: the estimate moved on by trend times its
// last change, or else, if it is cautious, widened by its slack.
type outlook struct {
	*Solver
	trend       float64
	cautious    bool
	coordinates []int
	values      []float64
}

func (o *outlook) at(c int) (value, slack float64) {
	if o.cautious {
		return o.estimate[c], o.slack[c]
	}
	return o.estimate[c] + o.trend*(o.estimate[c]-o.earlier[c]), 0
}

// pull returns the most that a block can pull, and the pull that it resists at lambda.
func (o *outlook) pull(id int, lambda float64) (pull, threshold float64) {
	o.coordinates, o.values = o.layout.coordinates(id, o.coordinates[:0]), o.values[:0]
	term := o.term(id, len(o.coordinates), lambda)
	for _, c := range o.coordinates {
		value, slack := o.at(c)
		if len(o.coordinates) == 1 {
			return max(term.Pull([]float64{value + slack}), term.Pull([]float64{value - slack})), term.Threshold
		}
		o.values = append(o.values, math.Abs(value)+slack)
	}
	return term.Pull(o.values), term.Threshold
}

// mayPull reports whether a block can pull harder than it resists at lambda.
func (o *outlook) mayPull(id int, lambda float64) bool {
	if o.scalar {
		value, slack := o.at(id)
		if math.Abs(value)+slack <= o.Penalty.Threshold(o.curvature(id), lambda*o.factor(id)) {
			return false
		}
	}
	pull, threshold := o.pull(id, lambda)
	return pull > threshold
}

// find returns the outside blocks whose pull exceeds level times their
// threshold, in a slice that the next call reuses. It gives up if there are more
// than most.
func (o outlook) find(lambda, level float64, most int) (_ []candidate, ok bool) {
	chunk := max(1, 4096*o.blocks()/len(o.estimate))
	if o.foundByChunk == nil {
		o.foundByChunk = make([][]candidate, (o.blocks()+chunk-1)/chunk)
	}
	var count atomic.Int64
	o.X.Team.Chunks(o.blocks(), chunk, func(_, lo, hi int) {
		if o, found := o, &o.foundByChunk[lo/chunk]; count.Load() <= int64(most) {
			*found = o.findIn((*found)[:0], lo, hi, lambda, level)
			count.Add(int64(len(*found)))
		}
	})
	if count.Load() > int64(most) {
		return nil, false
	}
	o.found = o.found[:0]
	for _, part := range o.foundByChunk {
		o.found = append(o.found, part...)
	}
	return o.found, true
}

func (o *outlook) findIn(found []candidate, lo, hi int, lambda, level float64) []candidate {
	// Where all share a threshold, a tight loop passes over most coefficients.
	shared, uniform := o.sharedThreshold(lambda)
	for id := lo; id < hi; id++ {
		if uniform {
			id = o.next(id, hi, level*shared)
		}
		if id == hi || !o.outside(id) {
			continue
		}
		var pull, threshold float64
		if o.scalar {
			value, slack := o.at(id)
			if pull, threshold = math.Abs(value)+slack, shared; !uniform {
				threshold = o.Penalty.Threshold(o.curvature(id), lambda*o.factor(id))
			}
		}
		if !o.scalar || o.Lower != nil && pull > level*threshold {
			pull, threshold = o.pull(id, lambda)
		}
		if pull > level*threshold {
			found = append(found, candidate{id, pull / threshold})
		}
	}
	return found
}

// sharedThreshold returns the threshold of every block, if they are single
// coefficients and all have the same.
func (l *layout) sharedThreshold(lambda float64) (threshold float64, ok bool) {
	q := math.Inf(1)
	if l.jumps {
		q = 1
	}
	return l.Penalty.Threshold(q, lambda), l.scalar && l.Factors == nil && (!l.jumps || l.X.UnitNorms())
}

// next returns the first coordinate from c on whose gradient may exceed limit, or end.
func (o *outlook) next(c, end int, limit float64) int {
	estimate := o.estimate[c:end]
	if o.cautious {
		for k, slack := range o.slack[c:end][:len(estimate)] {
			if room := limit - slack; estimate[k]*estimate[k] > room*room*(1-1e-9) || room <= 1e-150 {
				return c + k
			}
		}
		return end
	}
	now, before, square := 1+o.trend, o.trend, limit*limit
	for k, earlier := range o.earlier[c:end][:len(estimate)] {
		if value := now*estimate[k] - before*earlier; value*value >= square {
			return c + k
		}
	}
	return end
}
