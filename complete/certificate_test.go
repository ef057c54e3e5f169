package complete

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func singularValues(t *testing.T, a mat.Matrix) []float64 {
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDNone) {
		t.Fatal("gonum's SVD failed")
	}
	return svd.Values(nil)
}

// exactGap is the gap at the best multiple of the residual, by a dense SVD.
func exactGap(t *testing.T, m Matrix, model *Model) float64 {
	residual := mat.NewDense(m.Rows, m.Columns, nil)
	rows, columns := make([]float64, m.Rows), make([]float64, m.Columns)
	var linear, quadratic float64
	for _, c := range m.Cells {
		r := c.Value - model.Predict(c.Row, c.Column)
		residual.Set(c.Row, c.Column, r)
		rows[c.Row] += r
		columns[c.Column] += r
		linear += r * (c.Value - model.Mean)
		quadratic += r * r
	}
	if quadratic == 0 {
		return 0
	}
	if model.OffsetPenalty > 0 {
		quadratic += (floats.Dot(rows, rows) + floats.Dot(columns, columns)) / model.OffsetPenalty
	}
	c := max(0, min(linear/quadratic, model.Lambda/singularValues(t, residual)[0]))
	return 1 - (c*linear-c*c*quadratic/2)/objectiveOf(m, model)
}

// However early a fit is stopped, its gap covers the exact one, which covers
// the distance to the optimum.
func TestGapIsABound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(60) {
		m, _ := sample(seed, 2+rng.IntN(70), 2+rng.IntN(70), 1+rng.IntN(5), 0.05+0.7*rng.Float64(), rng.Float64())
		options := Options{Lambdas: []float64{0.3 + 6*rng.Float64()}, NoCenter: seed%2 == 0, Tolerance: 1e-8, Threads: 1, Seed: seed}
		optimum := fit(t, m, options).Objective
		for _, solver := range solvers {
			options.Solver, options.MaxIterations, options.MaxRank = solver, 1+rng.IntN(60), rng.IntN(2)*rng.IntN(6)
			options.Tolerance = math.Pow(10, -float64(1+rng.IntN(6)))
			model, err := Fit(t.Context(), m, options)
			must(t, err)
			exact, excess := exactGap(t, m, model), 1-optimum/objectiveOf(m, model)
			if !(excess <= exact+1e-12 && exact <= model.Gap+1e-12) {
				t.Errorf("seed %d, %s: excess %g, exact gap %g, reported gap %g", seed, solver, excess, exact, model.Gap)
			}
		}
	}
}

// A top eigenvalue just above a dense spectrum stays hidden from the Ritz
// values for many steps. The upper bound must cover it at every one.
func TestLanczosBracketsAHiddenEigenvalue(t *testing.T) {
	const n = 600
	m := Matrix{Rows: n, Columns: n}
	for i := range n {
		m.Cells = append(m.Cells, Cell{i, i, 0.75 * math.Cos(float64(i)/n)})
	}
	m.Cells[n/2].Value = 0.751
	s, err := start(t.Context(), nil, m, Options{NoCenter: true})
	must(t, err)
	const top = 0.751 * 0.751
	for range 3 {
		lo, hi := 0.0, 1.0
		for l := s.newLanczos(nil); len(l.diagonal) < 250 && l.step(); {
			if lo, hi = l.bounds(); !(lo <= top+1e-14) || !(hi >= top-1e-14) {
				t.Fatalf("step %d gives [%v, %v], which misses %v", len(l.diagonal), lo, hi, top)
			}
		}
		if !(hi-lo <= 1e-4) {
			t.Errorf("the bracket is still [%v, %v]", lo, hi)
		}
	}
}
