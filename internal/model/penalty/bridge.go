package penalty

import "math"

// Bridge is P(r) = t r^Gamma (Fu 1998), for a positive Gamma other than 1.
type Bridge struct{ Gamma float64 }

// Value implements Penalty.
func (p Bridge) Value(r, t float64) float64 { return t * math.Pow(r, p.Gamma) }

// Derivatives implements Penalty.
func (p Bridge) Derivatives(r, t float64) (slope, curvature float64) {
	if t == 0 {
		return 0, 0
	}
	if r == 0 {
		return t * p.Gamma * math.Pow(0, p.Gamma-1), t * p.Gamma * (p.Gamma - 1) * math.Pow(0, p.Gamma-2)
	}
	slope = t * p.Gamma * math.Pow(r, p.Gamma-1)
	return slope, (p.Gamma - 1) * slope / r
}

// Shrink implements Penalty. It finds the largest root of q r + P'(r) = c by
// Newton's method in log r. The left side is convex there, so the iterates fall
// to the root from any start above it.
func (p Bridge) Shrink(c, q, t, limit float64) float64 {
	if c <= p.Threshold(q, t) {
		return 0
	}
	r := c / q
	if t == 0 {
		return min(r, limit)
	}
	if p.Gamma > 1 {
		r = min(r, math.Pow(c/(t*p.Gamma), 1/(p.Gamma-1)))
	}
	for q > 0 && r > 0 {
		slope, _ := p.Derivatives(r, t)
		next := r * math.Exp(-(q*r+slope-c)/(q*r+(p.Gamma-1)*slope))
		if !(next < r) {
			break
		}
		r = next
	}
	if p.Gamma < 1 && r > limit {
		return best(p, c, q, t, limit, limit)
	}
	return min(r, limit)
}

// Threshold implements Penalty. Below Gamma = 1 the minimizer jumps from 0 to
// the r at which the two tie.
func (p Bridge) Threshold(q, t float64) float64 {
	if p.Gamma > 1 || t == 0 {
		return 0
	}
	jump := math.Pow(2*t*(1-p.Gamma)/q, 1/(2-p.Gamma))
	return q * jump * (2 - p.Gamma) / (2 * (1 - p.Gamma))
}

// Concavity implements Penalty.
func (p Bridge) Concavity() float64 {
	if p.Gamma < 1 {
		return math.Inf(1)
	}
	return 0
}
