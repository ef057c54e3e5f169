package spline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/riata-solver/riata/dataset/internal/spline"
)

// restricted is a natural spline in the closed form of truncated cubes.
func restricted(knots []float64, j int, x float64) float64 {
	cube := func(knot float64) float64 { return math.Pow(max(0, x-knot), 3) }
	a, b := knots[len(knots)-2], knots[len(knots)-1]
	return cube(knots[j]) - cube(a)*(b-knots[j])/(b-a) + cube(b)*(a-knots[j])/(b-a)
}

func TestBumpsAndALineRebuildEveryNaturalSpline(t *testing.T) {
	for _, knots := range [][]float64{{0, 1, 3}, {-2, 0, 0.5, 4, 9}, {1e9, 1e9 + 1, 1e9 + 2, 1e9 + 8}} {
		first, last := knots[0], knots[len(knots)-1]
		for j := range len(knots) - 2 {
			line := func(x float64) float64 { return restricted(knots, j, last) * (x - first) / (last - first) }
			for x := first - 5; x < last+5; x += 0.25 {
				got, want := line(x), restricted(knots, j, x)
				for k := 1; k < len(knots)-1; k++ {
					got += (restricted(knots, j, knots[k]) - line(knots[k])) * spline.Bump(knots, k)(x)
				}
				if !(math.Abs(got-want) <= 1e-10) {
					t.Fatalf("with knots %v, spline %d at %v is %v, want %v", knots, j, x, got, want)
				}
			}
		}
	}
}

func TestKnots(t *testing.T) {
	even := make([]float64, 200)
	for i := range even {
		even[i] = float64(199-i) / 2
	}
	mostlyZero := append(make([]float64, 97), 5, 2, 9)
	for _, c := range []struct{ values, want []float64 }{{even, []float64{4.5, 49.5, 94.5}}, {mostlyZero, []float64{0, 2, 9}}, {[]float64{1, 0, 1}, []float64{0, 1}}} {
		if got := spline.Knots(c.values, 3); !slices.Equal(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}
