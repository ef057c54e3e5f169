package precision

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// denseShare is the share of the remaining variables at which a pivot's neighbours
// cost more one by one than all do in the dense factorization.
const denseShare = 0.1

// logDet factors T, and reports whether it is positive definite. It eliminates the
// variables of least degree first, and factors what remains as a dense matrix.
func (s *solver) logDet(t sparse) (logDet float64, definite bool) {
	a, degree, left := s.scratch().rows, make([]int, len(t)), vector.Indices(len(t))
	s.team.Chunks(len(t), 4*batch, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			clear(a[i])
			for c, k := range t[i].index {
				a[i][k] = t[i].value[c]
			}
			degree[i] = len(t[i].index)
		}
	})
	var neighbours []int
	for len(left) > 0 {
		at, least := 0, math.MaxInt
		for c, k := range left {
			if degree[k] < least {
				at, least = c, degree[k]
			}
		}
		if float64(least) > denseShare*float64(len(left)) {
			break
		}
		row, pivot := a[left[at]], a[left[at]][left[at]]
		if !(pivot > 0) {
			return 0, false
		}
		logDet += math.Log(pivot)
		left, neighbours = slices.Delete(left, at, at+1), neighbours[:0]
		for _, k := range left {
			if row[k] != 0 {
				neighbours = append(neighbours, k)
			}
		}
		for _, i := range neighbours {
			degree[i]--
			to, ratio := a[i], row[i]/pivot
			for _, k := range neighbours {
				if to[k] == 0 {
					degree[i]++
				}
				to[k] -= ratio * row[k]
			}
		}
	}
	var factor linalg.Cholesky
	factor.Append(s.team, len(left), func(i int, row []float64) {
		from := a[left[i]]
		for c, k := range left[:i+1] {
			row[c] = from[k]
		}
	})
	return logDet + factor.LogDet(), factor.FirstIndefinite() < 0
}
