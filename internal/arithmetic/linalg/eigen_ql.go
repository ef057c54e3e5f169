package linalg

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A planeRotation mixes the vectors at and at+1.
type planeRotation struct {
	at   int
	c, s float64
}

// diagonalize turns d into the eigenvalues of the tridiagonal matrix with
// diagonal d and off-diagonal e, whose norm is 0 or at least 1/2, and rotates
// vectors to match. It is the implicit QL method with Wilkinson's shift, which
// always converges.
func diagonalize(team *parallel.Team, d, e []float64, vectors [][]float64, ended func() bool) {
	const sweeps = 32 // rotations are applied this many sweeps at a time
	n := len(d)
	pending := make([]planeRotation, 0, min(n, sweeps+1)*n)
	for first, tries := 0, 0; first < n && !ended(); tries++ {
		// A coupling below the rounding of its neighbours cannot move the shift.
		// The allowance widens slowly, so that rounding can never trap the loop.
		rounding := math.Ldexp(1, tries/16-52)
		last := first
		for last+1 < n && math.Abs(e[last]) > rounding*max(0.25, math.Abs(d[last])+math.Abs(d[last+1])) {
			last++
		}
		if last == first {
			first, tries = first+1, 0
			continue
		}
		if pending = sweepQL(d, e, first, last, pending); len(pending) >= sweeps*n {
			rotateAll(team, vectors, pending)
			pending = pending[:0]
		}
	}
	rotateAll(team, vectors, pending)
}

// sweepQL chases one shifted rotation from the end of the unreduced block
// [first, last] to its start, and appends the rotations it used.
func sweepQL(d, e []float64, first, last int, used []planeRotation) []planeRotation {
	half := (d[first+1] - d[first]) / (2 * e[first])
	shift := d[first] - e[first]/(half+math.Copysign(math.Sqrt(half*half+1), half))
	pivot, moved := d[last]-shift, 0.0
	c, s := 1.0, 1.0
	for i := last - 1; i >= first; i-- {
		bulge, kept := s*e[i], c*e[i]
		r := math.Sqrt(bulge*bulge + pivot*pivot)
		if r < 1e-140 { // the block has split at i+1
			d[i+1] -= moved
			e[i], e[i+1], e[last] = kept, 0, 0
			return used
		}
		e[i+1] = r
		s, c = bulge/r, pivot/r
		below := d[i+1] - moved
		mix := (d[i]-below)*s + 2*c*kept
		moved = s * mix
		d[i+1] = below + moved
		pivot = c*mix - kept
		used = append(used, planeRotation{i, c, -s})
	}
	d[first] -= moved
	e[first], e[last] = pivot, 0
	return used
}

// rotateAll applies the rotations in order, one cache-sized strip of the
// vectors at a time.
func rotateAll(team *parallel.Team, vectors [][]float64, rotations []planeRotation) {
	team.Chunks(len(vectors), 128, func(_, lo, hi int) {
		for _, r := range rotations {
			kernel.Rotate(vectors[r.at][lo:hi], vectors[r.at+1][lo:hi], r.c, r.s)
		}
	})
}
