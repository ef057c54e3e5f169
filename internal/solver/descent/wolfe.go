package descent

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

const (
	sufficientDecrease = 1e-4
	flattening         = 0.9
	maxTrials          = 100
)

// A walker holds the current point of a line-search method, and the one before.
type walker struct {
	Point
	f         Func
	previous  Point
	direction []float64
}

func newWalker(f Func, x []float64) walker {
	p := NewPoint(f, x)
	return walker{Point: p, f: f, previous: p.clone(), direction: make([]float64, len(x))}
}

// A sample is phi(t) = f(x + t direction) and its slope.
type sample struct{ t, value, slope float64 }

// try evaluates a step of length t, using previous as scratch space.
func (w *walker) try(t float64) sample {
	trial := &w.previous
	vector.AddScaled(trial.X, w.X, t, w.direction)
	trial.Value = w.f(trial.X, trial.Gradient)
	if !trial.Finite() {
		return sample{t, math.Inf(1), math.NaN()}
	}
	return sample{t, trial.Value, kernel.Dot(trial.Gradient, w.direction)}
}

// accept moves to the point last tried, and reports whether it is a new one.
func (w *walker) accept() bool {
	w.Point, w.previous = w.previous, w.Point
	return !slices.Equal(w.X, w.previous.X)
}

// search moves along the direction, trying t first, to a point that meets the
// Wolfe conditions
//
//	phi(t) <= phi(0) + c1 t phi'(0),    phi'(t) >= c2 phi'(0).
//
// Failing that it settles for the first alone.
func (w *walker) search(t float64) bool {
	start := sample{0, w.Value, kernel.Dot(w.Gradient, w.direction)}
	if !(start.slope < 0) {
		return false
	}
	lo, hi := start, sample{t: math.Inf(1)}
	for range maxTrials {
		switch s := w.try(t); {
		case !decreases(start, s):
			hi = s
		case s.slope < flattening*start.slope:
			lo = s
		default:
			return w.accept()
		}
		if t = nextTrial(lo, hi); t <= lo.t || t >= hi.t {
			break
		}
	}
	return w.try(lo.t).value < start.value && w.accept()
}

// decreases is the first Wolfe condition. Where the values differ by rounding
// alone it takes their difference from the slopes, as for a quadratic.
func decreases(start, s sample) bool {
	change := s.value - start.value
	if math.Abs(change) <= rounding*math.Abs(start.value) {
		change = s.t * (start.slope + s.slope) / 2
	}
	return change <= sufficientDecrease*s.t*start.slope
}

// nextTrial extrapolates until the step is bracketed, then takes the zero of
// the interpolated slope, kept away from the ends.
func nextTrial(lo, hi sample) float64 {
	if math.IsInf(hi.t, 1) {
		return 4 * lo.t
	}
	share := 0.25
	if hi.slope > 0 {
		share = min(max(lo.slope/(lo.slope-hi.slope), 0.1), 0.9)
	}
	return lo.t + share*(hi.t-lo.t)
}
