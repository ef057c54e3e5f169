package screen

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
)

// bounds say that minus the gradient is within radius of estimate, by coordinate.
type bounds struct {
	estimate, radius []float64
}

func newBounds(length int) bounds {
	return bounds{estimate: make([]float64, length), radius: make([]float64, length)}
}

// A fullScan holds bounds read from every column, and the dual point that they are for.
type fullScan struct {
	bounds
	theta []float64
}

// A scanState says what the screen's bounds are for.
type scanState struct {
	valid   bool
	version int // of the dual point
	lambda  float64
	// After a partial scan, only the blocks rescanned can be violators at that lambda.
	partial   bool
	rescanned []int
}

// scan brings the bounds up to date. It reads only the columns that earlier
// scans leave in doubt, unless they are so many that reading all is as cheap.
func (s *Screen) scan(dual Dual, lambda float64) {
	if s.last.valid && s.last.version == dual.Version {
		return
	}
	if s.last.lambda != lambda {
		s.bounds.estimate, s.earlier = s.earlier, s.bounds.estimate
	}
	s.last.valid, s.last.version, s.last.lambda = true, dual.Version, lambda
	s.last.partial = len(s.full) > 0 && s.scanDoubtful(dual, lambda)
	if !s.last.partial {
		s.scanAll(dual)
	}
}

func (s *Screen) scanDoubtful(dual Dual, lambda float64) bool {
	l := s.layout
	for output := range l.Outputs {
		s.forecast(dual, output)
	}
	doubtful, few := search{Screen: s, safe: true}.find(lambda, 1, s.outsiders/doubtDivisor)
	if !few {
		return false
	}
	s.last.rescanned, s.doubtful = s.last.rescanned[:0], s.doubtful[:0]
	for _, c := range doubtful {
		s.last.rescanned = append(s.last.rescanned, c.id)
		if l.Scalar() {
			s.doubtful = append(s.doubtful, c.id)
		} else {
			s.doubtful = l.AppendCoordinates(s.doubtful, c.id)
		}
	}
	for output := range l.Outputs {
		s.listed = s.listed[:0]
		for _, c := range s.doubtful {
			if j := c - output*l.X.Cols; j >= 0 && j < l.X.Cols {
				s.listed = append(s.listed, j)
			}
		}
		l.X.ScanSome(l.X.Run(dual.Theta, output), s.listed, s.byOutput(s.bounds.estimate, output), s.byOutput(s.bounds.radius, output))
	}
	s.budget.Count(effort.ScannedColumns, len(s.doubtful))
	return true
}

func (s *Screen) byOutput(values []float64, output int) []float64 {
	return values[output*s.layout.X.Cols:][:s.layout.X.Cols]
}

func (s *Screen) scanAll(dual Dual) {
	x := s.layout.X
	s.budget.Count(effort.FullScans, 1)
	s.skip = vector.Zeroed(s.skip, len(s.earlier))
	for _, c := range s.set.Coordinates {
		if c >= 0 {
			s.skip[c] = true
		}
	}
	for output := range s.layout.Outputs {
		x.Scan(x.Run(dual.Theta, output), s.skip[output*x.Cols:][:x.Cols], s.byOutput(s.bounds.estimate, output), s.byOutput(s.bounds.radius, output))
	}
	for i, c := range s.set.Coordinates { // good enough to predict from, should they leave
		if c >= 0 {
			s.bounds.estimate[c], s.bounds.radius[c] = s.set.G[i], unbounded
		}
	}
	if len(s.full) < keptScans {
		s.full = append(s.full, fullScan{bounds: newBounds(len(s.earlier))})
	}
	slices.Reverse(s.full)
	latest := &s.full[0]
	latest.theta = append(latest.theta[:0], dual.Theta...)
	copy(latest.estimate, s.bounds.estimate)
	copy(latest.radius, s.bounds.radius)
}

// forecast fills the bounds without touching X. The dual point is a theta_1 +
// b theta_2 + d for the two full scans, so a column's gradient is the same
// combination of its old ones, to within its norm times that of d. Along a path
// the dual point moves in nearly straight lines, and d is small.
func (s *Screen) forecast(dual Dual, output int) {
	x, first, second := s.layout.X, &s.full[0], &s.full[len(s.full)-1]
	theta, u, v := x.Run(dual.Theta, output), x.Run(first.theta, output), x.Run(second.theta, output)
	a, b := fitTwo(theta, u, v)
	s.remainder = vector.Sized(s.remainder, len(theta))
	kernel.Blend(s.remainder, theta, u, 1, -a, 0)
	kernel.Axpy(-b, v, s.remainder)
	drift := x.Size(s.remainder)*normMargin + scanRounding*(1+math.Abs(a)+math.Abs(b))*dual.Scale
	x.Team.Chunks(x.Cols, taskCoordinates, func(_, lo, hi int) {
		part := func(values []float64) []float64 { return s.byOutput(values, output)[lo:hi] }
		kernel.Blend(part(s.bounds.estimate), part(first.estimate), part(second.estimate), a, b, 0)
		if x.UnitNorms() {
			kernel.Blend(part(s.bounds.radius), part(first.radius), part(second.radius), math.Abs(a), math.Abs(b), drift)
			return
		}
		kernel.Blend(part(s.bounds.radius), part(first.radius), part(second.radius), math.Abs(a), math.Abs(b), 0)
		kernel.MulAxpy(drift, x.Scale[lo:hi], x.Deviation[lo:hi], part(s.bounds.radius)) // their product is the norm
	})
}

// fitTwo returns a and b that make a u + b v close to target. Any values are
// safe, so it uses u alone unless v adds a direction that rounding can resolve.
func fitTwo(target, u, v []float64) (a, b float64) {
	uu, uv, vv := kernel.Dot(u, u), kernel.Dot(u, v), kernel.Dot(v, v)
	if uu == 0 {
		return 0, 0
	}
	tu, tv, overlap := kernel.Dot(target, u), kernel.Dot(target, v), uv/uu
	if own := vv - overlap*uv; own > leastOwnShare*vv {
		b = min(max((tv-overlap*tu)/own, -largestWeight), largestWeight)
	}
	return tu/uu - b*overlap, b
}

// refine replaces the estimates of the blocks by exact values.
func (s *Screen) refine(dual Dual, blocks []int) {
	if len(blocks) == 0 || s.layout.Scalar() && !slices.ContainsFunc(blocks, func(c int) bool { return s.bounds.radius[c] > 0 }) {
		return
	}
	coordinates, columns, _ := s.layout.Fetch(blocks)
	values := make([]float64, len(columns))
	s.layout.X.Dots(columns, dual.Theta, values)
	for i, c := range coordinates {
		s.bounds.estimate[c], s.bounds.radius[c] = values[i], 0
	}
}
