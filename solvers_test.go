package riata_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/dataset"
)

// classicData is the diabetes table, optionally with weights and an offset.
func classicData(t *testing.T, weighted bool) riata.Data {
	t.Helper()
	table, err := dataset.Read(t.Context(), "examples/diabetes.csv", dataset.Options{Target: []string{"y"}})
	if err != nil {
		t.Fatal(err)
	}
	data := riata.Data{X: table.X, Y: table.Targets[0].Values}
	for i := 0; weighted && i < len(data.Y); i++ {
		data.Weights, data.Offset = append(data.Weights, float64(i%3)), append(data.Offset, float64(i%7))
	}
	return data
}

func classicPath(t *testing.T, data riata.Data, options riata.Options) *riata.Path {
	t.Helper()
	path, err := riata.FitPath(t.Context(), data, options)
	if err != nil {
		t.Fatalf("%s: %v", options.Solver, err)
	}
	return path
}

func TestLARSKnotsMatchScikitLearn(t *testing.T) {
	var want struct {
		Lambdas      []float64
		Coefficients [][]float64
	}
	text, err := os.ReadFile("testdata/lars.json")
	if err = cmp.Or(err, json.Unmarshal(text, &want)); err != nil {
		t.Fatal(err)
	}
	var done, total int
	path := classicPath(t, classicData(t, false), riata.Options{Solver: riata.LARS, Progress: func(d, n int) { done, total = d, n }})
	if len(path.Solutions) != len(want.Lambdas) || !path.Converged() || done != total {
		t.Fatalf("%d knots, want %d; converged %v; progress %d of %d", len(path.Solutions), len(want.Lambdas), path.Converged(), done, total)
	}
	var history string
	for k, s := range path.Solutions {
		if !(math.Abs(s.Lambda-want.Lambdas[k]) <= 1e-11) || !floats.EqualApprox(path.Coefficients(k), want.Coefficients[k], 1e-9) {
			t.Errorf("knot %d: %v at %v, want %v at %v", k, path.Coefficients(k), s.Lambda, want.Coefficients[k], want.Lambdas[k])
		}
		history += map[bool]string{false: ".", true: "x"}[slices.Contains(s.Index, 6)]
	}
	if history != "....xxxxxx..x" {
		t.Errorf("s3 should enter, leave and return, but is in the model at %s", history)
	}
}

func TestLARSPathEndsWhereAsked(t *testing.T) {
	for i, c := range []struct {
		options riata.Options
		length  int
	}{{riata.Options{LambdaMinRatio: 0.2}, 5}, {riata.Options{MaxFeatures: 3}, 4}, {riata.Options{LambdaCount: 7}, 7}} {
		c.options.Solver = riata.LARS
		if path := classicPath(t, classicData(t, false), c.options); len(path.Solutions) != c.length || !path.Converged() {
			t.Errorf("case %d: %d solutions, want %d; converged %v", i, len(path.Solutions), c.length, path.Converged())
		}
	}
	if path := classicPath(t, classicData(t, false), riata.Options{Solver: riata.LARS, TimeLimit: 1}); path.Converged() {
		t.Error("a path that the time limit cut short counts as converged")
	}
}

func TestClassicSolversAgreeWithAuto(t *testing.T) {
	data := classicData(t, true)
	for name, options := range map[string]riata.Options{
		"default":        {},
		"unstandardized": {NoStandardize: true},
		"no intercept":   {NoIntercept: true, LambdaMinRatio: 0.5},
		"factors":        {PenaltyFactors: []float64{1, 2, 3, 1, 0.5, 1, 1, 2, 1, 1}, Scaling: riata.RSS},
		"adaptive":       {Penalty: riata.Adaptive},
		"bridge":         {Penalty: riata.Bridge, Gamma: 2},
	} {
		options.LambdaCount, options.LambdaMinRatio = 3, cmp.Or(options.LambdaMinRatio, 0.1)
		want := classicPath(t, data, options)
		for _, options.Solver = range riata.Solvers()[1:] {
			if name == "bridge" && options.Solver == riata.Gradient {
				break
			}
			if options.Solver == riata.GradientFixed && name != "default" {
				continue
			}
			path := classicPath(t, data, options)
			for k, s := range path.Solutions {
				w := want.Solutions[k]
				if !s.Converged || !(math.Abs(s.Objective/w.Objective-1) <= 1e-7) || !(math.Abs(s.Intercept[0]-w.Intercept[0]) <= 0.5) || len(s.Index) > 0 && s.Iterations == 0 {
					t.Errorf("%s, %s: %+v, want %+v", name, options.Solver, s, w)
				}
			}
		}
	}
}

func TestClassicSolversCrossValidateAndWarmStart(t *testing.T) {
	data, options := classicData(t, true), riata.Options{Lambdas: []float64{30, 10, 3}}
	want, err := riata.Fit(t.Context(), data, options, riata.Selection{Folds: 3})
	if err != nil {
		t.Fatal(err)
	}
	for _, options.Solver = range slices.DeleteFunc(riata.Solvers()[1:], func(s riata.Solver) bool { return s == riata.GradientFixed }) {
		model, err := riata.Fit(t.Context(), data, options, riata.Selection{Folds: 3})
		if err != nil || !model.Converged() || !floats.EqualApprox(model.CV.Mean, want.CV.Mean, 1e-5) {
			t.Fatalf("%s: %+v, %v", options.Solver, model, err)
		}
		warm := classicPath(t, data, riata.Options{Solver: options.Solver, Lambdas: []float64{3}, WarmStart: &model.Path.Solutions[2]})
		if steps := warm.Solutions[0].Iterations; steps > 0 && options.Solver != riata.LARS {
			t.Errorf("%s took %d steps from its own solution", options.Solver, steps)
		}
	}
}

