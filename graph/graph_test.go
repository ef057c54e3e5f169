package graph_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/graph"
)

func TestPeersAgree(t *testing.T) {
	var stored struct {
		Data  map[string][][]float64
		Cases []struct {
			Peer, Data         string
			Lambda             float64
			Standardize        bool
			Factors, Precision [][]float64
		}
	}
	must(0, json.Unmarshal(must(os.ReadFile("testdata/oracles.json")), &stored))
	matrixOf := func(rows [][]float64) *mat.Dense {
		return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
	}
	if len(stored.Cases) == 0 {
		t.Fatal("there are no cases")
	}
	for _, c := range stored.Cases {
		t.Run(fmt.Sprint(c.Peer, " ", c.Data, " ", c.Lambda), func(t *testing.T) {
			o := graph.Options{Lambdas: []float64{c.Lambda}, NoStandardize: !c.Standardize}
			for _, f := range c.Factors {
				if f[2] < 0 {
					f[2] = math.Inf(1)
				}
				o.PenaltyFactors = append(o.PenaltyFactors, graph.EdgeFactor{From: int(f[0]), To: int(f[1]), Factor: f[2]})
			}
			x, want := matrixOf(stored.Data[c.Data]), matrixOf(c.Precision)
			sameMatrix(t, dense(fit(t, rowsOf(x), o).Network()), want, 1e-5)
			o.Tolerance = 1e-12
			sameMatrix(t, dense(fit(t, given(moments(x, o)), o).Network()), want, 1e-9)
		})
	}
}

func TestTwoColumnsHaveAClosedForm(t *testing.T) {
	n := fit(t, given(mat.NewSymDense(2, []float64{4, -4.2, -4.2, 9})), at(0.2)).Network()
	sameMatrix(t, mat.NewDense(2, 2, n.Covariance()), mat.NewDense(2, 2, []float64{1, -0.5, -0.5, 1}), 1e-12)
	edges := n.Edges()
	if len(edges) != 1 || edges[0].From != 0 || edges[0].To != 1 {
		t.Fatal(edges)
	}
	near(t, "the partial correlation", edges[0].PartialCorrelation, -0.5, 1e-12)
	near(t, "the precision", edges[0].Precision, 0.5/0.75, 1e-12)
	near(t, "the penalty", n.Penalty, 0.4*0.5/0.75, 1e-12)
}

func TestEveryShapeIsCertified(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		for _, size := range [][2]int{{100, 25}, {6, 50}, {2, 9}} {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				x := draw(name, size[0], size[1], 1)
				for _, o := range []graph.Options{{LambdaCount: 8, LambdaMinRatio: 0.01}, at(0.3), at(0.005)} {
					certify(t, moments(x, o), fit(t, rowsOf(x), o), nil)
				}
			})
		}
	}
}

func TestRandomProblemsAreCertified(t *testing.T) {
	names := slices.Sorted(maps.Keys(shapes))
	for seed := range uint64(50) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 2))
			rows, columns := 5+random.IntN(60), 2+random.IntN(40)
			name := names[random.IntN(len(names))]
			x := draw(name, rows, columns, seed)
			o := graph.Options{NoStandardize: random.IntN(2) == 0}
			for range 1 + random.IntN(3) {
				o.Lambdas = append(o.Lambdas, math.Pow(10, -2.3*random.Float64()))
			}
			for j := 1; j < columns && seed%2 == 0; j++ { // a tree, so that no cycle is unpenalized
				factor := []float64{0.1, 3, math.Inf(1), 0}[random.IntN(4)]
				if factor > 0 || name != "copies" && name != "nearly" && name != "smooth" {
					o.PenaltyFactors = append(o.PenaltyFactors, graph.EdgeFactor{From: j, To: random.IntN(j), Factor: factor})
				}
			}
			certify(t, moments(x, o), fit(t, rowsOf(x), o), o.PenaltyFactors)
		})
	}
}

func TestComponentsAreThoseOfTheThreshold(t *testing.T) {
	x := draw("hubs", 30, 60, 2)
	s, path := moments(x, graph.Options{}), fit(t, rowsOf(x), graph.Options{LambdaMinRatio: 0.4})
	for _, n := range path.Networks {
		thresholded := graph.Network{}
		for i := range 60 {
			for j := i; j < 60; j++ {
				if math.Abs(s.At(i, j)) > n.Lambda+1e-14 {
					thresholded.Row, thresholded.Column = append(thresholded.Row, i), append(thresholded.Column, j)
				}
			}
		}
		thresholded.Value = make([]float64, len(thresholded.Row))
		if got, want := n.Components(), thresholded.Components(); !reflect.DeepEqual(got, want) {
			t.Errorf("at lambda %v the components are %v, not %v", n.Lambda, got, want)
		}
		var product mat.Dense
		product.Mul(dense(&n), mat.NewDense(60, 60, n.Covariance()))
		sameMatrix(t, &product, mat.NewDiagDense(60, slices.Repeat([]float64{1}, 60)), 1e-13)
	}
	if first, second := path.Networks[0].Components(), path.Networks[1].Components(); len(first) != 60 || len(second) == 60 {
		t.Errorf("the first edge does not enter just below %v", path.LambdaMax)
	}
}

