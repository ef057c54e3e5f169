package riskset

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Every sum must be right to its own last digits, however far apart the risks are.
func TestProductsMatchTheMatrix(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		rows, sums, spread := 1+random.IntN(60), 2+random.IntN(40), []float64{1, 30, 1000}[trial%3]
		runs, weights, eta, v := make([]Run, rows), make([]float64, rows), make([]float64, rows), make([]float64, rows)
		for i := range runs {
			a, b := random.Int32N(int32(sums)), random.Int32N(int32(sums))
			runs[i] = Run{int32(i), min(a, b), max(a, b), random.IntN(4) == 0}
			weights[i], eta[i], v[i] = random.ExpFloat64(), spread*random.NormFloat64(), random.ExpFloat64()
		}
		r := Risks{Sets: New(runs, weights, sums, []int32{0})}
		scratch, bySet, byRow := r.Scratch(), make([]float64, sums), make([]float64, rows)
		r.Weigh(eta, scratch)
		r.Sum(v, bySet, scratch)
		r.Spread(bySet, byRow, scratch)
		if r.Tops[0] != r.Tops[sums-1] {
			t.Fatalf("trial %d: twins have the tops %v and %v", trial, r.Tops[0], r.Tops[sums-1])
		}
		wantBySet, wantByRow := make([]float64, sums), make([]float64, rows)
		for i, run := range runs {
			for set := run.First; set <= run.Last; set++ {
				risk := weights[i] * math.Exp(eta[i]-r.Tops[set])
				wantBySet[set] += risk * v[i]
				wantByRow[i] += risk * bySet[set]
			}
		}
		for _, pair := range [][2][]float64{{bySet, wantBySet}, {byRow, wantByRow}} {
			for k, want := range pair[1] {
				if !(math.Abs(pair[0][k]-want) <= 1e-12*want+1e-300) {
					t.Fatalf("trial %d: entry %d is %v, want %v", trial, k, pair[0][k], want)
				}
			}
		}
	}
}
