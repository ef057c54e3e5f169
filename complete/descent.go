package complete

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// descend takes conjugate gradient steps on the offsets and on X = A B' at the
// present rank, until the gradient has shrunk by the given factor, and returns
// their number. The nuclear norm is the least (|A|^2 + |B|^2)/2 over all such
// factors, which makes the objective smooth. Starting from the singular vectors
// makes the Hessian's diagonal a good preconditioner, however unevenly the
// cells are spread over the lines.
func (s *solver) descend(ctx context.Context, lambda float64, steps int, shrink float64) (taken int) {
	s.pack()
	s.vectors = [2][][]float64{} // the factors hold them now
	s.precondition(lambda)
	var first, previous float64
	for ; taken < steps && ctx.Err() == nil; taken++ {
		slope, overlap, drift := s.gradient()
		momentum := 0.0
		if taken == 0 {
			first = slope
		} else if math.Abs(drift) < previous/10 { // it is 0 unless rounding has taken over
			momentum = max(0, (slope-overlap)/previous) // Polak-Ribiere
		}
		if !(slope > shrink*shrink*first) {
			break
		}
		previous = slope
		s.advance(s.lineSearch(slope+momentum*drift, s.turn(momentum)))
	}
	var factors [2][][]float64
	for side := range factors {
		columns := s.work.factor[side].columns(s.team, offsetSlots+len(s.sigma), &s.work.scaled[side])
		s.offsets[side], factors[side] = slices.Clone(columns[side]), columns[offsetSlots:]
	}
	s.sigma, s.vectors = thinSVD(s.team, factors)
	s.refresh()
	return taken
}

// precondition prepares the workspace for a descent from the present factors.
func (s *solver) precondition(lambda float64) {
	w, slots := &s.work, offsetSlots+len(s.sigma)
	squares := &w.scaled // the first gradient overwrites them
	for side, factor := range w.factor {
		for _, p := range []*panel{&w.direction[side], &w.inverse[side], &squares[side]} {
			p.reset(s.axes[side].lines(), slots)
		}
		kernel.Mul(squares[side].data, factor.data, factor.data)
		w.penalty[side] = make([]float64, factor.width)
		for k := offsetSlots; k < slots; k++ {
			w.penalty[side][k] = lambda
		}
		if s.centred {
			w.penalty[side][side] = s.options.OffsetPenalty
		}
	}
	ones := slices.Repeat([]float64{1}, s.axes[long].lines())
	for side, penalty := range w.penalty {
		s.sweep(side, func(worker, lo, hi int) {
			for i := lo; i < hi; i++ {
				line, partners := w.inverse[side].line(i), s.partners(side, i, squares, worker)
				kernel.Combine(partners, 0, ones[:len(partners)], line)
				for k, weight := range penalty {
					if weight > 0 {
						line[k] = 1 / (line[k] + weight)
					} else {
						line[k] = 0
					}
				}
			}
		})
	}
}

// gradient finds the negative gradient g and its preconditioned form z. It
// returns g'z for the new z and for the one before, and g'd for the last direction.
func (s *solver) gradient() (slope, overlap, drift float64) {
	w := &s.work
	var total sums
	for side, penalty := range w.penalty {
		total.add(s.total(side, func(worker, lo, hi int) sums {
			w.gradients[worker].reset(hi-lo, len(penalty))
			all := w.gradients[worker].data
			for i := lo; i < hi; i++ {
				g := w.gradients[worker].line(i - lo)
				kernel.MulAxpy(-1, penalty, w.factor[side].line(i), g)
				s.accumulate(side, i, &w.factor, worker, g)
			}
			z := w.scaled[side].lines(lo, hi)
			overlap := kernel.Dot(all, z)
			kernel.Mul(z, all, w.inverse[side].lines(lo, hi))
			return sums{kernel.Dot(all, z), overlap, kernel.Dot(all, w.direction[side].lines(lo, hi))}
		}))
	}
	return total[0], total[1], total[2]
}

// turn sets the direction d to z + momentum d, and returns the second
// derivative of the penalties along it.
func (s *solver) turn(momentum float64) (curvature float64) {
	w := &s.work
	for side, penalty := range w.penalty {
		curvature += s.total(side, func(_, lo, hi int) sums {
			d, squares := w.direction[side].lines(lo, hi), make([]float64, len(penalty))
			vector.Scale(d, momentum, d)
			kernel.Axpy(1, w.scaled[side].lines(lo, hi), d)
			for line := range slices.Chunk(d, len(penalty)) {
				kernel.MulAxpy(1, line, line, squares)
			}
			return sums{kernel.Dot(penalty, squares)}
		})[0]
	}
	return curvature
}

// lineSearch returns a step that minimizes the objective along the direction,
// where it is a quartic. Working with its coefficients, and not with differences
// of its values, keeps the search exact down to rounding.
func (s *solver) lineSearch(slope, curvature float64) float64 {
	w, a := &s.work, &s.axes[long]
	total := s.total(long, func(worker, lo, hi int) sums {
		from, to := a.start[lo], a.start[hi]
		linear, quadratic := w.linear[from:to], w.quadratic[from:to]
		// linear is A dB' + dA B', and quadratic lends its space to the second term.
		for i := lo; i < hi; i++ {
			kernel.Dots(s.partners(long, i, &w.factor, worker), 0, w.direction[long].line(i), w.linear[a.start[i]:a.start[i+1]])
		}
		for i := lo; i < hi; i++ {
			partners, cells := s.partners(long, i, &w.direction, worker), w.quadratic[a.start[i]:a.start[i+1]]
			kernel.Dots(partners, 0, w.factor[long].line(i), cells)
			kernel.Axpy(1, cells, w.linear[a.start[i]:a.start[i+1]])
			kernel.Dots(partners, 0, w.direction[long].line(i), cells)
		}
		return sums{
			kernel.Dot(linear, linear) - 2*kernel.Dot(quadratic, a.residual[from:to]),
			3 * kernel.Dot(linear, quadratic),
			2 * kernel.Dot(quadratic, quadratic),
		}
	})
	rising := func(t float64) bool { return t*(curvature+total[0]+t*(total[1]+t*total[2])) >= slope }
	lo, hi := 0.0, 0x1p-20
	for !rising(hi) && hi < 0x1p60 {
		lo, hi = hi, 2*hi
	}
	return bisect(lo, hi, rising)
}

// bisect returns a point just past where test turns true, between lo and hi.
func bisect(lo, hi float64, test func(float64) bool) float64 {
	for range 60 {
		if middle := (lo + hi) / 2; test(middle) {
			hi = middle
		} else {
			lo = middle
		}
	}
	return hi
}

// advance moves the factors and the residual by t along the direction.
func (s *solver) advance(t float64) {
	w := &s.work
	for side := range w.factor {
		a := &s.axes[side]
		s.sweep(side, func(_, lo, hi int) {
			kernel.Axpy(t, w.direction[side].lines(lo, hi), w.factor[side].lines(lo, hi))
			if from, to := a.start[lo], a.start[hi]; side == long {
				kernel.Combine([][]float64{w.linear, w.quadratic}, from, []float64{-t, -t * t}, a.residual[from:to])
			}
		})
	}
	s.mirror()
}
