package graph_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/riata-solver/riata/graph"
)

func TestEBICFindsAChain(t *testing.T) {
	const rows, columns = 400, 30
	x := draw("chain", rows, columns, 1)
	s, path := moments(x, graph.Options{}), fit(t, rowsOf(x), graph.Options{})
	for k, n := range path.Networks {
		var product mat.Dense
		product.Mul(s, dense(&n))
		want := rows*(product.Trace()-math.Log(mat.Det(dense(&n)))) + float64(len(n.Edges()))*(math.Log(rows)+2*math.Log(columns))
		near(t, "EBIC", path.Scores[k], want, 1e-7)
	}
	if path.Rule != graph.EBIC || path.Scores[path.Selected] != slices.Min(path.Scores) {
		t.Errorf("%s chose %d", path.Rule, path.Selected)
	}
	for _, e := range path.Network().Edges()[:columns-1] {
		if e.To != e.From+1 || e.PartialCorrelation < 0.2 {
			t.Errorf("%+v is among the strongest edges", e)
		}
	}
	data := given(s)
	if unsized := fit(t, data, graph.Options{}); unsized.Rule != "" || unsized.Selected != 29 {
		t.Errorf("without a sample size, %q chose %d", unsized.Rule, unsized.Selected)
	}
	data.SampleSize = rows
	near(t, "the choice from the covariance", fit(t, data, graph.Options{}).Network().Lambda, path.Network().Lambda, 1e-12)
}

func TestCrossValidationIsThatOfSeparateFits(t *testing.T) {
	const rows, columns, folds = 60, 12, 3
	x, foldOf := draw("hubs", rows, columns, 2), make([]int, rows)
	for i := range foldOf {
		foldOf[i] = 7 * (i / 20)
	}
	o := graph.Options{LambdaCount: 12, FoldOf: foldOf, Tolerance: 1e-12}
	path := fit(t, rowsOf(x), o)
	for k, n := range path.Networks {
		scores := make([]float64, folds)
		for fold := range folds {
			var twice mat.Dense
			twice.Stack(x, x)
			alone := fit(t, rowsOf(twice.Slice(20*fold+20, 20*fold+rows, 0, columns)), graph.Options{Lambdas: []float64{n.Lambda}, Tolerance: 1e-12})
			covariance := alone.Network().Covariance()
			for c := range covariance {
				covariance[c] *= alone.Scales[c/columns] * alone.Scales[c%columns]
			}
			normal, _ := distmv.NewNormal(alone.Means, mat.NewSymDense(columns, covariance), nil)
			for i := range 20 {
				scores[fold] -= 2 * normal.LogProb(x.RawRowView(20*fold+i)) / 20
			}
		}
		mean, deviation := stat.MeanStdDev(scores, nil)
		near(t, "the score", path.Scores[k], mean, 1e-8)
		near(t, "its standard error", path.SE[k], deviation/math.Sqrt(folds), 1e-8)
	}
	best := path.Selected
	o.Rule = graph.OneStandardError
	simpler, limit := fit(t, rowsOf(x), o).Selected, path.Scores[best]+path.SE[best]
	if path.Scores[best] != slices.Min(path.Scores) || simpler >= best || path.Scores[simpler] > limit || path.Scores[simpler-1] <= limit {
		t.Errorf("the rules chose %d and %d of %v", best, simpler, path.Scores)
	}
}
