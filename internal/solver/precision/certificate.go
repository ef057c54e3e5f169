package precision

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

func (s *solver) scratch() *square {
	if s.work == nil {
		s.work = newSquare(len(s.S))
	}
	return s.work
}

// certify returns two duality gaps of a positive definite T, for the cost of two sweeps.
//
// It moves W onto its bounds wherever T is not 0. The gap between those two is then
// the sum of e - log(1 + e) over the eigenvalues of E = TW - I, which are real. With
// r^2 = trace(E E) < 1, W is positive definite and that sum is at most r^2/(2 - 2r): tight.
//
// Whoever has only T must clip its inverse, W - WE + O(r^2), for a dual point. plain
// adds the slack that this leaves. It is of first order in E, so it also holds the
// entries of T to about the tolerance, where tight would to its square root.
func (s *solver) certify(t sparse) (tight, plain float64) {
	s.project(t)
	squares := s.residuals(t)
	r := math.Sqrt(squares)
	if !(r < 1) {
		return math.Inf(1), math.Inf(1)
	}
	tight = squares / (2 - 2*r)
	return tight, tight + s.sumOverRows(func(_, lo, hi int) (slack float64) {
		for i := lo; i < hi; i++ {
			for a, k := range t[i].index {
				if value := t[i].value[a]; int(k) > i && s.Bound[i][k] > 0 {
					shortfall := value * kernel.Dot(s.w.rows[k], s.work.rows[i])
					slack += 2 * (max(0, shortfall) + math.Abs(value)*squares/(1-r))
				}
			}
		}
		return slack
	})
}

// sumOverRows adds up, in order, what part returns for each batch of rows.
func (s *solver) sumOverRows(part func(worker, lo, hi int) float64) float64 {
	sums := make([]float64, (len(s.S)+batch-1)/batch)
	s.team.Chunks(len(s.S), batch, func(worker, lo, hi int) { sums[lo/batch] = part(worker, lo, hi) })
	return kernel.Sum(sums)
}

// project brings W within its bounds, and onto those that the signs of T name.
func (s *solver) project(t sparse) {
	s.team.Chunks(len(s.S), batch, func(_, lo, hi int) {
		var found []int
		excess := make([]float64, len(s.S))
		for i := lo; i < hi; i++ {
			row, center, bound := s.w.rows[i], s.S[i], s.Bound[i]
			found = s.beyond(found, i, row, excess, 0)
			for _, k := range found {
				row[k] = center[k] + math.Copysign(bound[k], excess[k])
			}
			if t != nil {
				for a, k := range t[i].index {
					row[k] = center[k] + math.Copysign(bound[k], t[i].value[a])
				}
			}
			row[i] = 1
		}
	})
}

// beyond lists in found where a candidate for row i of W passes its bounds by over
// margin, and sets excess to its difference from S.
func (p *Problem) beyond(found []int, i int, row, excess []float64, margin float64) []int {
	kernel.Blend(excess, row, p.S[i], 1, -1, 0)
	return kernel.Beyond(found[:0], 0, excess, p.Bound[i], 1, 0, -1, margin)
}

// residuals leaves the transpose of E in the scratch matrix, and returns trace(E E).
func (s *solver) residuals(t sparse) float64 {
	e := s.scratch().rows
	s.team.Chunks(len(e), batch, func(_, lo, hi int) {
		var rows [][]float64
		for i := lo; i < hi; i++ {
			rows = rows[:0]
			for _, k := range t[i].index {
				rows = append(rows, s.w.rows[k])
			}
			clear(e[i])
			kernel.Combine(rows, 0, t[i].value, e[i])
			e[i][i]--
		}
	})
	// Only rounding can make the trace negative.
	return math.Abs(s.sumOverRows(func(_, lo, hi int) (sum float64) {
		cells, stride := s.work.cells, s.work.stride
		for k := range hi {
			for i := max(lo, k+1); i < hi; i++ {
				below, above := &cells[i*stride+k], &cells[k*stride+i]
				sum += 2 * *below * *above
				*below, *above = *above, *below
			}
		}
		for i := lo; i < hi; i++ {
			sum += e[i][i] * e[i][i]
		}
		return sum
	}))
}
