package penalty

import "math"

// MCP is the minimax concave penalty (Zhang 2010) with a ridge share. With
// a = Alpha t, P(r) is a r - r^2/(2 Gamma) up to r = Gamma a and constant beyond,
// plus (1 - Alpha) t r^2/2.
type MCP struct{ Alpha, Gamma float64 }

// Value implements Penalty.
func (p MCP) Value(r, t float64) float64 {
	a := p.Alpha * t
	bent := min(r, p.Gamma*a)
	return bent*(a-bent/(2*p.Gamma)) + (t-a)*r*r/2
}

// Derivatives implements Penalty.
func (p MCP) Derivatives(r, t float64) (slope, curvature float64) {
	a := p.Alpha * t
	if r < p.Gamma*a {
		return a - r/p.Gamma + (t-a)*r, t - a - 1/p.Gamma
	}
	return (t - a) * r, t - a
}

// Shrink implements Penalty.
func (p MCP) Shrink(c, q, t, limit float64) float64 {
	if c <= p.Threshold(q, t) {
		return 0
	}
	a := p.Alpha * t
	ridged := q + (t - a)
	switch {
	case ridged*p.Gamma <= 1: // concave up to Gamma a, so the minimum is at an end
		return best(p, c, q, t, limit, max(c/ridged, p.Gamma*a))
	case c < p.Gamma*a*ridged:
		return min((c-a)/(ridged-1/p.Gamma), limit)
	}
	return min(c/ridged, limit)
}

// Threshold implements Penalty. Where the scalar problem is not convex, the
// flat part wins once c^2/(2q) exceeds its height.
func (p MCP) Threshold(q, t float64) float64 {
	a := p.Alpha * t
	if bend := (q + (t - a)) * p.Gamma; bend < 1 {
		return a * math.Sqrt(bend)
	}
	return a
}

// Concavity implements Penalty.
func (p MCP) Concavity() float64 { return 1 / p.Gamma }
