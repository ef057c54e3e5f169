package graph_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/graph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func rowsOf(x mat.Matrix) graph.Data { return graph.Data{X: must(design.FromGonum(x))} }

func given(s mat.Matrix) graph.Data {
	return graph.Data{X: must(design.FromGonum(mat.DenseCopyOf(s))), Covariance: true}
}

func at(lambdas ...float64) graph.Options { return graph.Options{Lambdas: lambdas} }

func fit(t *testing.T, data graph.Data, options graph.Options) *graph.Path {
	t.Helper()
	path, err := graph.Fit(t.Context(), data, options)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// A shape gives a cell from the earlier ones of its row, and a draw that the row shares.
type shape func(earlier []float64, common, noise float64) float64

var shapes = map[string]shape{
	"noise":  func(_ []float64, _, noise float64) float64 { return noise },
	"factor": func(_ []float64, common, noise float64) float64 { return 2*common + noise },
	"chain":  following(func(j int) int { return j - 1 }, 0.7, 0.7),
	"hubs":   following(func(j int) int { return j - j%12 }, 1, 1),
	"smooth": following(func(j int) int { return j - 1 }, 1, 1e-2),
	"copies": following(func(j int) int { return j - j%3 }, 1, 0),
	"nearly": following(func(j int) int { return j - j%3 }, -1, 1e-7),
}

func following(parent func(j int) int, slope, deviation float64) shape {
	return func(earlier []float64, _, noise float64) float64 {
		if k := parent(len(earlier)); k >= 0 && k < len(earlier) {
			return slope*earlier[k] + deviation*noise
		}
		return noise
	}
}

func draw(name string, rows, columns int, seed uint64) *mat.Dense {
	random, x := rand.New(rand.NewPCG(seed, 1)), mat.NewDense(rows, columns, nil)
	for i := range rows {
		row, common := x.RawRowView(i), random.NormFloat64()
		for j := range row {
			row[j] = shapes[name](row[:j], common, random.NormFloat64())
		}
	}
	return x
}

// moments returns the S of a fit with these options.
func moments(x mat.Matrix, o graph.Options) *mat.SymDense {
	var s mat.SymDense
	if rows, _ := x.Dims(); o.NoStandardize {
		stat.CovarianceMatrix(&s, x, nil)
		s.ScaleSym(1-1/float64(rows), &s)
	} else {
		stat.CorrelationMatrix(&s, x, nil)
	}
	return &s
}

func dense(n *graph.Network) *mat.SymDense {
	theta := mat.NewSymDense(n.Row[len(n.Row)-1]+1, nil)
	for a, value := range n.Value {
		theta.SetSym(n.Row[a], n.Column[a], value)
	}
	return theta
}

// judge returns a network's objective, and its gap over p at the dual point
// S + clip(inverse(T) - S). It shares no code with the solver.
func judge(t *testing.T, s *mat.SymDense, n *graph.Network, factors []graph.EdgeFactor) (objective, gap float64) {
	t.Helper()
	p, theta := s.SymmetricDim(), dense(n)
	bound, scaled, dual := mat.NewSymDense(p, nil), mat.NewSymDense(p, nil), mat.NewSymDense(p, nil)
	unit := func(i, j int) float64 { return math.Sqrt(s.At(i, i)) * math.Sqrt(s.At(j, j)) }
	for i := range p {
		for j := range i {
			bound.SetSym(i, j, n.Lambda)
		}
	}
	for _, f := range factors {
		if bound.SetSym(f.From, f.To, n.Lambda*f.Factor); math.IsInf(f.Factor, 1) {
			bound.SetSym(f.From, f.To, f.Factor)
		}
	}
	var logUnits float64
	for i := range p {
		logUnits += math.Log(s.At(i, i))
		for j := range p {
			if value := theta.At(i, j); value != 0 {
				objective += value*s.At(i, j) + math.Abs(value)*bound.At(i, j)
				scaled.SetSym(i, j, value*unit(i, j))
			}
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(scaled) {
		t.Fatalf("at lambda %v the precision matrix is not positive definite", n.Lambda)
	}
	objective -= factor.LogDet() - logUnits
	_ = factor.InverseTo(dual) // it warns of a large condition number
	for i := range p {
		for j := range i + 1 {
			center, reach := s.At(i, j)/unit(i, j), bound.At(i, j)/unit(i, j)
			dual.SetSym(i, j, min(max(dual.At(i, j), center-reach), center+reach))
		}
	}
	if !factor.Factorize(dual) {
		return objective, math.Inf(1)
	}
	return objective, (objective - factor.LogDet() - logUnits - float64(p)) / float64(p)
}

// certify holds every network of a path to the default tolerance, by its own word and by judge.
func certify(t *testing.T, s *mat.SymDense, path *graph.Path, factors []graph.EdgeFactor) {
	t.Helper()
	for k := range path.Networks {
		n := &path.Networks[k]
		objective, gap := judge(t, s, n, factors)
		if !path.Converged || !n.Converged || !(n.Gap <= 1e-7) || !(gap <= 1e-7) {
			t.Errorf("at lambda %v the gap is %v, and is given as %v after %d sweeps", n.Lambda, gap, n.Gap, n.Iterations)
		}
		near(t, "the objective", n.Objective, objective, 1e-8*float64(s.SymmetricDim()))
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, and should be within %v of %v", what, got, tolerance, want)
	}
}

func sameMatrix(t *testing.T, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	var difference mat.Dense
	difference.Sub(got, want)
	near(t, "the distance between the matrices", difference.Norm(2), 0, tolerance*mat.Norm(want, 2))
}
