// Package riskset sums the risks w exp(eta) of rows over the runs of times at
// which they are at risk.
//
// The quick way subtracts the rows that have yet to enter from those that have yet to
// leave, and loses every digit if the former have much larger risks. So its sums are
// checked, and where they fail a slower way that subtracts nothing takes over.
package riskset

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Run says that a row counts in the sums from First to Last. Origin is the first sum
// of its stratum: runs with different origins have no sum in common.
type Run struct{ Row, Origin, First, Last int32 }

// Risks is the matrix whose entry for a set and one of its rows is w exp(eta - top),
// where top is the set's own.
type Risks struct {
	// Tops is by set.
	Tops []float64

	runs        []Run
	rowWeights  []float64
	twins       []int32
	quick, safe *layout // the latter is made on first use

	*layout           // the one in use
	risks   []float64 // by piece
	// If the tops differ, each slot has its own too. A running sum is then multiplied by
	// rescales as it reaches a slot, and by carries as it is added to that slot's set.
	rescales, carries []float64
}

// New returns that many sets. The last of them are the twins, in order, of the
// listed ones: each has the same top as its twin.
func New(runs []Run, weights []float64, sets int, twins []int32) *Risks {
	return &Risks{Tops: make([]float64, sets), runs: runs, rowWeights: weights, twins: twins, quick: byDifference(runs, weights, sets)}
}

// Scratch is the working memory for one call at a time. The zero value is ready.
type Scratch struct{ slots []float64 }

func (s *Scratch) fit(l *layout) []float64 {
	s.slots = vector.Sized(s.slots, l.slots)
	return s.slots
}

// Range returns the extremes of values, by row, over the rows that are in some set.
func (r *Risks) Range(values []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, run := range r.runs {
		lo, hi = min(lo, values[run.Row]), max(hi, values[run.Row])
	}
	return lo, hi
}

const (
	// narrow is the range of eta within which one top serves all sets, at no cost in digits.
	narrow = 20
	// deepestFall is how far subtraction may bring a running sum below its peak.
	deepestFall = 1e3
)

// Weigh sets the matrix for a linear predictor, and totals to each set's sum of risks.
func (r *Risks) Weigh(eta, totals []float64, scratch *Scratch) {
	r.rescales, r.carries = r.rescales[:0], r.carries[:0]
	if r.gather(r.quick, eta); len(r.runs) == 0 {
		clear(totals)
		return
	}
	lo, hi := kernel.Range(r.risks)
	if hi-lo <= narrow {
		clear(r.Tops)
		kernel.Affine(r.Tops, r.Tops, -hi, 1)
		kernel.Affine(r.risks, r.risks, hi, 1)
		if r.exponentiate(totals, scratch); len(r.rows) == len(r.runs) || !r.cancelled(totals) {
			return
		}
	}
	if r.safe == nil {
		r.safe = byHalves(r.runs, r.rowWeights, len(r.Tops))
	}
	if r.gather(r.safe, eta); hi-lo <= narrow {
		kernel.Affine(r.risks, r.risks, hi, 1)
	} else {
		r.subtractOwnTops(scratch.fit(r.layout))
	}
	r.exponentiate(totals, scratch)
}

// gather takes up a layout, with each piece's eta in place of its risk.
func (r *Risks) gather(l *layout, eta []float64) {
	risks := vector.Sized(r.risks, len(l.rows))
	for k, i := range l.rows {
		risks[k] = eta[i]
	}
	r.layout, r.risks = l, risks
}

func (r *Risks) exponentiate(totals []float64, scratch *Scratch) {
	kernel.Exp(r.risks, r.risks)
	kernel.Mul(r.risks, r.risks, r.weights)
	r.Sum(nil, totals, scratch)
}

