package family

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// spells draws rows in two strata that start and stop at whole times, so that many are tied.
func spells(random *rand.Rand, weights []float64) *Response {
	r := &Response{Weights: weights}
	for range rows {
		start := float64(random.IntN(5))
		r.Start, r.Y = append(r.Start, start), append(r.Y, start+float64(1+random.IntN(4)))
		r.Events, r.Strata = append(r.Events, random.IntN(3) > 0), append(r.Strata, []string{"a", "b"}[random.IntN(2)])
	}
	return r
}

// The gap at theta is the most that loss + theta'eta can fall, which descent approaches from below.
func TestCoxGapBoundIsTrueAndOfSecondOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 48 {
		f := NewCox(spells(random, nil), trial%2 == 0, nil, Sample{})
		scale, length := []float64{1, 0.5, 0.99, 0.9999}[trial/2%4], []float64{0, 0.001, 0.9}[trial/8%3]
		eta, theta := draw(rows, random.NormFloat64), make([]float64, rows)
		step := draw(rows, func() float64 { return length * random.Float64() })
		loss := f.Evaluate(eta, theta)
		bound, curved := f.GapBound(loss, scale, step), slices.Clone(step)
		f.Hessian(nil).Apply(curved)
		kernel.Axpy(-1, curved, theta)
		kernel.Affine(theta, theta, 0, scale)

		moved, residual := slices.Clone(eta), make([]float64, rows)
		var gap float64
		for range 1000 {
			gap = max(gap, loss+kernel.Dot(theta, eta)-f.Evaluate(moved, residual)-kernel.Dot(theta, moved))
			kernel.Axpy(-1, theta, residual)
			kernel.Axpy(4, residual, moved)
		}
		if !(gap <= bound+1e-14 && bound <= 100*gap+1e-14) {
			t.Errorf("scale %v and step %v: the bound is %g for a gap of at least %g", scale, length, bound, gap)
		}
	}
}

func TestCoxGapBoundRefusesALongStep(t *testing.T) {
	f := NewCox(&Response{Y: []float64{1, 2}, Events: []bool{true, true}}, true, nil, Sample{})
	loss := f.Evaluate([]float64{0, 0}, make([]float64, 2))
	if bound := f.GapBound(loss, 1, []float64{0, 3}); !math.IsInf(bound, 1) {
		t.Errorf("the bound is %v outside the conjugate's domain", bound)
	}
}
