package median

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPartsGiveTheMedianOfAll(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func() float64{
		"normal":   random.NormFloat64,
		"tied":     func() float64 { return float64(random.IntN(2)) },
		"spread":   func() float64 { return math.Exp(100 * random.NormFloat64()) },
		"constant": func() float64 { return -3 },
	} {
		for _, count := range []int{1, 2, 5000, 5001} {
			values := make([]float64, count)
			for i := range values {
				values[i] = draw()
			}
			for _, near := range [][2]float64{{0, 0}, {-0.1, 0.1}, {7, 9}} {
				f := NewFinderNear(4, near[0], near[1])
				for !f.done {
					all := f.Probe().Of(nil)
					for part := range slices.Chunk(values, 700) {
						all.Merge(f.Probe().Of(part))
					}
					if f.Take(all); !f.EndPass() || f.passes > 12 {
						t.Fatalf("%s, %d values, near %v: pass %d failed", name, count, near, f.passes)
					}
				}
				if want := Of(values, make([]float64, count)); f.median != want {
					t.Errorf("%s, %d values, near %v: got %v, want %v", name, count, near, f.median, want)
				}
			}
		}
	}
}
