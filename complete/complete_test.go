package complete

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var solvers = []Solver{Auto, SoftImpute}

func TestSolversAgreeWithCvxpy(t *testing.T) {
	text, err := os.ReadFile("testdata/oracle.json")
	must(t, err)
	var oracles []struct {
		Matrix            Matrix
		Lambda, Objective float64
		Center            bool
		Fitted            []float64
	}
	must(t, json.Unmarshal(text, &oracles))
	for k, want := range oracles {
		for _, solver := range solvers {
			model := fit(t, want.Matrix, Options{Lambdas: []float64{want.Lambda}, NoCenter: !want.Center, Solver: solver, Tolerance: 1e-10})
			for _, got := range []float64{model.Objective, objectiveOf(want.Matrix, model)} {
				if !(math.Abs(got/want.Objective-1) <= 1e-9) {
					t.Errorf("problem %d, %s: the objective is %.12g, want %.12g", k, solver, got, want.Objective)
				}
			}
			if miss := floats.Distance(filled(model).RawMatrix().Data, want.Fitted, 2); !(miss <= 1e-6) {
				t.Errorf("problem %d, %s: a cell is off by %g", k, solver, miss)
			}
		}
	}
}

// With every cell observed the solution shrinks the singular values by lambda.
func TestFullMatrixHasTheClosedForm(t *testing.T) {
	m, truth := sample(2, 30, 20, 20, 1, 0)
	want := singularValues(t, truth)
	for _, solver := range solvers {
		lambda := (want[11] + want[12]) / 2
		model := fit(t, m, Options{Lambdas: []float64{lambda}, NoCenter: true, Solver: solver, Tolerance: 1e-11})
		floats.AddConst(lambda, model.SingularValues)
		if !floats.EqualApprox(model.SingularValues, want[:12], 1e-8) || !(math.Abs(model.LambdaMax/want[0]-1) <= 1e-6) {
			t.Errorf("%s: got %v and lambda max %v, want %v", solver, model.SingularValues, model.LambdaMax, want[:12])
		}
	}
}

func TestAwkwardPatterns(t *testing.T) {
	pattern := func(rows, columns int, value func(i, j int) (float64, bool)) Matrix {
		m := Matrix{Rows: rows, Columns: columns}
		for k := range rows * columns {
			if v, observed := value(k/columns, k%columns); observed {
				m.Cells = append(m.Cells, Cell{k / columns, k % columns, v})
			}
		}
		return m
	}
	wave := func(i, j int) float64 { return math.Sin(float64(1 + 3*i + j*j + i*j)) }
	for name, m := range map[string]Matrix{
		"one cell":    pattern(1, 1, func(_, _ int) (float64, bool) { return 3, true }),
		"one row":     pattern(1, 20, func(i, j int) (float64, bool) { return wave(i, j), j != 4 }),
		"one column":  pattern(20, 1, func(i, j int) (float64, bool) { return wave(i, j), i != 4 }),
		"zeros":       pattern(5, 6, func(i, j int) (float64, bool) { return 0, i != j }),
		"constant":    pattern(5, 6, func(i, j int) (float64, bool) { return 0.1, i != j }),
		"diagonal":    pattern(40, 40, func(i, j int) (float64, bool) { return 2, i == j }),
		"identity":    pattern(40, 40, func(i, j int) (float64, bool) { return float64(max(0, 1-(i-j)*(i-j))), true }),
		"additive":    pattern(9, 8, func(i, j int) (float64, bool) { return float64(i - 2*j), (i+j)%3 > 0 }),
		"empty lines": pattern(12, 9, func(i, j int) (float64, bool) { return wave(i, j), i%3 > 0 && j%4 > 0 }),
		"twin blocks": pattern(12, 12, func(i, j int) (float64, bool) { return wave(i%6, j%6), i/6 == j/6 }),
		"band":        pattern(25, 25, func(i, j int) (float64, bool) { return wave(i, j), (i-j)*(i-j) <= 4 }),
		"outlier":     pattern(12, 9, func(i, j int) (float64, bool) { return wave(i, j) + 1e4*float64(max(0, 1-i-j)), true }),
	} {
		for _, noCenter := range []bool{false, true} {
			t.Run(fmt.Sprint(name, "/", noCenter), func(t *testing.T) {
				options := Options{Lambdas: []float64{0.3}, NoCenter: noCenter, Tolerance: 1e-6, Threads: 1}
				model := fit(t, m, options)
				if gap := exactGap(t, m, model); !(gap <= model.Gap+1e-10) {
					t.Errorf("the gap is %g, but %g was reported", gap, model.Gap)
				}
				options.Solver, options.Tolerance = SoftImpute, 1e-3
				if want := fit(t, m, options); !(math.Abs(model.Objective-want.Objective) <= (max(model.Gap, want.Gap)+1e-12)*want.Objective) {
					t.Errorf("the objective is %v, and the reference's %v", model.Objective, want.Objective)
				}
				if len(m.Cells) >= holdOutEvery {
					fit(t, m, Options{NoCenter: noCenter, Threads: 1})
				}
			})
		}
	}
}