// cancelled reports whether some total is too far below an earlier one of its chain to trust.
func (r *Risks) cancelled(totals []float64) bool {
	for _, c := range r.chains {
		var peak float64
		for k, set := c.lo, c.first; k < c.hi; k, set = k+1, set+c.step {
			if total := totals[set]; total > peak {
				peak = total
			} else if total*deepestFall < peak {
				return true
			}
		}
	}
	return false
}

// subtractOwnTops takes for each slot and set the largest eta that counts in it.
func (r *Risks) subtractOwnTops(tops []float64) {
	r.rescales, r.carries = vector.Sized(r.rescales, r.slots), vector.Sized(r.carries, r.slots)
	for _, all := range [][]float64{tops, r.Tops} {
		for k := range all {
			all[k] = math.Inf(-1)
		}
	}
	for k, slot := range r.joins {
		tops[slot] = max(tops[slot], r.risks[k])
	}
	for _, c := range r.chains {
		before := tops[c.lo]
		for k, set := c.lo, c.first; k < c.hi; k, set = k+1, set+c.step {
			tops[k] = max(tops[k], before)
			r.rescales[k], before, r.Tops[set] = before-tops[k], tops[k], max(r.Tops[set], tops[k])
		}
	}
	for k, set := range r.twins {
		twin := len(r.Tops) - len(r.twins) + k
		r.Tops[set] = max(r.Tops[set], r.Tops[twin])
		r.Tops[twin] = r.Tops[set]
	}
	for _, c := range r.chains {
		for k, set := c.lo, c.first; k < c.hi; k, set = k+1, set+c.step {
			r.carries[k] = tops[k] - r.Tops[set]
		}
	}
	for k, slot := range r.joins {
		r.risks[k] -= tops[slot]
	}
	kernel.Exp(r.rescales, r.rescales)
	kernel.Exp(r.carries, r.carries)
}

// Snapshot returns a copy for Sum and Spread, which a later Weigh leaves as it is.
func (r *Risks) Snapshot() *Risks {
	return &Risks{layout: r.layout, risks: slices.Clone(r.risks), rescales: slices.Clone(r.rescales), carries: slices.Clone(r.carries)}
}

// Sum sets bySet to the matrix times byRow, or times ones if that is nil.
func (r *Risks) Sum(byRow, bySet []float64, work *Scratch) {
	scratch := work.fit(r.layout)
	clear(scratch)
	clear(bySet)
	rows, risks := r.rows[:len(r.joins)], r.risks[:len(r.joins)]
	if byRow == nil {
		for k, slot := range r.joins {
			scratch[slot] += risks[k]
		}
	} else {
		for k, slot := range r.joins {
			scratch[slot] += risks[k] * byRow[rows[k]]
		}
	}
	for _, c := range r.chains {
		total, set := 0.0, c.first
		if len(r.rescales) == 0 {
			for _, joining := range scratch[c.lo:c.hi] {
				total += joining
				bySet[set] += total
				set += c.step
			}
			continue
		}
		for k := c.lo; k < c.hi; k, set = k+1, set+c.step {
			total = total*r.rescales[k] + scratch[k]
			bySet[set] += total * r.carries[k]
		}
	}
}

// Spread adds to byRow the transpose of the matrix times bySet.
func (r *Risks) Spread(bySet, byRow []float64, work *Scratch) {
	scratch := work.fit(r.layout)
	for _, c := range r.chains {
		total, slots := 0.0, scratch[c.lo:c.hi]
		set := c.first + (len(slots)-1)*c.step
		if len(r.rescales) == 0 {
			for k := len(slots) - 1; k >= 0; k, set = k-1, set-c.step {
				total += bySet[set]
				slots[k] = total
			}
			continue
		}
		for k := c.hi - 1; k >= c.lo; k, set = k-1, set-c.step {
			scratch[k] = total + bySet[set]*r.carries[k]
			total = scratch[k] * r.rescales[k]
		}
	}
	rows, risks := r.rows[:len(r.joins)], r.risks[:len(r.joins)]
	for k, slot := range r.joins {
		byRow[rows[k]] += risks[k] * scratch[slot]
	}
}
