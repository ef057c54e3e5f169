package engine

import "math"

// A history is what one coefficient and its gradient were at the lambda before
// last, and the changes that a straight line then predicted. The gradient's are
// NaN if the coefficient was not in the set.
type history struct {
	b, g               float64
	guessedB, guessedG float64
}

// trend returns the coming fall of lambda as a multiple of the last, or 0.
func (s *Solver) trend() float64 {
	if s.solved[1] <= s.solved[0] {
		return 0
	}
	return min(2, (s.solved[0]-s.lambda)/(s.solved[1]-s.solved[0]))
}

// extrapolate offers the subproblem a guess of the next change of the solution
// and of its gradient: the last, times trend. Where the path curves and lambda
// falls evenly, it adds what that guess missed by last time.
func (s *Solver) extrapolate(trend float64) {
	p, set := &s.subproblem, &s.set
	curves := !s.Quadratic() && math.Abs(trend-s.lastTrend) < 0.1*trend
	p.lead, p.leadG, s.lastTrend = p.lead[:0], p.leadG[:0], trend
	for i, past := range set.past {
		now := history{set.b[i], set.g[i], trend * (set.b[i] - past.b), trend * (set.g[i] - past.g)}
		b, g := now.guessedB, now.guessedG
		if curves {
			b, g = 2*b-trend*past.guessedB, 2*g-trend*past.guessedG
		}
		if set.past[i] = now; trend > 0 {
			p.lead, p.leadG = append(p.lead, b), append(p.leadG, g)
		}
	}
	if s.lambda == 0 || !s.Convex() { // nothing would stop a wrong guess along a null direction
		p.leadG = p.leadG[:0]
	}
}