func TestTheSameFitHoweverItIsAsked(t *testing.T) {
	m, _ := sample(3, 150, 110, 3, 0.6, 0.5)
	want := fit(t, m, Options{Threads: 1})
	m.Cells = slices.Clone(m.Cells)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(m.Cells), reflect.Swapper(m.Cells))
	if !reflect.DeepEqual(fit(t, m, Options{}), want) {
		t.Error("shuffling the cells and using every core changed the model")
	}
}

func TestEquivalentMatrices(t *testing.T) {
	m, _ := sample(4, 20, 14, 2, 0.6, 0.3)
	base := fit(t, m, Options{Lambdas: []float64{1}, Tolerance: 1e-10})
	for name, c := range map[string]struct {
		scale, shift float64
		transpose    bool
	}{
		"tiny": {scale: 1e-200}, "huge": {scale: 1e90}, "shifted": {scale: 1, shift: 1e8}, "transposed": {scale: 1, transpose: true},
	} {
		place := func(i, j int) (int, int) {
			if c.transpose {
				return j, i
			}
			return i, j
		}
		var changed Matrix
		changed.Rows, changed.Columns = place(m.Rows, m.Columns)
		for _, cell := range m.Cells {
			i, j := place(cell.Row, cell.Column)
			changed.Cells = append(changed.Cells, Cell{i, j, cell.Value*c.scale + c.shift})
		}
		model := fit(t, changed, Options{Lambdas: []float64{c.scale}, Tolerance: 1e-10})
		got := mat.NewDense(m.Rows, m.Columns, nil)
		got.Apply(func(i, j int, _ float64) float64 { return (model.Predict(place(i, j)) - c.shift) / c.scale }, got)
		if miss := relativeError(got, filled(base)); !(miss <= 1e-7) {
			t.Errorf("%s: the fit moved by %g", name, miss)
		}
	}
}

