package precision

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// A square is a matrix whose rows lie a fixed stride apart.
type square struct {
	rows   [][]float64
	cells  []float64
	stride int
}

func newSquare(size int) *square {
	stride := (size+7)&^7 | 8 // an odd number of cache lines, so that a column spreads over the cache's sets
	m := &square{make([][]float64, size), matrix.Allocate[float64](size * stride), stride}
	for i := range m.rows {
		m.rows[i] = m.cells[i*stride:][:size]
	}
	return m
}

// A dual is the state of the ascent.
type dual struct {
	w           *square
	regressions []regression
}

// A regression is that of one variable on the others, under W. Its column of T is
// -beta/variance, with 1/variance on the diagonal.
type regression struct {
	index    []int32
	beta     []float64
	variance float64
	// stiff is set if the iterative methods have failed on it.
	stiff bool
}

func newDual(size int) *dual { return &dual{newSquare(size), make([]regression, size)} }

// inspect returns the variable that the others explain best, and whether any entry
// of the diagonal of W is above that of S.
func (d *dual) inspect() (weakest int, inflated bool) {
	for j, own := range d.regressions {
		if !(own.variance >= d.regressions[weakest].variance) {
			weakest = j
		}
		inflated = inflated || d.w.rows[j][j] != 1
	}
	return weakest, inflated
}

// A Start is the solution for larger bounds, which may have had several components.
// The zero Start is a cold one.
type Start struct {
	// Shrink is the ratio of the new bounds to the old.
	Shrink float64
	// Parts leave out the variables that were alone.
	Parts []Part
}

// A Part is an earlier fit, and the place in the new problem of each of its variables.
type Part struct {
	Fit    *Fit
	Places []int
}

// start sets W to S + t (V - S), where V is the earlier solution or else the identity.
// That is positive definite, and for the right t within the bounds.
func (s *solver) start(warm Start) {
	s.relax.restart()
	t := warm.Shrink
	for _, part := range warm.Parts {
		if part.Fit.dual == nil {
			t = 0
		}
	}
	if t == 0 || s.Deficit > 0 || len(warm.Parts) == 0 {
		t, warm.Parts = s.coldShare(), nil
	}
	w := s.w.rows
	for i, row := range w {
		kernel.Affine(row, s.S[i], 0, 1-t)
		row[i], s.regressions[i] = 1, regression{variance: t / 2}
	}
	for _, part := range warm.Parts {
		for a, i := range part.Places {
			for b, value := range part.Fit.dual.w.rows[a] {
				w[i][part.Places[b]] += t * value
			}
			old := part.Fit.dual.regressions[a]
			own := regression{make([]int32, len(old.index)), append([]float64(nil), old.beta...), t * old.variance, old.stiff}
			for k, b := range old.index {
				own.index[k] = int32(part.Places[b])
			}
			w[i][i], s.regressions[i] = 1, own
		}
	}
}

// feasibleShare returns the largest t for which S + t (I - S) is within the bounds.
func (p *Problem) feasibleShare() float64 {
	t := 1.0
	for i, row := range p.S {
		bound := p.Bound[i][:i]
		for k, value := range row[:i] {
			if size := math.Abs(value); t*size > bound[k] {
				t = bound[k] / size
			}
		}
	}
	return t
}

// coldShare is feasibleShare unless that leaves W singular or nearly so. The start is
// then outside the bounds, and the sweeps draw it in: see [sweeper.store].
func (p *Problem) coldShare() float64 {
	t := p.feasibleShare()
	if t < 1e-9 {
		t = 1e-2
	}
	return max(t, 2*p.Deficit/(1+2*p.Deficit))
}
