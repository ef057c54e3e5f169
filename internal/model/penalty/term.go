package penalty

import "math"

// A Term is the penalty on one block b of coefficients at one lambda:
//
//	P(|b|_2) + L1 |b|_1
//
// A block of one coefficient has no L1 part, and only such a block has finite
// limits. Throughout, g is minus the gradient of the loss.
type Term struct {
	Penalty      Penalty
	Strength     float64
	L1           float64
	Lower, Upper float64
	// Threshold is the DualNorm up to which the block stays at zero.
	Threshold float64
}

// Norm returns |b|_2.
func Norm(b []float64) float64 {
	if len(b) == 1 {
		return math.Abs(b[0])
	}
	var squares float64
	for _, v := range b {
		squares += v * v
	}
	return math.Sqrt(squares)
}

// Value returns the term at b.
func (t *Term) Value(b []float64) float64 {
	r := Norm(b)
	if r == 0 {
		return 0
	}
	value := t.Penalty.Value(r, t.Strength)
	if t.L1 > 0 {
		for _, v := range b {
			value += t.L1 * math.Abs(v)
		}
	}
	return value
}

// Reach returns how far from zero a coefficient may go in the direction of g.
func (t *Term) Reach(g float64) float64 {
	if g < 0 {
		return -t.Lower
	}
	return t.Upper
}

// DualNorm returns the size of g that is left to move a block away from zero, after
// the L1 part and the limits have had their share.
func (t *Term) DualNorm(g []float64) float64 {
	if len(g) == 1 {
		if t.Reach(g[0]) == 0 {
			return 0
		}
		return math.Abs(g[0])
	}
	var squares float64
	for _, v := range g {
		excess := SoftThreshold(v, t.L1)
		squares += excess * excess
	}
	return math.Sqrt(squares)
}

// Violation returns the distance from g to the subdifferential at b, which is 0
// at a stationary point.
func (t *Term) Violation(b, g []float64) float64 {
	r := Norm(b)
	if r == 0 {
		return max(0, t.DualNorm(g)-t.Threshold)
	}
	slope, _ := t.Penalty.Derivatives(r, t.Strength)
	if len(b) == 1 {
		outward := g[0]*math.Copysign(1, b[0]) - slope
		if outward > 0 && r == t.Reach(b[0]) {
			return 0
		}
		return math.Abs(outward)
	}
	var squares float64
	for i, v := range b {
		miss := g[i] - slope*v/r - math.Copysign(t.L1, v)
		if v == 0 {
			miss = SoftThreshold(g[i], t.L1)
		}
		squares += miss * miss
	}
	return math.Sqrt(squares)
}

// Minimize returns the one coefficient b that minimizes q b^2/2 - c b plus the term.
func (t *Term) Minimize(c, q float64) float64 {
	if r := t.Penalty.Shrink(math.Abs(c), q, t.Strength, t.Reach(c)); r > 0 {
		return math.Copysign(r, c)
	}
	return 0
}

// Prox overwrites c with the block b that minimizes q |b|^2/2 - c'b plus the term.
func (t *Term) Prox(c []float64, q float64) {
	if len(c) == 1 {
		c[0] = t.Minimize(c[0], q)
		return
	}
	norm := t.DualNorm(c)
	r := t.Penalty.Shrink(norm, q, t.Strength, math.Inf(1))
	for i, v := range c {
		if c[i] = 0; r > 0 {
			c[i] = SoftThreshold(v, t.L1) * r / norm
		}
	}
}

// Conjugate returns the supremum over b of u'b minus the term, which is convex.
func (t *Term) Conjugate(u []float64) float64 {
	norm := t.DualNorm(u)
	r := t.Penalty.Shrink(norm, 0, t.Strength, t.Reach(u[0]))
	if r == 0 || math.IsInf(r, 1) {
		return r
	}
	return norm*r - t.Penalty.Value(r, t.Strength)
}

// MinimizeRotated overwrites c with the block b that minimizes
// sum(eigenvalues b^2)/2 - c'b plus the term, which is an ElasticNet with no L1
// part. With slope a and curvature e at zero, b = c r/((eigenvalues + e) r + a),
// and its norm r is the root of one equation.
func (t *Term) MinimizeRotated(c, eigenvalues []float64) {
	a, e := t.Penalty.Derivatives(0, t.Strength)
	if Norm(c) <= a {
		clear(c)
		return
	}
	// 1/|c/((eigenvalues + e) r + a)| is concave in r, so Newton's method climbs
	// from 0 to where it equals 1.
	var r float64
	for range 100 {
		var squares, derivative float64
		for i, v := range c {
			inverse := 1 / ((eigenvalues[i]+e)*r + a)
			square := v * v * inverse * inverse
			squares, derivative = squares+square, derivative+square*(eigenvalues[i]+e)*inverse
		}
		step := squares * (math.Sqrt(squares) - 1) / derivative
		if !(step > 1e-15*r) {
			break
		}
		r += step
	}
	for i := range c {
		c[i] *= r / ((eigenvalues[i]+e)*r + a)
	}
}
