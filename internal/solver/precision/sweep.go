package precision

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// batch is the number of rows of W that are copied to their columns at once. One
// column alone would touch a cache line for every entry.
const batch = 16

// A sweeper updates the rows of W in turn.
type sweeper struct {
	*solver
	lasso
	// The rows from pending to current are newer than their columns, outside their own batch.
	pending, current int

	row, excess []float64
	member      []bool // of the working set
	found       []int
	picked      [][]float64
}

func (s *solver) newSweeper() *sweeper {
	size := len(s.S)
	return &sweeper{solver: s, row: make([]float64, size), excess: make([]float64, size), member: make([]bool, size)}
}

// sweep returns the sum of the violations that it met, each times its entry of T.
// That is about the gap before the sweep.
func (s *sweeper) sweep(ctx context.Context) (violation float64) {
	w := s.w
	for lo := 0; lo < len(w.rows) && ctx.Err() == nil; lo += batch {
		hi := min(len(w.rows), lo+batch)
		for s.pending, s.current = lo, lo; s.current < hi; s.current++ {
			violation += s.update()
		}
		kernel.Transpose(w.rows[:lo], lo, w.cells[lo*w.stride:], w.stride, hi-lo)
		kernel.Transpose(w.rows[hi:], lo, w.cells[lo*w.stride+hi:], w.stride, hi-lo)
	}
	return violation
}

// update raises log det W over the current row w. With no bounds the best w would be 0,
// and so the relaxed one is (1 - factor) w. The nearest row within the bounds, in the
// norm of the inverse of W, is that plus factor W beta, for the beta of a lasso.
func (s *sweeper) update() (violation float64) {
	const atBound, fewAdmitted = -1e-13, 32
	own := &s.regressions[s.current]
	s.reset()
	s.member[s.current] = true
	kernel.Prefetch(s.S[s.current])
	for a, k := range own.index {
		s.enlist(int(k), own.beta[a])
	}
	// Entries at their bounds are those that the other variables have chosen.
	s.admit(s.w.rows[s.current], atBound, len(s.S))
	tolerance := 1e-15
	for round, more := 0, true; more; round++ {
		s.gather(s.w.rows, s.pending, s.current)
		worst, weighted := s.violation()
		if round == 0 {
			violation = weighted / own.variance
		}
		// An error that is small beside the variance keeps W positive definite.
		tolerance = max(tolerance, min(0.03*worst, 0.01*own.variance))
		if worst > tolerance {
			if own.stiff = own.stiff || !s.approach(tolerance); own.stiff {
				s.finish(tolerance)
			}
		}
		s.predict(own)
		more = s.admit(s.row, tolerance, fewAdmitted+2*len(own.index))
	}
	s.member[s.current] = false
	for _, k := range s.index {
		s.member[k] = false
	}
	s.store(own)
	return violation
}

// enlist adds variable k to the working set.
func (s *sweeper) enlist(k int, beta float64) {
	s.member[k] = true
	j, factor := s.current, s.relax.factor
	s.add(int32(k), beta, (s.S[j][k]-(1-factor)*s.w.rows[j][k])/factor, s.Bound[j][k]/factor)
}

// admit adds to the working set the entries of a row that pass their bounds by over
// margin: the worst, if there are more than most. It reports whether there were any.
func (s *sweeper) admit(row []float64, margin float64, most int) bool {
	s.found = s.beyond(s.found, s.current, row, s.excess, margin)
	s.found = slices.DeleteFunc(s.found, func(k int) bool { return s.member[k] })
	if len(s.found) > most {
		for _, k := range s.found {
			s.excess[k] = math.Abs(s.excess[k]) - s.Bound[s.current][k]
		}
		s.found = largest(s.found, s.excess, most)
	}
	for _, k := range s.found {
		s.enlist(k, 0)
	}
	return len(s.found) > 0
}

// largest drops the positions whose values are below the mean, until at most so many are left.
func largest(positions []int, values []float64, most int) []int {
	for len(positions) > most {
		var mean float64
		for _, k := range positions {
			mean += values[k]
		}
		mean /= float64(len(positions))
		kept := 0
		for _, k := range positions {
			if values[k] > mean {
				positions[kept] = k
				kept++
			}
		}
		if kept == 0 || kept == len(positions) { // they are equal but for rounding
			kept = most
		}
		positions = positions[:kept]
	}
	return positions
}

// predict keeps the lasso's coefficients, and sets row to the one that they give.
func (s *sweeper) predict(own *regression) {
	own.index, own.beta, s.picked = own.index[:0], own.beta[:0], s.picked[:0]
	for a, k := range s.index {
		if s.beta[a] != 0 {
			own.index, own.beta, s.picked = append(own.index, k), append(own.beta, s.beta[a]), append(s.picked, s.w.rows[k])
		}
	}
	clear(s.row)
	kernel.Combine(s.picked, 0, own.beta, s.row)
	for i := s.pending; i < s.current; i++ {
		s.row[i] = kernel.SparseDot(own.index, own.beta, s.w.rows[i])
	}
	kernel.Blend(s.row, s.row, s.w.rows[s.current], s.relax.factor, 1-s.relax.factor, 0)
}

// store replaces the current row of W.
//
// While W is outside its bounds, the new row may explain more than the whole variance.
// The diagonal then grows, to keep W positive definite, and later sweeps bring it
// back. If the bounds hold no such W, the unexplained variance goes to 0.
func (s *sweeper) store(own *regression) {
	j, w := s.current, s.w.rows
	copy(w[j], s.row)
	explained := kernel.SparseDot(own.index, own.beta, s.row)
	least := own.variance * s.retained
	if own.variance, w[j][j] = max(1-explained, least), 1; 1-explained < least && s.relax.factor == 1 {
		w[j][j] = explained + least
	}
	for i := s.pending; i < min(len(w), s.pending+batch); i++ {
		w[i][j] = w[j][i]
	}
}
