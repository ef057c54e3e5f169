package screen

import (
	"math"
	"sync/atomic"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A search looks for outside blocks with large gradients. A safe one takes each
// gradient at the far end of its bounds. Any other moves the estimate on by
// trend times its last change.
type search struct {
	*Screen
	safe  bool
	trend float64
	// Scratch.
	coordinates []int
	values      []float64
}

// A searchTask is the scratch space of one task of find.
type searchTask struct {
	suspects []int
	found    []candidate
}

func (s *search) at(c int) (value, radius float64) {
	if s.safe {
		return s.bounds.estimate[c], s.bounds.radius[c]
	}
	return s.bounds.estimate[c] + s.trend*(s.bounds.estimate[c]-s.earlier[c]), 0
}

// dualNorm returns the largest that a block's gradient can have, and its threshold at lambda.
func (s *search) dualNorm(id int, lambda float64) (norm, threshold float64) {
	s.coordinates, s.values = s.layout.AppendCoordinates(s.coordinates[:0], id), s.values[:0]
	term := s.layout.Term(id, len(s.coordinates), lambda)
	for _, c := range s.coordinates {
		value, radius := s.at(c)
		if len(s.coordinates) == 1 {
			return max(term.DualNorm([]float64{value + radius}), term.DualNorm([]float64{value - radius})), term.Threshold
		}
		s.values = append(s.values, math.Abs(value)+radius)
	}
	return term.DualNorm(s.values), term.Threshold
}

// find returns the outside blocks whose dual norm exceeds level times their
// threshold, in a slice that the next call reuses. It gives up if there are more
// than most.
func (s search) find(lambda, level float64, most int) (_ []candidate, ok bool) {
	blocks := s.layout.Blocks()
	chunk := max(1, taskCoordinates*blocks/len(s.earlier))
	if s.tasks == nil {
		s.tasks = make([]searchTask, (blocks+chunk-1)/chunk)
	}
	var count atomic.Int64
	s.layout.X.Team.Chunks(blocks, chunk, func(_, lo, hi int) {
		if count.Load() > int64(most) {
			return
		}
		own, task := s, &s.tasks[lo/chunk]
		task.suspects = own.suspects(task.suspects[:0], lo, hi, lambda, level)
		task.found = own.confirm(task.found[:0], task.suspects, lambda, level)
		count.Add(int64(len(task.found)))
	})
	if count.Load() > int64(most) {
		return nil, false
	}
	first := &s.tasks[0]
	for _, task := range s.tasks[1:] {
		first.found = append(first.found, task.found...)
	}
	return first.found, true
}

// suspects appends the blocks from lo to hi that cannot be cleared at a glance.
func (s *search) suspects(list []int, lo, hi int, lambda, level float64) []int {
	threshold, common := s.layout.CommonThreshold(lambda)
	limit := level * threshold * limitMargin
	switch {
	case common && s.safe:
		return kernel.Beyond(list, lo, s.bounds.estimate[lo:hi], s.bounds.radius[lo:hi], 1, 0, 1, limit)
	case common:
		return kernel.Beyond(list, lo, s.bounds.estimate[lo:hi], s.earlier[lo:hi], 1+s.trend, -s.trend, 0, limit)
	}
	for id := lo; id < hi; id++ {
		if s.Outside(id) && (s.layout.Scalar() || !(s.norm(id) <= level*s.layout.Threshold(id, lambda)*limitMargin)) {
			list = append(list, id)
		}
	}
	return list
}

// norm returns the Euclidean norm of a block's gradient, which is at least its dual norm.
func (s *search) norm(id int) float64 {
	var one [1]int
	columns, first, end := s.layout.Span(id, &one)
	estimate, radius, cols := s.bounds.estimate, s.bounds.radius, s.layout.X.Cols
	var squares float64
	for at := first * cols; at < end*cols; at += cols {
		for _, j := range columns {
			value := estimate[at+j]
			if s.safe {
				value = math.Abs(value) + radius[at+j]
			} else {
				value += s.trend * (value - s.earlier[at+j])
			}
			squares += value * value
		}
	}
	return math.Sqrt(squares)
}

// confirm appends the suspects that are outside, and whose dual norm exceeds
// level times their threshold.
func (s *search) confirm(found []candidate, suspects []int, lambda, level float64) []candidate {
	l := s.layout
	commonThreshold, common := l.CommonThreshold(lambda)
	for _, id := range suspects {
		if !s.Outside(id) {
			continue
		}
		norm, threshold := 0.0, commonThreshold
		if l.Scalar() {
			value, radius := s.at(id)
			norm = math.Abs(value) + radius
			if !common {
				threshold = l.Threshold(id, lambda)
			}
		}
		if !l.Scalar() || l.Lower != nil && norm > level*threshold {
			norm, threshold = s.dualNorm(id, lambda)
		}
		if norm > level*threshold {
			found = append(found, candidate{id, norm / threshold})
		}
	}
	return found
}
