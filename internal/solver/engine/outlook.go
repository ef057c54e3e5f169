package engine

import (
	"math"
	"sync/atomic"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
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

// find returns the outside blocks whose pull exceeds level times their
// threshold, in a slice that the next call reuses. It gives up if there are more
// than most.
func (o outlook) find(lambda, level float64, most int) (_ []candidate, ok bool) {
	chunk := max(1, vectorChunk*o.blocks()/len(o.estimate))
	if o.findings == nil {
		o.findings = make([]finding, (o.blocks()+chunk-1)/chunk)
	}
	var count atomic.Int64
	o.X.Team.Chunks(o.blocks(), chunk, func(_, lo, hi int) {
		if o, f := o, &o.findings[lo/chunk]; count.Load() <= int64(most) {
			f.suspects = o.suspects(f.suspects[:0], lo, hi, lambda, level)
			f.found = o.confirm(f.found[:0], f.suspects, lambda, level)
			count.Add(int64(len(f.found)))
		}
	})
	if count.Load() > int64(most) {
		return nil, false
	}
	first := &o.findings[0]
	for _, f := range o.findings[1:] {
		first.found = append(first.found, f.found...)
	}
	return first.found, true
}

// vectorChunk is how many coordinates go to one task in a pass over a reading.
const vectorChunk = 8192

// A finding is the scratch space of one task of find.
type finding struct {
	suspects []int
	found    []candidate
}

// suspects appends the blocks from lo to hi that cannot be cleared at a glance.
func (o *outlook) suspects(list []int, lo, hi int, lambda, level float64) []int {
	threshold, uniform := o.sharedThreshold(lambda)
	limit := level * threshold * (1 - 1e-12) // the kernel rounds in its own way
	switch {
	case uniform && o.cautious:
		return kernel.Beyond(list, lo, o.estimate[lo:hi], o.slack[lo:hi], 1, 0, 1, limit)
	case uniform:
		return kernel.Beyond(list, lo, o.estimate[lo:hi], o.earlier[lo:hi], 1+o.trend, -o.trend, 0, limit)
	}
	for id := lo; id < hi; id++ {
		list = append(list, id)
	}
	return list
}

// confirm appends the suspects that are outside, and pull more than level times their threshold.
func (o *outlook) confirm(found []candidate, suspects []int, lambda, level float64) []candidate {
	shared, uniform := o.sharedThreshold(lambda)
	for _, id := range suspects {
		if !o.outside(id) {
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
