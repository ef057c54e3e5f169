package penalty

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// penalties is the conformance table: a new penalty needs one row, with its
// documented formula written out independently.
var penalties = []struct {
	Penalty
	formula func(r, t float64) float64
}{
	{ElasticNet{1}, func(r, t float64) float64 { return t * r }},
	{ElasticNet{0}, func(r, t float64) float64 { return t * r * r / 2 }},
	{ElasticNet{0.3}, func(r, t float64) float64 { return 0.3*t*r + 0.7*t*r*r/2 }},
	{Bridge{0.2}, power(0.2)},
	{Bridge{0.5}, power(0.5)},
	{Bridge{0.95}, power(0.95)},
	{Bridge{1.05}, power(1.05)},
	{Bridge{1.5}, power(1.5)},
	{Bridge{4}, power(4)},
	{MCP{1, 3}, func(r, t float64) float64 { return mcpFormula(r, t, 3) }},
	{MCP{0.6, 1.2}, func(r, t float64) float64 { return mcpFormula(r, 0.6*t, 1.2) + 0.4*t*r*r/2 }},
	{SCAD{1, 3.7}, func(r, t float64) float64 { return scadFormula(r, t, 3.7) }},
	{SCAD{0.6, 2.1}, func(r, t float64) float64 { return scadFormula(r, 0.6*t, 2.1) + 0.4*t*r*r/2 }},
}

func power(gamma float64) func(r, t float64) float64 {
	return func(r, t float64) float64 { return t * math.Pow(r, gamma) }
}

func mcpFormula(r, t, gamma float64) float64 {
	if r > gamma*t {
		return gamma * t * t / 2
	}
	return t*r - r*r/(2*gamma)
}

func scadFormula(r, t, gamma float64) float64 {
	switch {
	case r <= t:
		return t * r
	case r <= gamma*t:
		return (2*gamma*t*r - r*r - t*t) / (2 * (gamma - 1))
	}
	return t * t * (gamma + 1) / 2
}

func eachPenalty(t *testing.T, check func(t *testing.T, p Penalty, formula func(r, t float64) float64, draw func() float64)) {
	for _, row := range penalties {
		t.Run(fmt.Sprintf("%T%v", row.Penalty, row.Penalty), func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for range 300 {
				check(t, row.Penalty, row.formula, func() float64 { return math.Exp(5*random.Float64() - 3.5) })
			}
		})
	}
}

// bruteMinimum refines a grid on [lo, hi] round its best point.
func bruteMinimum(f func(float64) float64, lo, hi float64) float64 {
	least := min(f(lo), f(hi))
	for range 4 {
		const points = 300
		at, step, local := lo, (hi-lo)/points, math.Inf(1)
		for k := range points + 1 {
			if x := min(hi, lo+float64(k)*step); f(x) < local {
				at, local = x, f(x)
			}
		}
		least, lo, hi = min(least, local), max(lo, at-step), min(hi, at+step)
	}
	return least
}

func TestValueAndDerivativesFollowTheFormula(t *testing.T) {
	eachPenalty(t, func(t *testing.T, p Penalty, formula func(r, t float64) float64, draw func() float64) {
		r, strength := draw(), draw()
		if got, want := p.Value(r, strength), formula(r, strength); !(math.Abs(got-want) <= 1e-13*want) {
			t.Fatalf("P(%v; %v) = %v, want %v", r, strength, got, want)
		}
		h := 1e-6 * r
		slope, curvature := p.Derivatives(r, strength)
		above, _ := p.Derivatives(r+h, strength)
		below, _ := p.Derivatives(r-h, strength)
		if want := (formula(r+h, strength) - formula(r-h, strength)) / (2 * h); !(math.Abs(slope-want) <= 1e-6*(1+want)) {
			t.Fatalf("P'(%v; %v) = %v, want %v", r, strength, slope, want)
		}
		if want := (above - below) / (2 * h); !(math.Abs(curvature-want) <= 1e-6*(1+math.Abs(want))) || !(-curvature <= p.Concavity()*(1+1e-12)) {
			t.Fatalf("P''(%v; %v) = %v, want %v and at least %v", r, strength, curvature, want, -p.Concavity())
		}
	})
}

func TestShrinkIsTheGlobalMinimizer(t *testing.T) {
	eachPenalty(t, func(t *testing.T, p Penalty, formula func(r, t float64) float64, draw func() float64) {
		c, q, strength := draw(), draw(), draw()
		objective := func(r float64) float64 { return q*r*r/2 - c*r + formula(r, strength) }
		for _, limit := range []float64{math.Inf(1), draw()} {
			r := p.Shrink(c, q, strength, limit)
			if want := bruteMinimum(objective, 0, min(limit, c/q)); !(r >= 0) || !(r <= limit) || !(objective(r) <= want+1e-12*c*c/q) {
				t.Fatalf("c=%v q=%v t=%v limit=%v: r=%v gives %v, brute force %v", c, q, strength, limit, r, objective(r), want)
			}
		}
		threshold := p.Threshold(q, strength)
		if p.Shrink(threshold, q, strength, math.Inf(1)) != 0 || p.Shrink(threshold*(1+1e-9)+1e-9, q, strength, math.Inf(1)) == 0 {
			t.Fatalf("q=%v t=%v: the minimizer does not leave 0 at %v", q, strength, threshold)
		}
	})
}

func TestBlockProxIsStationaryAndMeetsItsConjugate(t *testing.T) {
	eachPenalty(t, func(t *testing.T, p Penalty, _ func(r, t float64) float64, draw func() float64) {
		if p.Concavity() > 0 {
			return
		}
		term := Term{Penalty: p, Strength: draw(), L1: draw() / 4, Lower: math.Inf(-1), Upper: math.Inf(1)}
		term.Threshold = p.Threshold(math.Inf(1), term.Strength)
		c, q := []float64{draw(), -draw(), draw()}, draw()
		b := append([]float64{}, c...)
		term.Prox(b, q)
		g, product := make([]float64, len(b)), 0.0
		for i := range g {
			g[i] = (c[i] - q*b[i]) * (1 - 1e-14) // just inside the conjugate's domain
			product += g[i] * b[i]
		}
		if violation := term.Violation(b, g); !(violation <= 1e-11) {
			t.Fatalf("%+v: prox of %v violates by %v", term, c, violation)
		}
		if gap := term.Value(b) + term.Conjugate(g) - product; !(math.Abs(gap) <= 1e-10*(1+product)) {
			t.Fatalf("%+v: the Fenchel-Young gap at the prox of %v is %v", term, c, gap)
		}
	})
}

func TestRotatedMinimizerIsStationaryForAnySpectrum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		p := ElasticNet{Alpha: []float64{1, 0.4}[random.IntN(2)]}
		term := Term{Penalty: p, Strength: 2 * random.Float64()}
		term.Threshold = p.Threshold(1, term.Strength)
		c, eigenvalues, g := make([]float64, 4), make([]float64, 4), make([]float64, 4)
		for i := range c {
			c[i], eigenvalues[i] = random.NormFloat64(), math.Exp(-12*random.Float64())
		}
		b := append([]float64{}, c...)
		term.MinimizeRotated(b, eigenvalues)
		for i := range g {
			g[i] = c[i] - eigenvalues[i]*b[i]
		}
		if violation := term.Violation(b, g); !(violation <= 1e-12) {
			t.Fatalf("c=%v eigenvalues=%v: violation %v", c, eigenvalues, violation)
		}
	}
}
