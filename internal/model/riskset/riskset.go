// Package riskset sums the risks w exp(eta) of rows over the runs of times at
// which they are at risk.
//
// The usual way subtracts the rows that have yet to enter from those that have yet to
// leave, and loses every digit if the former have much larger risks. Here nothing is
// subtracted. A run is cut at its roundest position, its pivot, into two pieces. The
// pieces on one side of a pivot are nested, so one running sum towards the pivot, a
// chain, serves them all. n rows and m times cost at most 2n + m log m additions,
// and n + m if all runs begin together.
package riskset

import (
	"math"
	"math/bits"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A Run says that a row counts in the sums from First to Last.
type Run struct {
	Row, First, Last int32
	// Early marks a First that many runs share, so that it is the best pivot.
	Early bool
}

// Sets is the matrix of which rows count in which sums.
type Sets struct {
	// By piece: its row, that row's weight, and the slot at which it joins a chain.
	rows    []int32
	weights []float64
	joins   []int32

	chains      []chain
	slots, sums int
	twins       []int32
}

// A chain has the slots from lo up to hi, which count in the sums first, first + step and so on.
type chain struct{ lo, hi, first, step int }

// New returns that many sets. The last of them are the twins, in order, of the
// listed ones: each is given on the same scale as its twin.
func New(runs []Run, weights []float64, sums int, twins []int32) *Sets {
	// The chain before position p is number 2p, and the one from p on is 2p + 1.
	type piece struct{ row, chain, length int32 }
	pieces, lengths := make([]piece, 0, len(runs)), make([]int32, 2*sums)
	for _, run := range runs {
		pivot := run.First
		if !run.Early && run.Last > run.First {
			pivot = run.Last &^ (1<<(bits.Len32(uint32(run.First^run.Last))-1) - 1)
			pieces = append(pieces, piece{run.Row, 2 * pivot, pivot - run.First})
		}
		pieces = append(pieces, piece{run.Row, 2*pivot + 1, run.Last + 1 - pivot})
	}
	for _, p := range pieces {
		lengths[p.chain] = max(lengths[p.chain], p.length)
	}
	s, ends := &Sets{sums: sums, twins: twins}, make([]int32, len(lengths))
	for k, length := range lengths {
		if length == 0 {
			continue
		}
		c := chain{s.slots, s.slots + int(length), k/2 - int(length), 1}
		if k%2 == 1 {
			c.first, c.step = k/2+int(length)-1, -1
		}
		s.chains, s.slots, ends[k] = append(s.chains, c), c.hi, int32(c.hi)
	}
	s.rows, s.weights, s.joins = make([]int32, len(pieces)), make([]float64, len(pieces)), make([]int32, len(pieces))
	for k, p := range pieces {
		s.rows[k], s.weights[k], s.joins[k] = p.row, weights[p.row], ends[p.chain]-p.length
	}
	return s
}

// Scratch returns the working memory for one product at a time.
func (s *Sets) Scratch() []float64 { return make([]float64, s.slots) }

// Range returns the extremes of values, by row, over the rows that are in some set.
func (s *Sets) Range(values []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, i := range s.rows {
		lo, hi = min(lo, values[i]), max(hi, values[i])
	}
	return lo, hi
}

// Risks is the matrix whose entry for a set and one of its rows is w exp(eta - top),
// where top is the set's own.
type Risks struct {
	*Sets
	// Tops is by set.
	Tops  []float64
	risks []float64 // by piece
	// If the tops differ, each slot has its own too. A running sum is then multiplied by
	// rescales as it reaches a slot, and by carries as it is added to that slot's set.
	rescales, carries []float64
}

// narrow is the range of eta within which one top serves all sets, at no cost in digits.
const narrow = 20

// Weigh sets the risks for a linear predictor.
func (r *Risks) Weigh(eta, scratch []float64) {
	r.risks, r.Tops = vector.Sized(r.risks, len(r.rows)), vector.Zeroed(r.Tops, r.sums)
	for k, i := range r.rows {
		r.risks[k] = eta[i]
	}
	r.rescales, r.carries = r.rescales[:0], r.carries[:0]
	if len(r.risks) == 0 {
		return
	}
	if lo, hi := kernel.Range(r.risks); hi-lo > narrow {
		r.subtractOwnTops(scratch)
	} else {
		kernel.Affine(r.risks, r.risks, hi, 1)
		kernel.Affine(r.Tops, r.Tops, -hi, 1)
	}
	kernel.Exp(r.risks, r.risks)
	kernel.Mul(r.risks, r.risks, r.weights)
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
		twin := r.sums - len(r.twins) + k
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

// Snapshot returns a copy, without the Tops, that a later Weigh leaves as it is.
func (r *Risks) Snapshot() *Risks {
	return &Risks{Sets: r.Sets, risks: slices.Clone(r.risks), rescales: slices.Clone(r.rescales), carries: slices.Clone(r.carries)}
}

// Sum sets bySet to the matrix times byRow, or times ones if that is nil.
func (r *Risks) Sum(byRow, bySet, scratch []float64) {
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
func (r *Risks) Spread(bySet, byRow, scratch []float64) {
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
