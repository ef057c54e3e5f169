package family

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

const rows = 23

func draw(count int, value func() float64) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = value()
	}
	return values
}

// eachFamily is the conformance table: a new family needs one row.
func eachFamily(t *testing.T, check func(t *testing.T, f Loss, normal func() []float64)) {
	random := rand.New(rand.NewPCG(5, 6))
	whole := func(limit int) []float64 { return draw(rows, func() float64 { return float64(random.IntN(limit)) }) }
	repeats, events := whole(4), make([]bool, rows)
	for i := range events {
		events[i] = random.IntN(3) > 0
	}
	weights := make([]float64, rows)
	kernel.Affine(weights, repeats, 0, 1/kernel.Sum(repeats))
	for name, s := range map[string]Sample{"plain": {}, "weighted": {Weights: weights, Offset: draw(rows, random.NormFloat64)}} {
		random = rand.New(rand.NewPCG(7, 8))
		for _, row := range []struct {
			name string
			Loss
		}{
			{"gaussian", NewGaussian(draw(rows, random.NormFloat64), 1, s.Weights)},
			{"responses", NewGaussian(draw(3*rows, random.NormFloat64), 3, s.Weights)},
			{"binomial", NewBinomial(whole(2), s)},
			{"poisson", NewPoisson(whole(5), s)},
			{"gamma", NewGamma(draw(rows, random.ExpFloat64), s)},
			{"tweedie", NewTweedie(whole(4), 1.3, s)},
			{"negbin", NewNegativeBinomial(whole(5), 1.7, s)},
			{"huber", NewClipped(draw(rows, random.NormFloat64), -0.5, 1, 0.8, Sample{Weights: s.Weights})},
			{"multinomial", NewMultinomial(whole(4), 4, s)},
			{"breslow", NewCox(&Response{Y: whole(6), Events: events, Weights: s.Weights}, false, nil, s)},
			{"efron", NewCox(&Response{Y: whole(6), Events: events, Weights: s.Weights}, true, nil, s)},
			{"efron-repeats", NewCox(&Response{Y: whole(6), Events: events, Weights: repeats}, true, repeats, Sample{Weights: weights})},
			{"efron-spells", NewCox(spells(random, s.Weights), true, nil, s)},
		} {
			t.Run(row.name+"/"+name, func(t *testing.T) {
				check(t, row.Loss, func() []float64 { return draw(row.Outputs()*rows, random.NormFloat64) })
			})
		}
	}
}

func evaluateAt(f Loss, eta, direction []float64, step float64) (loss float64, residual []float64) {
	moved, residual := slices.Clone(eta), make([]float64, len(eta))
	kernel.Axpy(step, direction, moved)
	return f.Evaluate(moved, residual), residual
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	eachFamily(t, func(t *testing.T, f Loss, normal func() []float64) {
		const h = 1e-5
		eta, v := normal(), normal()
		_, residual := evaluateAt(f, eta, v, 0)
		hessian := f.Hessian(nil)
		above, residualAbove := evaluateAt(f, eta, v, h)
		below, residualBelow := evaluateAt(f, eta, v, -h)
		if got, want := -kernel.Dot(residual, v), (above-below)/(2*h); !(math.Abs(got-want) <= 1e-8) {
			t.Errorf("slope %v, finite difference %v", got, want)
		}
		curved, bounded := slices.Clone(v), slices.Clone(v)
		hessian.Apply(curved)
		hessian.ApplyDiagonal(bounded)
		for i, got := range curved {
			if want := (residualBelow[i] - residualAbove[i]) / (2 * h); !(math.Abs(got-want) <= 1e-8) {
				t.Errorf("Hessian product %d is %v, finite difference %v", i, got, want)
			}
		}
		if !(kernel.Dot(v, bounded) >= kernel.Dot(v, curved)) {
			t.Error("the diagonal does not bound the Hessian")
		}
	})
}

// At theta = the residual of another point, the Fenchel-Young gap is the Bregman
// divergence of the loss between the two.
func TestGapIsTheBregmanDivergence(t *testing.T) {
	eachFamily(t, func(t *testing.T, f Loss, normal func() []float64) {
		dual, ok := f.(Dual)
		if _, bounded := f.(Bounded); ok == bounded {
			t.Fatal("every loss has either a dual or a bound")
		}
		for _, step := range []float64{1, 1e-4} {
			eta, v := normal(), normal()
			other, theta := evaluateAt(f, eta, v, step)
			loss, residual := evaluateAt(f, eta, v, 0)
			want := loss - other - step*kernel.Dot(theta, v)
			if _, bounds := f.(*Tweedie); bounds { // from above, and tight to second order
				if got := dual.Gap(residual, theta); !(got >= want-1e-14 && got <= want*(1+step)) {
					t.Errorf("gap %v, want a little over %v", got, want)
				}
			} else if ok && !(math.Abs(dual.Gap(residual, theta)-want) <= 1e-14+1e-10*want) {
				t.Errorf("gap %v, want %v", dual.Gap(residual, theta), want)
			}
		}
	})
}

func TestLossIsNonnegativeAndNeverNaNFarOut(t *testing.T) {
	eachFamily(t, func(t *testing.T, f Loss, normal func() []float64) {
		for _, size := range []float64{1, 50, 200} {
			loss, residual := evaluateAt(f, normal(), normal(), size)
			if !(loss >= 0) || slices.ContainsFunc(residual, math.IsNaN) {
				t.Errorf("at size %v the loss is %v and the residual %v", size, loss, residual)
			}
		}
	})
}
