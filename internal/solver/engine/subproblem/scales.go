package subproblem

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// curvatureScales holds about the diagonal of the model's Hessian. As that is
// only for preconditioning, old entries are kept, and rescaled by its trace.
type curvatureScales struct {
	values []float64 // by coefficient
	trace  float64
	turn   int
	due    []int
}

func (s *curvatureScales) keep(kept []int) { s.values = vector.Compact(s.values, kept) }

// update measures new coefficients, and at a new lambda those whose turn it is.
func (s *curvatureScales) update(d *data, newLambda bool) {
	h, known := d.hessian, len(s.values)
	trace := h.Factor * float64(d.stackedRows())
	if h.Diagonal != nil {
		trace = h.Factor * kernel.Sum(h.Diagonal)
	}
	s.due = s.due[:0]
	if known > 0 && trace != s.trace {
		kernel.Affine(s.values, s.values, 0, trace/s.trace)
		if newLambda {
			for i := s.turn % scaleLife; i < known; i += scaleLife {
				s.due = append(s.due, i)
			}
			s.turn++
		}
	}
	s.trace = trace
	for i := known; i < d.set.Size(); i++ {
		s.values, s.due = append(s.values, 0), append(s.due, i)
	}
	if len(s.due) == 0 {
		return
	}
	weigher := d.x.NewWeigher(d.outputs, h.Diagonal, h.Factor)
	d.x.Team.Chunks(len(s.due), taskColumns, func(_, lo, hi int) {
		for _, i := range s.due[lo:hi] {
			s.values[i] = weigher.Weigh(&d.set.Columns[i]).Curvature
		}
	})
}