func TestClassicSolversOnAConstantResponse(t *testing.T) {
	data := classicData(t, false)
	data.Y = slices.Repeat([]float64{0.1}, len(data.Y))
	for _, solver := range riata.Solvers() {
		if s := classicPath(t, data, riata.Options{Solver: solver}).Solutions[0]; !s.Converged || len(s.Index) > 0 || !(math.Abs(s.Intercept[0]-0.1) <= 1e-15) {
			t.Errorf("%s: %+v", solver, s)
		}
	}
}

func TestClassicSolversRefuseWhatTheyCannotDo(t *testing.T) {
	data := classicData(t, false)
	for want, options := range map[string]riata.Options{
		"not one of": {Solver: "simplex"},
		"gaussian":   {Solver: riata.FISTA, Family: riata.Poisson},
		"enet":       {Solver: riata.ADMM, Penalty: riata.ElasticNet},
		"garrote":    {Solver: riata.CyclicCD, Penalty: riata.Garrote},
		"mcp":        {Solver: riata.CyclicCD, Penalty: riata.MCP},
		"bridge":     {Solver: riata.ISTA, Penalty: riata.Bridge, Gamma: 1.5},
		"2/K":        {Solver: riata.HPP, Penalty: riata.Bridge, Gamma: 0.7},
		"limits":     {Solver: riata.LARS, Lower: []float64{0}},
		"factor":     {Solver: riata.PPA, PenaltyFactors: make([]float64, 10)},
		"Bound":      {Solver: riata.LBFGS, Bound: new(1.0)},
		"positive":   {Solver: riata.Shooting, Lambdas: []float64{1, 0}},
	} {
		_, err := riata.FitPath(t.Context(), data, options)
		if e, ok := errors.AsType[*riata.OptionError](err); !ok || e.Option != "Solver" || !strings.Contains(e.Reason, want) {
			t.Errorf("%v, want a refusal with %q", err, want)
		}
	}
}

func TestCompareTracesEverySolver(t *testing.T) {
	data := classicData(t, false)
	c, err := riata.Compare(t.Context(), data, riata.Options{Lambdas: []float64{5}, MaxIterations: 150})
	if err != nil || len(c.Runs) != len(riata.Solvers()) {
		t.Fatal(c, err)
	}
	second := map[float64]riata.Solver{}
	for i, r := range c.Runs {
		if r.Solver != riata.Solvers()[i] || r.Converged != (r.Gap <= 1e-7) || r.Converged != (r.Status == riata.Converged) || !(r.Objective*(1-r.Gap) <= c.Best*(1+1e-14)) {
			t.Errorf("%s: %s with %+v", r.Solver, r.Status, r.Iterate)
		}
		if r.Solver == riata.Auto {
			continue
		}
		for k, it := range r.Trace {
			if k <= 100 && it.Iterations != k || k > 0 && !(it.Seconds >= r.Trace[k-1].Seconds) || !(it.Objective*(1-it.Gap) <= c.Best*(1+1e-14)) {
				t.Errorf("%s: point %d of the trace is %+v", r.Solver, k, it)
			}
		}
		if last := r.Trace[len(r.Trace)-1]; last.Iterations != r.Iterations || r.Solver == riata.GradientFixed && r.Status != riata.IterationLimit {
			t.Errorf("%s: %s, with a trace that ends at %+v", r.Solver, r.Status, last)
		}
		if twin, ok := second[r.Trace[2].Objective+r.Trace[3%len(r.Trace)].Objective]; ok {
			t.Errorf("%s and %s take the same steps", twin, r.Solver)
		}
		second[r.Trace[2].Objective+r.Trace[3%len(r.Trace)].Objective] = r.Solver
	}
}

func TestCompareChoosesAndChecksItsSolvers(t *testing.T) {
	data, bridge := classicData(t, false), riata.Options{Lambdas: []float64{5}, Penalty: riata.Bridge, Gamma: 2. / 3}
	c, err := riata.Compare(t.Context(), data, bridge)
	if err != nil || len(c.Runs) != 6 || c.Certificate != riata.StationarityResidual || slices.ContainsFunc(c.Runs, func(r riata.Run) bool { return !r.Converged }) {
		t.Errorf("%+v, %v", c, err)
	}
	for option, options := range map[string]riata.Options{
		"Solver": bridge, "Lambdas": {}, "Relax": {Lambdas: []float64{1}, Relax: 1}, "Tolerance": {Lambdas: []float64{1}, Tolerance: 2},
	} {
		_, err := riata.Compare(t.Context(), data, options, riata.Auto, riata.ISTA)
		if e, ok := errors.AsType[*riata.OptionError](err); !ok || e.Option != option {
			t.Errorf("%v, want a fault in %s", err, option)
		}
	}
}
