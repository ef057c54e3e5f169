package penalty

import "math"

// SCAD is the smoothly clipped absolute deviation (Fan and Li 2001) with a ridge
// share. With a = Alpha t, its slope is a up to r = a and falls linearly to 0 at
// r = Gamma a. (1 - Alpha) t r^2/2 is added.
type SCAD struct{ Alpha, Gamma float64 }

// Value implements Penalty.
func (p SCAD) Value(r, t float64) float64 {
	a := p.Alpha * t
	capped := min(r, p.Gamma*a)
	bent := max(capped-a, 0)
	return a*capped - bent*bent/(2*(p.Gamma-1)) + (t-a)*r*r/2
}

// Derivatives implements Penalty.
func (p SCAD) Derivatives(r, t float64) (slope, curvature float64) {
	a := p.Alpha * t
	slope, curvature = (t-a)*r, t-a
	switch {
	case r < a:
		slope += a
	case r < p.Gamma*a:
		slope += (p.Gamma*a - r) / (p.Gamma - 1)
		curvature -= 1 / (p.Gamma - 1)
	}
	return slope, curvature
}

// Shrink implements Penalty.
func (p SCAD) Shrink(c, q, t, limit float64) float64 {
	if c <= p.Threshold(q, t) {
		return 0
	}
	a := p.Alpha * t
	ridged := q + (t - a)
	switch {
	case ridged*(p.Gamma-1) <= 1: // the middle piece is concave
		return best(p, c, q, t, limit, clamp((c-a)/ridged, 0, a), max(c/ridged, p.Gamma*a))
	case c <= a*(1+ridged):
		return min((c-a)/ridged, limit)
	case c < p.Gamma*a*ridged:
		return min((c*(p.Gamma-1)-p.Gamma*a)/(ridged*(p.Gamma-1)-1), limit)
	}
	return min(c/ridged, limit)
}

// Threshold implements Penalty. With little curvature, the flat part wins once
// c^2/(2q) exceeds its height.
func (p SCAD) Threshold(q, t float64) float64 {
	a := p.Alpha * t
	if bend := (q + (t - a)) * (p.Gamma + 1); bend < 1 {
		return a * math.Sqrt(bend)
	}
	return a
}

// Concavity implements Penalty.
func (p SCAD) Concavity() float64 { return 1 / (p.Gamma - 1) }
