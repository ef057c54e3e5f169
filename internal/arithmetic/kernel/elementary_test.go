package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

const precision = 128

func precise(x float64) *big.Float { return big.NewFloat(x).SetPrec(precision) }

// preciseExpm1 sums the series of exp(x/2^k) - 1 and doubles the argument k times.
func preciseExpm1(x float64) *big.Float {
	_, exponent := math.Frexp(x)
	k := max(0, exponent+6)
	r, y := precise(math.Ldexp(x, -k)), precise(0)
	for n := 13.0; n > 0; n-- {
		y.Add(y, precise(1)).Mul(y, r).Quo(y, precise(n))
	}
	for range k {
		y.Mul(y, precise(0).Add(y, precise(2)))
	}
	return y
}

func preciseExp(x float64) *big.Float {
	y := preciseExpm1(math.Abs(x))
	if y.Add(y, precise(1)); x < 0 {
		y.Quo(precise(1), y)
	}
	return y
}

// preciseLog1p takes a step of Newton's method from a double-precision guess.
func preciseLog1p(x float64) *big.Float {
	guess := math.Log1p(x)
	back := preciseExpm1(guess)
	step := precise(0).Sub(precise(x), back)
	step.Quo(step, back.Add(back, precise(1)))
	return step.Add(step, precise(guess))
}

func checkUlps(t *testing.T, f func(dst, x []float64), reference func(float64) *big.Float, x []float64) {
	want := make([]*big.Float, len(x))
	for i, v := range x {
		want[i] = reference(v)
	}
	eachSet(t, func(t *testing.T) {
		got, worst := make([]float64, len(x)), 0.0
		f(got, x)
		for i := range x {
			miss := precise(got[i])
			lastPlace := max(want[i].MantExp(nil)-53, -1074)
			ulps, _ := miss.SetMantExp(miss.Sub(miss, want[i]), -lastPlace).Float64()
			if worst = max(worst, math.Abs(ulps)); !(worst <= 2) {
				t.Fatalf("at %v got %v, want %.20g", x[i], got[i], want[i])
			}
		}
		t.Logf("worst error %.2f ulp", worst)
	})
}

// spread returns points drawn evenly from between each pair of neighbouring edges.
func spread(edges ...float64) (x []float64) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, lo := range edges[:len(edges)-1] {
		x = append(x, fill(500, func() float64 { return lo + random.Float64()*(edges[i+1]-lo) })...)
	}
	return append(x, edges...)
}

func TestExpAccuracy(t *testing.T) {
	checkUlps(t, Exp, preciseExp, spread(-750, -744, -707, -40, -1, -1e-9, 1e-9, 1, 40, 709, 709.782712893384))
}

func TestLog1pAccuracy(t *testing.T) {
	x := spread(5e-324, 1e-307, 1e-15, 1e-8, 0.25, 0.5, 1, 2, 5, 1e3, 1e17, math.MaxFloat64)
	for k := -1074; k <= 1023; k += 3 {
		x = append(x, math.Ldexp(1.3, k))
	}
	checkUlps(t, Log1p, preciseLog1p, append(x, math.Nextafter(0.5, 0), math.Nextafter(2, 0)))
}

func TestElementaryLimits(t *testing.T) {
	inf := math.Inf(1)
	try(t, []int{1, 35}, []int{0}, func(c *trial) {
		check := func(what string, f func(dst, x []float64), x, want float64) {
			got := slices.Repeat([]float64{x}, c.n)
			f(got, got)
			c.equal(what, got, slices.Repeat([]float64{want}, c.n))
		}
		for _, pair := range [][2]float64{
			{0, 1}, {5e-324, 1}, {-inf, 0}, {-1e300, 0}, {-746, 0}, {-744.4, 5e-324},
			{709.7827128933841, inf}, {1e300, inf}, {inf, inf}, {math.NaN(), math.NaN()},
		} {
			check("Exp", Exp, pair[0], pair[1])
		}
		for _, tiny := range []float64{0, math.Copysign(0, -1), 5e-324, 1e-310, 1e-20} {
			check("Log1p", Log1p, tiny, tiny)
		}
	})
}

func TestElementaryEntriesStandAlone(t *testing.T) {
	try(t, upTo(75), everyOffset, func(c *trial) {
		for _, f := range []func(dst, x []float64){Exp, Log1p} {
			x, dst := place(c, fill(c.n, c.ExpFloat64)), c.rough(c.n)
			f(dst, x)
			for i := range x {
				f(x[i:i+1], x[i:i+1])
			}
			c.equal("entry by entry", x, dst)
		}
	})
}

func TestLogisticKeepsItsRelativeAccuracy(t *testing.T) {
	try(t, upTo(21), everyOffset, func(c *trial) {
		x := place(c, fill(c.n, func() float64 { return c.NormFloat64() * math.Pow(10, float64(c.IntN(5)-2)) }))
		losses, wrong, right := c.rough(c.n), c.rough(c.n), c.rough(c.n)
		Logistic(losses, wrong, right, x)
		for i, v := range x {
			for _, pair := range [][2]float64{{right[i], 1 / (1 + math.Exp(-v))}, {wrong[i], 1 / (1 + math.Exp(v))}, {losses[i], math.Log1p(math.Exp(-v))}} {
				if !(math.Abs(pair[0]-pair[1]) <= 2e-15*pair[1]) {
					c.fail("at %v: %v, want %v", v, pair[0], pair[1])
				}
			}
		}
	})
}
