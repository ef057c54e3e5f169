package precision

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/linalg"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// A sparse is a symmetric matrix, with every row whole and in order.
type sparse []sparseRow

type sparseRow struct {
	index []int32
	value []float64
}

func (r *sparseRow) add(k int, value float64) {
	r.index, r.value = append(r.index, int32(k)), append(r.value, value)
}

func (t sparse) upper() (entries []Entry) {
	for i, row := range t {
		first, _ := slices.BinarySearch(row.index, int32(i))
		entries = vector.Grown(entries, len(row.index)-first)
		for a := first; a < len(row.index); a++ {
			entries = append(entries, Entry{i, int(row.index[a]), row.value[a]})
		}
	}
	return entries
}

// primal returns the T of the regressions. Two of them give each entry: it is their
// mean if they agree in sign, and else 0.
func (s *solver) primal() sparse {
	size := len(s.regressions)
	chosenBy := make(sparse, size)
	for j, own := range s.regressions {
		for a, k := range own.index {
			chosenBy[k].add(j, -own.beta[a]/own.variance)
		}
	}
	t, dense := make(sparse, size), make([]float64, size)
	for j, own := range s.regressions {
		for a, k := range own.index {
			dense[k] = -own.beta[a] / own.variance
		}
		row := sparseRow{make([]int32, 0, len(own.index)+1), make([]float64, 0, len(own.index)+1)}
		for a, k := range chosenBy[j].index {
			if value := chosenBy[j].value[a]; value*dense[k] > 0 {
				row.add(int(k), (value+dense[k])/2)
			}
		}
		at, _ := slices.BinarySearch(row.index, int32(j))
		t[j] = sparseRow{slices.Insert(row.index, at, int32(j)), slices.Insert(row.value, at, 1/own.variance)}
		for _, k := range own.index {
			dense[k] = 0
		}
	}
	return t
}

// objective returns its value at T, and that of its penalty.
func (p *Problem) objective(t sparse, logDet float64) (objective, penalty float64) {
	var trace float64
	for i, row := range t {
		for a, k := range row.index {
			if trace += row.value[a] * p.S[i][k]; int(k) != i {
				penalty += math.Abs(row.value[a]) * p.Bound[i][k]
			}
		}
	}
	return trace - logDet + penalty, penalty
}

func (p *Problem) unpenalized() bool {
	for i, row := range p.Bound {
		if slices.ContainsFunc(row[:i], func(bound float64) bool { return bound != 0 }) {
			return false
		}
	}
	return true
}

// invert solves a problem with no penalty, where W is S.
func (p *Problem) invert(team *parallel.Team) (*Fit, error) {
	size := len(p.S)
	var factor linalg.Cholesky
	factor.Append(team, size, func(i int, row []float64) { copy(row, p.S[i]) })
	if j := factor.FirstIndefinite(); j >= 0 {
		return nil, &SingularError{j}
	}
	inverse, t := matrix.Vectors(size, size), make(sparse, size)
	factor.Invert(team, inverse)
	for i, row := range inverse {
		for k, value := range row {
			if value != 0 {
				t[i].add(k, value)
			}
		}
	}
	s := &solver{Problem: *p, team: team, dual: newDual(size)}
	logDet, ok := s.logDet(t)
	if !ok {
		return nil, &SingularError{size - 1}
	}
	gap, _ := s.certify(t)
	return s.fit(t, logDet, gap, false), nil
}
