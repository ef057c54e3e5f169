package optimize

import "math"

// horizon is where a search that is still going downhill gives up.
const horizon = 1e150

type probe struct{ t, value float64 }

// minimizeLine returns a local minimizer of f, which is start unless another
// point is lower.
func minimizeLine(f func(float64) float64, start float64) float64 {
	at := func(t float64) probe {
		if value := f(t); !math.IsNaN(value) {
			return probe{t, value}
		}
		return probe{t, math.Inf(1)}
	}
	a, best, c := bracket(at, start)
	for range 200 {
		if math.Abs(a.t-best.t) > math.Abs(c.t-best.t) {
			a, c = c, a
		}
		next := at(best.t + (2-math.Phi)*(c.t-best.t))
		if next.t == best.t || max(a.value, c.value) <= best.value {
			break
		}
		if next.value < best.value {
			a, best = best, next
		} else {
			c = next
		}
	}
	// Kinks and bounds are most often at 0, which the search only approaches.
	if start != best.t && math.Abs(best.t) <= 1e-8*max(math.Abs(start), 1) && at(0).value <= best.value {
		return 0
	}
	return best.t
}

// bracket walks downhill in growing strides, to three points of which the
// middle one is lowest.
func bracket(at func(float64) probe, start float64) (a, b, c probe) {
	stride := 0.1 * max(math.Abs(start), 1)
	a, b, c = at(start-stride), at(start), at(start+stride)
	if a.value < c.value {
		a, c = c, a
	}
	for c.value < b.value && math.Abs(b.t) < horizon {
		a, b, c = b, c, at(c.t+math.Phi*(c.t-b.t))
	}
	return a, b, c
}
