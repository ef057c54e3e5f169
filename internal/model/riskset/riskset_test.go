package riskset

import (
	"math"
	"math/rand/v2"
	"testing"
)

// However far apart the risks are, every set's sum must be right to 11 digits, and every row's to 11 decimals.
func TestProductsMatchTheMatrix(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 400 {
		rows, sums, spread := 1+random.IntN(60), 2+random.IntN(40), []float64{1, 3, 30, 1000}[trial%4]
		runs, weights, eta, v := make([]Run, rows), make([]float64, rows), make([]float64, rows), make([]float64, rows)
		for i := range runs {
			a, b := random.Int32N(int32(sums)), random.Int32N(int32(sums))
			runs[i] = Run{int32(i), 0, min(a, b), max(a, b)}
			weights[i], eta[i], v[i] = random.ExpFloat64(), spread*random.NormFloat64(), 1+random.Float64()
		}
		r := New(runs, weights, sums, []int32{0})
		scratch, bySet, byRow := new(Scratch), make([]float64, sums), make([]float64, rows)
		r.Weigh(eta, bySet, scratch)
		shares := make([]float64, sums) // so that each set spreads a total of 1, as in a gradient
		for set, total := range bySet {
			if total > 1e-100 {
				shares[set] = 1 / total
			}
		}
		r.Sum(v, bySet, scratch)
		r.Spread(shares, byRow, scratch)
		if r.Tops[0] != r.Tops[sums-1] {
			t.Fatalf("trial %d: twins have the tops %v and %v", trial, r.Tops[0], r.Tops[sums-1])
		}
		wantBySet, wantByRow := make([]float64, sums), make([]float64, rows)
		for i, run := range runs {
			for set := run.First; set <= run.Last; set++ {
				risk := weights[i] * math.Exp(eta[i]-r.Tops[set])
				wantBySet[set] += risk * v[i]
				wantByRow[i] += risk * shares[set]
			}
		}
		for floor, pair := range [][2][]float64{{bySet, wantBySet}, {byRow, wantByRow}} {
			for k, want := range pair[1] {
				if !(math.Abs(pair[0][k]-want) <= 1e-11*(want+float64(floor))+1e-300) {
					t.Fatalf("trial %d: entry %d is %v, want %v", trial, k, pair[0][k], want)
				}
			}
		}
	}
}
