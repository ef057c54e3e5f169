// Package penalty defines the penalties.
//
// Each is a function P(r) of a magnitude r >= 0, which is the absolute value of
// one coefficient or the norm of a block of them, at a strength t >= 0, which is
// lambda times the block's factor. [Term] applies one to a block.
package penalty

import "math"

// A Penalty is a nondecreasing function of a magnitude with P(0) = 0.
type Penalty interface {
	// Value returns P(r).
	Value(r, t float64) float64
	// Derivatives returns P'(r) and P''(r), from the right.
	Derivatives(r, t float64) (slope, curvature float64)
	// Shrink returns the r in [0, limit] that minimizes q r^2/2 - c r + P(r), for
	// c >= 0 and q > 0. A convex penalty also takes q = 0, and may return +Inf.
	Shrink(c, q, t, limit float64) float64
	// Threshold returns the largest c for which Shrink, with no limit, gives 0.
	// With q = +Inf that is P'(0).
	Threshold(q, t float64) float64
	// Concavity bounds -P'' at every strength. It is 0 for a convex penalty.
	Concavity() float64
}

// best returns the candidate, clamped to limit, with the least
// q r^2/2 - c r + P(r), or 0 if none does better than that.
func best(p Penalty, c, q, t, limit float64, candidates ...float64) float64 {
	var choice, least float64
	for _, r := range candidates {
		r = min(r, limit)
		if value := r*(q*r/2-c) + p.Value(r, t); r > 0 && value < least {
			choice, least = r, value
		}
	}
	return choice
}

func clamp(x, lo, hi float64) float64 {
	if x < lo {
		return lo
	}
	if x > hi {
		return hi
	}
	return x
}

// SoftThreshold returns sign(z) max(|z| - t, 0).
func SoftThreshold(z, t float64) float64 {
	if excess := math.Abs(z) - t; excess > 0 {
		return math.Copysign(excess, z)
	}
	return 0
}
