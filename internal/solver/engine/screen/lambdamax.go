package screen

import "math"

// LambdaMax returns the least lambda at which no outside block violates its
// threshold. The penalty must select.
func (s *Screen) LambdaMax(dual Dual) (top float64) {
	s.scan(dual, 1)
	safe := search{Screen: s, safe: true}
	var suspects []int
	var found []candidate
	violates := func(id int, lambda float64) bool {
		found = safe.confirm(found[:0], []int{id}, lambda, 1)
		return len(found) > 0
	}
	for lo := 0; lo < s.layout.Blocks(); lo += lambdaMaxBatch {
		suspects = safe.suspects(suspects[:0], lo, min(s.layout.Blocks(), lo+lambdaMaxBatch), top, 1)
		for _, id := range suspects {
			if !violates(id, top) {
				continue
			}
			s.refine(dual, []int{id})
			if violates(id, top) {
				top = leastFalse(top, func(lambda float64) bool { return violates(id, lambda) })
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

// Gradients returns every outside block, and minus the gradient by coordinate,
// which is exact for those blocks and must not be changed.
func (s *Screen) Gradients(dual Dual) (blocks []int, g []float64) {
	s.scan(dual, 1)
	for id := range s.layout.Blocks() {
		if s.Outside(id) {
			blocks = append(blocks, id)
		}
	}
	s.refine(dual, blocks)
	return blocks, s.bounds.estimate
}
