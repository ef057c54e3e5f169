package graph_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
	"github.com/riata-solver/riata/graph"
	"github.com/riata-solver/riata/internal/shareddata"
)

func hasNote(t *testing.T, path *graph.Path, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(path.Notes, "\n"), part) {
		t.Errorf("no note says %q: %q", part, path.Notes)
	}
}

func TestScalesThatDifferWithoutStandardizing(t *testing.T) {
	for _, rows := range []int{80, 15} {
		x := draw("factor", rows, 30, 1)
		x.Apply(func(_, j int, v float64) float64 { return v * math.Pow(10, 4-8*float64(j)/29) }, x)
		for _, o := range []graph.Options{{LambdaCount: 5, LambdaMinRatio: 1e-6}, at(1), at(0.01)} {
			o.NoStandardize = true
			certify(t, moments(x, o), fit(t, rowsOf(x), o), nil)
		}
	}
}

func TestRealData(t *testing.T) {
	for _, c := range []struct {
		file    string
		columns int
		lambdas []float64
	}{{"colon.csv", 270, []float64{0.8, 0.4}}, {"gasoline.csv", 100, []float64{0.9, 0.1, 0.01}}} {
		t.Run(c.file, func(t *testing.T) {
			table := must(dataset.ReadMatrix(t.Context(), shareddata.Path(t, c.file), dataset.Options{}))
			x := mat.NewDense(table.Rows, c.columns, nil)
			x.Apply(func(i, j int, _ float64) float64 { return table.X.At(i, j+1) }, x)
			certify(t, moments(x, graph.Options{}), fit(t, rowsOf(x), at(c.lambdas...)), nil)
		})
	}
}

func TestLambdaZeroInverts(t *testing.T) {
	x := draw("chain", 200, 70, 2)
	var want mat.Dense
	must(0, want.Inverse(moments(x, graph.Options{})))
	path := fit(t, rowsOf(x), at(0.1, 0))
	certify(t, moments(x, graph.Options{}), path, nil)
	sameMatrix(t, dense(&path.Networks[1]), &want, 1e-12)
}

// With a known graph the estimate can exist though S is singular.
func TestLambdaZeroOnAGivenGraph(t *testing.T) {
	x, o := draw("chain", 6, 20, 3), at(0)
	for i := range 20 {
		for j := range i - 1 {
			o.PenaltyFactors = append(o.PenaltyFactors, graph.EdgeFactor{From: i, To: j, Factor: math.Inf(1)})
		}
	}
	path := fit(t, rowsOf(x), o)
	certify(t, moments(x, o), path, o.PenaltyFactors)
	if edges := len(path.Network().Edges()); edges != 19 {
		t.Errorf("a chain of 20 has %d edges", edges)
	}
}

func TestAConstantColumnStandsAlone(t *testing.T) {
	x := draw("chain", 20, 6, 4)
	want := dense(fit(t, rowsOf(x.Slice(0, 20, 0, 5)), at(0.1)).Network())
	x.SetCol(5, slices.Repeat([]float64{0.1}, 20))
	path := fit(t, rowsOf(x), at(0.1))
	hasNote(t, path, "column 5 is constant")
	want = want.GrowSym(1).(*mat.SymDense)
	want.SetSym(5, 5, 1)
	sameMatrix(t, dense(path.Network()), want, 1e-12)

	x.Set(0, 5, 1) // it is still constant without one fold
	if path := fit(t, rowsOf(x), graph.Options{Folds: 4}); !path.Converged {
		t.Error("cross-validation did not converge")
	}
	path = fit(t, rowsOf(mat.NewDense(3, 3, nil)), graph.Options{})
	hasNote(t, path, "column 0 and 2 more are constant")
	sameMatrix(t, dense(path.Network()), mat.NewDiagDense(3, []float64{1, 1, 1}), 0)
}

var indefinite = mat.NewSymDense(3, []float64{1, 0.9, -0.5, 0.9, 1, 0.9, -0.5, 0.9, 1})

func TestAnIndefiniteMatrixIsSolvedWhereItCanBe(t *testing.T) {
	path := fit(t, given(indefinite), at(0.8, 0.4, 0.3))
	hasNote(t, path, "indefinite")
	certify(t, indefinite, path, nil)

	rounded := moments(draw("factor", 10, 40, 5), graph.Options{})
	for k, v := range rounded.RawSymmetric().Data {
		rounded.RawSymmetric().Data[k] = math.Round(100*v) / 100
	}
	path = fit(t, given(rounded), at(0.3, 0.02))
	hasNote(t, path, "indefinite")
	certify(t, rounded, path, nil)

	path = fit(t, given(indefinite), graph.Options{})
	hasNote(t, path, "the path ends")
	certify(t, indefinite, path, nil)
}