// Beyond 3,000 columns the correlations are never held at once.
func TestManyColumnsGiveTheNetworksOfTheirParts(t *testing.T) {
	const rows, columns, lambda = 100, 3100, 0.55
	x := draw("hubs", rows, columns, 3)
	n := fit(t, rowsOf(x), at(0.7, lambda)).Networks[1]
	theta, components := dense(&n), n.Components()
	if len(components[0]) < 12 || len(components) > columns/5 {
		t.Fatalf("there are %d components", len(components))
	}
	// Any set that is made of whole components is a problem by itself.
	members := slices.Sorted(slices.Values(slices.Concat(append(components[:8:8], components[len(components)-8:]...)...)))
	part, want := mat.NewDense(rows, len(members), nil), mat.NewSymDense(len(members), nil)
	for a, j := range members {
		part.SetCol(a, mat.Col(nil, j, x))
	}
	want.SubsetSym(theta, members)
	sameMatrix(t, dense(fit(t, rowsOf(part), at(lambda)).Network()), want, 1e-5)
}

func TestThreadsChangeNothing(t *testing.T) {
	for _, name := range []string{"hubs", "chain"} {
		data := rowsOf(draw(name, 60, 300, 4))
		one := fit(t, data, graph.Options{Lambdas: []float64{0.6, 0.45, 0.25}, Folds: 2, Threads: 1})
		if all := fit(t, data, graph.Options{Lambdas: []float64{0.6, 0.45, 0.25}, Folds: 2}); !reflect.DeepEqual(one, all) {
			t.Errorf("%s: the results differ", name)
		}
	}
}

func TestEquivalentDataGiveOneNetwork(t *testing.T) {
	const rows, columns = 30, 12
	x, o := draw("chain", rows, columns, 5), graph.Options{Lambdas: []float64{0.15}, Tolerance: 1e-12}
	x.Apply(func(_, _ int, v float64) float64 { return max(0, math.Round(8*v)/8) }, x)
	want := dense(fit(t, rowsOf(x), o).Network())

	var moved, stacked mat.Dense
	moved.Apply(func(_, j int, v float64) float64 { return []float64{v * 1e8, v * 1e-8, v + 1e8}[j%3] }, x)
	stacked.Stack(x, x.Slice(0, 10, 0, columns))
	halves := slices.Repeat([]float64{2}, rows+10)
	for i := range 10 {
		halves[i], halves[rows+i] = float64(i%3), float64(2-i%3)
	}
	var row, column []int32
	var values []float64
	var singles []float32
	for k, v := range x.RawMatrix().Data {
		if singles = append(singles, float32(v)); v != 0 {
			row, column, values = append(row, int32(k/columns)), append(column, int32(k%columns)), append(values, v)
		}
	}
	for name, data := range map[string]graph.Data{
		"rescaled":   rowsOf(&moved),
		"weighted":   {X: rowsOf(&stacked).X, Weights: halves},
		"sparse":     {X: must(design.Triplets(rows, columns, row, column, values))},
		"float32":    {X: must(design.RowMajor32(rows, columns, singles))},
		"covariance": given(moments(x, graph.Options{NoStandardize: true})),
	} {
		t.Run(name, func(t *testing.T) { sameMatrix(t, dense(fit(t, data, o).Network()), want, 1e-9) })
	}
	t.Run("factors", func(t *testing.T) {
		o.Lambdas = []float64{0.0015}
		for i := range columns {
			for j := range i {
				o.PenaltyFactors = append(o.PenaltyFactors, graph.EdgeFactor{From: i, To: j, Factor: 100})
			}
		}
		sameMatrix(t, dense(fit(t, rowsOf(x), o).Network()), want, 1e-9)
	})
}

func TestAStoppedFitIsDefiniteWithATrueGap(t *testing.T) {
	const rounding = 1e-11 // of the two objectives, which are about 100
	for _, name := range []string{"factor", "smooth", "copies"} {
		x := draw(name, 15, 60, 6)
		best := fit(t, rowsOf(x), at(0.02)).Network().Objective
		for _, o := range []graph.Options{{MaxIterations: 1}, {MaxIterations: 2}, {MaxIterations: 4}, {TimeLimit: time.Nanosecond}, {Tolerance: 0.1}, {Tolerance: 1e-3}} {
			o.Lambdas = []float64{0.02}
			path := fit(t, rowsOf(x), o)
			objective, _ := judge(t, moments(x, o), path.Network(), nil)
			if gap := path.Network().Gap; !(objective-best <= 60*gap+rounding) || gap > 1e3 || path.Converged != (gap <= path.Tolerance) {
				t.Errorf("%s, %d sweeps, tolerance %v: the gap is given as %v, and is at least %v; converged is %v", name, o.MaxIterations, o.Tolerance, gap, (objective-best)/60, path.Converged)
			}
		}
	}
}

func TestTimeLimitAndContextEndAPath(t *testing.T) {
	data := rowsOf(draw("chain", 30, 20, 7))
	if path := fit(t, data, graph.Options{TimeLimit: time.Nanosecond, Folds: 3}); path.Converged || len(path.Networks) != 1 || len(path.Notes) != 1 {
		t.Errorf("%+v", path)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := graph.Fit(ctx, data, graph.Options{Progress: func(int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