func TestRepeatedCellsAreAveraged(t *testing.T) {
	options := Options{Lambdas: []float64{0.5}}
	want := fit(t, Matrix{Rows: 2, Columns: 2, Cells: []Cell{{0, 0, 3}, {0, 1, -4}, {1, 1, 5}}}, options)
	got := fit(t, Matrix{Rows: 2, Columns: 2, Cells: []Cell{{0, 0, 1}, {0, 1, -4}, {0, 0, 5}, {1, 1, 5}, {0, 0, 3}}}, options)
	want.Notes = []string{"found 2 repeats of a cell; each such cell counts once, with the mean of its values"}
	if want.Duplicates = 2; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPathMatchesSeparateFits(t *testing.T) {
	m, _ := sample(5, 40, 30, 3, 0.5, 0.5)
	models, err := FitPath(t.Context(), m, Options{Lambdas: []float64{2, 1e300, 8, 2, 0.5}, Tolerance: 1e-8, Threads: 1})
	must(t, err)
	if len(models) != 4 || len(models[0].SingularValues) != 0 {
		t.Fatalf("there are %d models, the first of rank %d", len(models), len(models[0].SingularValues))
	}
	for k, lambda := range []float64{1e300, 8, 2, 0.5} {
		want := fit(t, m, Options{Lambdas: []float64{lambda}, Tolerance: 1e-8, Threads: 1})
		if got := objectiveOf(m, models[k]); !models[k].Converged || !(math.Abs(got/want.Objective-1) <= 1e-8) {
			t.Errorf("at lambda %g the objective is %v, want %v", lambda, got, want.Objective)
		}
	}
}

func TestLambdaMaxIsWhereTheRankLeavesZero(t *testing.T) {
	m, _ := sample(6, 30, 40, 2, 0.4, 0.5)
	top := fit(t, m, Options{Lambdas: []float64{1e6}}).LambdaMax
	for rank, factor := range []float64{1.0001, 0.9999} {
		if got := fit(t, m, Options{Lambdas: []float64{factor * top}}).SingularValues; len(got) != rank {
			t.Errorf("at %v times lambda max the singular values are %v", factor, got)
		}
	}
}

func TestLimitsAreReported(t *testing.T) {
	m, _ := sample(7, 40, 30, 6, 0.6, 0)
	for _, solver := range solvers {
		limited := func(options Options) *Model {
			options.Lambdas, options.Solver, options.Threads = []float64{4}, solver, 1
			model, err := Fit(t.Context(), m, options)
			must(t, err)
			return model
		}
		if model := limited(Options{MaxRank: 3}); model.Converged || !model.RankCapped || len(model.SingularValues) != 3 {
			t.Errorf("%s: a binding cap gave rank %d, capped %v", solver, len(model.SingularValues), model.RankCapped)
		}
		rank := len(limited(Options{}).SingularValues)
		if model := limited(Options{MaxRank: rank}); !model.Converged || model.RankCapped {
			t.Errorf("%s: a cap at the solution's rank gave gap %g, capped %v", solver, model.Gap, model.RankCapped)
		}
		if model := limited(Options{MaxIterations: 3}); model.Converged || model.RankCapped || model.Iterations != 3 {
			t.Errorf("%s: a limit of 3 gave %d iterations, converged %v", solver, model.Iterations, model.Converged)
		}
		if model := limited(Options{Tolerance: 1e-300}); !(model.Gap <= 1e-12) || model.Iterations > 2000 {
			t.Errorf("%s: an unreachable tolerance ended at gap %g after %d iterations", solver, model.Gap, model.Iterations)
		}
	}
}

func TestCancellation(t *testing.T) {
	m, _ := sample(8, 40, 30, 3, 0.5, 0.5)
	for _, solver := range solvers {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Fit(ctx, m, Options{Solver: solver, Progress: func(_, _ int) { cancel() }})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", solver, err)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	with := func(cells ...Cell) Matrix { return Matrix{Rows: 2, Columns: 3, Cells: cells} }
	good := with(Cell{0, 0, 1}, Cell{1, 2, 2})
	for _, c := range []struct {
		m       Matrix
		options Options
		want    string
	}{
		{Matrix{}, Options{}, "no observed cells"},
		{Matrix{}, Options{Threads: -1}, "Threads: -1"},
		{with(Cell{2, 0, 1}), Options{}, "cell (2, 0) is outside the 2 by 3 matrix"},
		{with(Cell{0, -1, 1}), Options{}, "outside"},
		{with(Cell{1, 2, math.NaN()}), Options{}, "cell (1, 2) is NaN"},
		{with(Cell{1, 2, -1e200}), Options{}, "at most 1e+100"},
		{Matrix{2, 3, good.Cells, []string{"a", "a"}, nil}, Options{}, `row id "a" is repeated`},
		{Matrix{2, 3, good.Cells, nil, []string{"a"}}, Options{}, "1 column ids for 3 columns"},
		{good, Options{}, "at least 10 observed cells"},
		{good, Options{Lambdas: []float64{0}}, "Lambdas: 0 is not positive"},
		{good, Options{Lambdas: []float64{1e-40}}, "lost in the rounding"},
		{good, Options{Tolerance: math.NaN()}, "Tolerance: NaN"},
		{good, Options{OffsetPenalty: -1}, "OffsetPenalty: -1"},
		{good, Options{MaxRank: -1}, "MaxRank: -1"},
		{good, Options{Solver: "als"}, `Solver: "als"`},
		{Matrix{Rows: 20000, Columns: 20000, Cells: good.Cells}, Options{Lambdas: []float64{0.1}, Solver: SoftImpute}, "forms all 400000000 cells"},
	} {
		if _, err := Fit(t.Context(), c.m, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