func TestRefusalsNameTheCause(t *testing.T) {
	x, holed := rowsOf(draw("chain", 20, 4, 6)), draw("chain", 20, 4, 6)
	holed.Set(7, 2, math.NaN())
	square := func(cells ...float64) graph.Data { return given(mat.NewDense(2, 2, cells)) }
	factors := func(list ...graph.EdgeFactor) graph.Options {
		return graph.Options{Lambdas: []float64{0.1}, PenaltyFactors: list}
	}
	for _, c := range []struct {
		data     graph.Data
		options  graph.Options
		ofOption bool
		want     string
	}{
		{rowsOf(draw("noise", 5, 9, 1)), at(0), false, "singular: column 4 is a linear function"},
		{rowsOf(draw("copies", 50, 9, 1)), at(0.1, 0), false, "singular: column 1"},
		{rowsOf(draw("copies", 50, 9, 1)), factors(graph.EdgeFactor{From: 3, To: 4}), false, "larger PenaltyFactors"},
		{rowsOf(draw("noise", 12, 9, 1)), graph.Options{Lambdas: []float64{0}, Folds: 2}, false, "without fold 0, no solution was found"},
		{given(indefinite), at(0.1), false, "indefinite; give a larger lambda"},
		{given(indefinite), at(0), false, "indefinite"},
		{square(1, 3, 3, 1), at(1), false, "indefinite"},
		{square(1, 0.2, 0.3, 1), at(1), false, "row 1, column 0: the matrix is not symmetric"},
		{square(1, 0, 0, -1), at(1), false, "variance -1"},
		{square(1, math.Inf(1), 0, 1), at(1), false, "row 0, column 1"},
		{graph.Data{X: x.X, Covariance: true}, at(1), false, "square"},
		{rowsOf(holed), at(1), false, "row 7, column 2"},
		{rowsOf(draw("noise", 1, 3, 1)), at(1), false, "at least 2 rows"},
		{graph.Data{}, at(1), false, "no matrix"},
		{graph.Data{X: x.X, Weights: []float64{1}}, at(1), false, "Weights"},
		{x, at(-1), true, "Lambdas"},
		{x, at(math.NaN()), true, "Lambdas"},
		{x, graph.Options{Lambdas: []float64{1}, LambdaCount: 3}, true, "automatic grid"},
		{x, graph.Options{Rule: "aic"}, true, "not one of"},
		{x, graph.Options{Rule: graph.EBIC, Folds: 3}, true, "uses no folds"},
		{x, graph.Options{Rule: graph.BIC, Gamma: 1}, true, "Gamma"},
		{x, graph.Options{Folds: 21}, true, "as many rows"},
		{x, graph.Options{FoldOf: make([]int, 20)}, true, "one fold"},
		{x, graph.Options{Tolerance: 2}, true, "Tolerance"},
		{graph.Data{X: x.X, SampleSize: 20}, at(1), true, "SampleSize"},
		{square(1, 0, 0, 1), graph.Options{Rule: graph.EBIC}, true, "needs SampleSize"},
		{square(1, 0, 0, 1), graph.Options{Folds: 2}, true, "needs the rows"},
		{x, factors(graph.EdgeFactor{From: 0, To: 4}), true, "not among 4 columns"},
		{x, factors(graph.EdgeFactor{From: 1, To: 1}), true, "itself"},
		{x, factors(graph.EdgeFactor{From: 0, To: 1, Factor: math.NaN()}), true, "at least 0"},
		{x, factors(graph.EdgeFactor{From: 0, To: 1, Factor: 1}, graph.EdgeFactor{From: 1, To: 0, Factor: 2}), true, "as both"},
	} {
		_, err := graph.Fit(t.Context(), c.data, c.options)
		_, ofOption := errors.AsType[*riata.OptionError](err)
		_, ofData := errors.AsType[*riata.DataError](err)
		if ofOption != c.ofOption || ofData == c.ofOption || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// The cold start is then outside the bounds, and barely any W within them is definite.
func TestUnpenalizedCliquesOfAlmostAsManyColumnsAsRows(t *testing.T) {
	for seed, name := range []string{"chain", "hubs", "noise", "factor"} {
		const rows, columns = 9, 30
		x, o := draw(name, rows, columns, uint64(seed+2)), at(0.4, 0.05)
		for i := range columns {
			for j := max(0, i-rows+3+seed/2); j < i; j++ {
				o.PenaltyFactors = append(o.PenaltyFactors, graph.EdgeFactor{From: i, To: j})
			}
		}
		t.Run(name, func(t *testing.T) { certify(t, moments(x, o), fit(t, rowsOf(x), o), o.PenaltyFactors) })
	}
}

// Here rounding keeps the clipped inverse from being a good dual point.
func TestATinyLambdaOnSingularData(t *testing.T) {
	x := draw("factor", 8, 16, 7)
	for _, lambda := range []float64{1e-4, 1e-6, 1e-8} {
		path := fit(t, rowsOf(x), at(lambda))
		objective, _ := judge(t, moments(x, graph.Options{}), path.Network(), nil)
		near(t, "the objective", path.Network().Objective, objective, 1e-13/lambda)
		if !path.Converged {
			t.Errorf("at lambda %v the gap is %v", lambda, path.Network().Gap)
		}
	}
}
