package engine

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// findLambdaMax raises lambda until no block pulls harder than it resists.
func (s *Solver) findLambdaMax() float64 {
	if s.outsiders == 0 || s.loss <= 1e-24*s.nullLoss {
		return 0
	}
	s.resetDualPoint()
	s.scan()
	if !s.Selects() {
		return s.smoothLambdaMax()
	}
	bounds := outlook{Solver: s, cautious: true}
	var top float64
	var suspects []int
	var found []candidate
	pulls := func(id int, lambda float64) bool {
		found = bounds.confirm(found[:0], []int{id}, lambda, 1)
		return len(found) > 0
	}
	for lo := 0; lo < s.blocks(); lo += 256 {
		suspects = bounds.suspects(suspects[:0], lo, min(s.blocks(), lo+256), top, 1)
		for _, id := range suspects {
			if !pulls(id, top) {
				continue
			}
			if s.refine([]int{id}); pulls(id, top) {
				top = leastFalse(top, func(lambda float64) bool { return pulls(id, lambda) })
			}
		}
	}
	return top
}

// leastFalse returns the least float64 above from at which a predicate that is
// true at from turns false. Positive floats are ordered like their bits.
func leastFalse(from float64, holds func(float64) bool) float64 {
	lo, hi := math.Float64bits(from), math.Float64bits(math.MaxFloat64)
	for hi-lo > 1 {
		if middle := lo + (hi-lo)/2; holds(math.Float64frombits(middle)) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return math.Float64frombits(hi)
}

// smoothLambdaMax returns the lambda that shrinks the coefficients to about a
// hundredth of the best step along the gradient.
func (s *Solver) smoothLambdaMax() float64 {
	var blocks []int
	for id := range s.blocks() {
		if s.outside(id) {
			blocks = append(blocks, id)
		}
	}
	s.refine(blocks)
	coordinates, columns, ends := s.fetch(blocks)
	direction := make([]float64, len(columns))
	var descent, largest float64
	lo := 0
	for k, id := range blocks {
		for i := lo; i < ends[k]; i++ {
			g := s.estimate[coordinates[i]]
			direction[i] = g / s.factor(id)
			descent += g * direction[i]
		}
		largest, lo = max(largest, penalty.Norm(direction[lo:ends[k]])), ends[k]
	}
	if descent == 0 {
		return 0
	}
	change := make([]float64, len(s.eta))
	s.X.Combine(columns, direction, change)
	curved := slices.Clone(change)
	s.Problem.Loss.Hessian(nil).Apply(curved)
	slope, _ := s.Penalty.Derivatives(largest*descent/kernel.Dot(change, curved)/100, 1)
	return largest / slope
}
