package median

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func bySorting(values []float64) float64 {
	x := slices.DeleteFunc(slices.Sorted(slices.Values(values)), math.IsNaN)
	if len(x) == 0 {
		return 0
	}
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

func TestMediansAgreeWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func(i int) float64{
		"normal":        func(int) float64 { return rng.NormFloat64() },
		"rising":        func(i int) float64 { return float64(i) },
		"falling":       func(i int) float64 { return -math.Exp(float64(i) / 20) },
		"half and half": func(i int) float64 { return float64(i % 2) },
		"periodic":      func(i int) float64 { return float64(i % 16) },
		"constant":      func(int) float64 { return 3 },
		"every scale":   func(int) float64 { return math.Ldexp(rng.NormFloat64(), rng.IntN(2000)-1000) },
		"neighbours":    func(int) float64 { return 1e8 + float64(rng.IntN(9))/(1<<26) },
		"with gaps":     func(int) float64 { return math.Sqrt(rng.NormFloat64()) },
		"one gap":       func(i int) float64 { return math.Sqrt(math.Abs(float64(i-5)) - 0.5) },
	} {
		for _, n := range []int{0, 1, 2, 9, 100, 8192, 10_001} {
			values := make([]float64, n)
			for i := range values {
				values[i] = draw(i)
			}
			want := bySorting(values)
			if got := Of(values, make([]float64, n)); got != want {
				t.Errorf("%s, %d values: got %v, want %v", name, n, got, want)
			}
			const room = 8
			f := NewFinder(room)
			for !f.done && f.passes <= 12 {
				for part := range slices.Chunk(values, 37) {
					f.Add(part)
				}
				if len(f.kept) > room || !f.EndPass() {
					t.Fatalf("%s, %d values: pass %d failed with %d kept", name, n, f.passes, len(f.kept))
				}
			}
			if got, found := f.Median(); got != want || !found {
				t.Errorf("%s, %d values in %d passes: got %v, want %v", name, n, f.passes, got, want)
			}
		}
	}
}
