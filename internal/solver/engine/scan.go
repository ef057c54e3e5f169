package engine

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// A reading holds, by coordinate, an estimate of minus the gradient at a dual
// point and a bound on its error.
type reading struct {
	estimate, slack []float64
}

func newReading(length int) reading {
	return reading{estimate: make([]float64, length), slack: make([]float64, length)}
}

// A landmark is a reading of every column, and the dual point that it was taken at.
type landmark struct {
	reading
	theta []float64
}

// A scanner keeps a reading of the columns outside the working set.
type scanner struct {
	reading
	earlier       []float64 // the estimate at the lambda before
	scanned       bool      // the reading is for the current dual point
	scannedLambda float64
	// After a partial scan, only the blocks rescanned can be violators at that lambda.
	partial   bool
	rescanned []int

	landmarks []landmark // the last two, latest first

	// Scratch.
	skip             []bool
	doubtful, listed []int
	remainder        []float64
}

// unknown is the slack of a column that a scan has skipped.
const unknown = 1e200

// scan brings the reading up to date. It reads only the columns that a forecast
// leaves in doubt, unless they are so many that reading all is as cheap.
func (s *Solver) scan() {
	if s.scanned {
		return
	}
	if s.scannedLambda != s.lambda {
		s.estimate, s.earlier, s.scannedLambda = s.earlier, s.estimate, s.lambda
	}
	if s.scanned, s.partial = true, len(s.landmarks) > 0 && s.scanDoubtful(); !s.partial {
		s.scanAll()
	}
}

func (s *Solver) scanDoubtful() bool {
	for output := range s.outputs {
		s.forecast(output)
	}
	doubtful, few := outlook{Solver: s, cautious: true}.find(s.lambda, 1, s.outsiders/7)
	if !few {
		return false
	}
	s.rescanned, s.doubtful = s.rescanned[:0], s.doubtful[:0]
	for _, c := range doubtful {
		if s.rescanned = append(s.rescanned, c.id); s.scalar {
			s.doubtful = append(s.doubtful, c.id)
		} else {
			s.doubtful = s.coordinates(c.id, s.doubtful)
		}
	}
	for output := range s.outputs {
		s.listed = s.listed[:0]
		for _, c := range s.doubtful {
			if j := c - output*s.X.Cols; j >= 0 && j < s.X.Cols {
				s.listed = append(s.listed, j)
			}
		}
		s.X.ScanSome(s.X.Run(s.dualPoint(), output), s.listed, s.byOutput(s.estimate, output), s.byOutput(s.slack, output))
	}
	return true
}

func (s *Solver) byOutput(values []float64, output int) []float64 {
	return values[output*s.X.Cols:][:s.X.Cols]
}

func (s *Solver) scanAll() {
	s.skip = zeroed(s.skip, len(s.estimate))
	for _, c := range s.set.coordinates {
		if c >= 0 {
			s.skip[c] = true
		}
	}
	for output := range s.outputs {
		s.X.Scan(s.X.Run(s.dualPoint(), output), s.skip[output*s.X.Cols:][:s.X.Cols], s.byOutput(s.estimate, output), s.byOutput(s.slack, output))
	}
	for i, c := range s.set.coordinates { // good enough to predict from, should they leave
		if c >= 0 {
			s.estimate[c], s.slack[c] = s.set.g[i], unknown
		}
	}
	if len(s.landmarks) < 2 {
		s.landmarks = append(s.landmarks, landmark{reading: newReading(len(s.estimate))})
	}
	slices.Reverse(s.landmarks)
	latest := &s.landmarks[0]
	latest.theta = append(latest.theta[:0], s.dualPoint()...)
	copy(latest.estimate, s.estimate)
	copy(latest.slack, s.slack)
}

// forecast fills the reading without touching X. The dual point is a theta_1 +
// b theta_2 + d for the two landmarks, so a column's gradient is the same
// combination of its old ones, to within its norm times that of d. Along a path
// the dual point moves in nearly straight lines, and d is small.
func (s *Solver) forecast(output int) {
	first, second := &s.landmarks[0], &s.landmarks[len(s.landmarks)-1]
	theta, u, v := s.X.Run(s.dualPoint(), output), s.X.Run(first.theta, output), s.X.Run(second.theta, output)
	a, b := fitTwo(theta, u, v)
	s.remainder = sized(s.remainder, len(theta))
	kernel.Blend(s.remainder, theta, u, 1, -a, 0)
	kernel.Axpy(-b, v, s.remainder)
	// The second term covers the rounding of the old readings and of this sum.
	drift := s.X.Size(s.remainder)*(1+1e-9) + 1e-13*(1+math.Abs(a)+math.Abs(b))*s.unit
	s.X.Team.Chunks(s.X.Cols, vectorChunk, func(_, lo, hi int) {
		part := func(values []float64) []float64 { return s.byOutput(values, output)[lo:hi] }
		kernel.Blend(part(s.estimate), part(first.estimate), part(second.estimate), a, b, 0)
		if s.X.UnitNorms() {
			kernel.Blend(part(s.slack), part(first.slack), part(second.slack), math.Abs(a), math.Abs(b), drift)
			return
		}
		kernel.Blend(part(s.slack), part(first.slack), part(second.slack), math.Abs(a), math.Abs(b), 0)
		kernel.Axpy(drift, s.X.Deviation[lo:hi], part(s.slack))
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
	if own := vv - overlap*uv; own > 1e-10*vv {
		b = min(max((tv-overlap*tu)/own, -100), 100)
	}
	return tu/uu - b*overlap, b
}

// refine replaces the estimates of the blocks by exact values.
func (s *Solver) refine(blocks []int) {
	if len(blocks) == 0 || s.scalar && !slices.ContainsFunc(blocks, func(c int) bool { return s.slack[c] > 0 }) {
		return
	}
	coordinates, columns, _ := s.fetch(blocks)
	values := make([]float64, len(columns))
	s.X.Dots(columns, s.dualPoint(), values)
	for i, c := range coordinates {
		s.estimate[c], s.slack[c] = values[i], 0
	}
}
