package complete

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fit insists on a valid model that converged.
func fit(t testing.TB, m Matrix, options Options) *Model {
	t.Helper()
	model, err := Fit(t.Context(), m, options)
	must(t, err)
	must(t, model.Validate())
	if !model.Converged {
		t.Fatalf("lambda %g: the gap is %g after %d iterations", model.Lambda, model.Gap, model.Iterations)
	}
	return model
}

// sample observes a share of a random low-rank matrix, with noise.
func sample(seed uint64, rows, columns, rank int, share, noise float64) (m Matrix, truth *mat.Dense) {
	rng := rand.New(rand.NewPCG(seed, 0))
	normal := func(_, _ int, _ float64) float64 { return rng.NormFloat64() }
	a, b := mat.NewDense(rows, rank, nil), mat.NewDense(rank, columns, nil)
	a.Apply(normal, a)
	b.Apply(normal, b)
	m, truth = Matrix{Rows: rows, Columns: columns}, new(mat.Dense)
	truth.Mul(a, b)
	for i := range rows {
		for j := range columns {
			if rng.Float64() < share || i+j == 0 {
				m.Cells = append(m.Cells, Cell{i, j, truth.At(i, j) + noise*rng.NormFloat64()})
			}
		}
	}
	return m, truth
}

func filled(model *Model) *mat.Dense {
	out := mat.NewDense(model.Rows.Len(), model.Columns.Len(), nil)
	out.Apply(func(i, j int, _ float64) float64 { return model.Predict(i, j) }, out)
	return out
}

func relativeError(got, want mat.Matrix) float64 {
	var difference mat.Dense
	difference.Sub(got, want)
	return mat.Norm(&difference, 2) / mat.Norm(want, 2)
}

// objectiveOf evaluates the documented objective from the model's public parts.
func objectiveOf(m Matrix, model *Model) float64 {
	a, b := model.Rows.Offsets, model.Columns.Offsets
	total := model.Lambda*floats.Sum(model.SingularValues) + model.OffsetPenalty*(floats.Dot(a, a)+floats.Dot(b, b))/2
	for _, c := range m.Cells {
		total += math.Pow(c.Value-model.Predict(c.Row, c.Column), 2) / 2
	}
	return total
}
