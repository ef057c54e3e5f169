package engine

// internal/conformance tests the engine through the public API. These tests force
// the methods that only large problems reach that way.

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
)

func TestEveryMethodReachesTheOptimum(t *testing.T) {
	scalar := []subproblem.Method{subproblem.GramActiveSet, subproblem.FactorActiveSet, subproblem.ResidualDescent, subproblem.ProjectedCG}
	grouped := []subproblem.Method{subproblem.GramDescent, subproblem.ResidualDescent, subproblem.ProjectedCG}
	for _, design := range []recipe{{rows: 150, cols: 60, neighbours: 0.8}, {rows: 60, cols: 120, common: 1}, {rows: 200, cols: 90, density: 0.1}} {
		for _, r := range []recipe{{}, {ridge: 0.6}, {limit: 0.2}, {logistic: true}, {logistic: true, outputs: 3, ridge: 0.1},
			{group: 3}, {group: 5, l1: 0.5, logistic: true}, {outputs: 5, shared: true}, {outputs: 3, shared: true, group: 2, logistic: true, ridge: 0.3}} {
			r.rows, r.cols, r.neighbours, r.common, r.density = design.rows, design.cols, design.neighbours, design.common, design.density
			methods := scalar
			if r.group > 0 || r.shared {
				methods = grouped
			}
			for _, method := range methods {
				t.Run(fmt.Sprintf("%+v %s", r, method), func(t *testing.T) {
					f := r.build(t, nil)
					f.follow(t, Settings{Tolerance: 1e-9, method: method}, 6, 0.04, func(lambda float64, result Result) {
						if violation := f.violation(result.Point, lambda); !(violation <= 1e-8) || result.Method != method {
							t.Fatalf("lambda %v: a violation of %v by %s", lambda, violation, result.Method)
						}
					})
				})
			}
		}
	}
}

// These are large enough to be cut into tasks.
func TestTheBitsAreTheSameAtEveryThreadCount(t *testing.T) {
	team := parallel.NewTeam(0)
	defer team.Close()
	for _, r := range []recipe{
		{rows: 300, cols: 900, common: 0.7, outputs: 6, shared: true},
		{rows: 1500, cols: 60, neighbours: 0.6, outputs: 4, logistic: true},
		{rows: 4000, cols: 1000, density: 0.02, logistic: true},
		{rows: 70_000, cols: 16, neighbours: 0.6, logistic: true},
	} {
		var paths [2][]Result
		for k, team := range []*parallel.Team{nil, team} {
			r.build(t, team).follow(t, Settings{Tolerance: 1e-7, method: subproblem.ProjectedCG}, 4, 0.05, func(_ float64, result Result) {
				paths[k] = append(paths[k], result)
			})
		}
		if !reflect.DeepEqual(paths[0], paths[1]) {
			t.Errorf("%+v: the results differ", r)
		}
	}
}

func TestRefitsAreUnpenalizedOptimaOnTheirColumns(t *testing.T) {
	for _, r := range []recipe{{}, {logistic: true}, {outputs: 3, shared: true}, {outputs: 3, logistic: true}} {
		r.rows, r.cols, r.neighbours = 400, 20, 0.8
		f, again := r.build(t, nil), r.build(t, nil)
		refitter, _ := NewRefitter(t.Context(), again.Problem, Settings{Tolerance: 1e-7})
		var path []Result
		f.follow(t, Settings{Tolerance: 1e-7}, 8, 0.05, func(_ float64, result Result) { path = append(path, result) })
		for _, penalized := range append(path, path[2], path[0], path[5]) { // columns leave too
			refit, _ := refitter.Fit(t.Context(), penalized)
			_, g := f.gradients(refit.Point)
			for _, byColumn := range g {
				if k := slices.IndexFunc(penalized.Columns, func(j int) bool { return !(math.Abs(byColumn[j]) < 1e-10) }); k >= 0 {
					t.Fatalf("%+v: column %d has the gradient %v", r, penalized.Columns[k], byColumn[penalized.Columns[k]])
				}
			}
			if loss := refitter.LossAt(penalized.Point); !refit.Converged || !slices.Equal(refit.Columns, penalized.Columns) || !(math.Abs(loss-penalized.Loss) < 1e-12) {
				t.Fatalf("%+v: gap %v on columns %v; the penalized loss is %v, want %v", r, refit.Gap, refit.Columns, loss, penalized.Loss)
			}
		}
	}
}

// Pairs of columns that are equal as float32 leave the copy unable to tell which to use.
func TestDescentTakesOverWhereFloat32CannotTellColumnsApart(t *testing.T) {
	f := recipe{rows: 80, cols: 40, twins: 1e-8}.build(t, nil)
	methods := map[subproblem.Method]bool{}
	f.follow(t, Settings{Tolerance: 1e-12, method: subproblem.ProjectedCG}, 10, 0.01, func(lambda float64, result Result) {
		methods[result.Method] = true
		if violation := f.violation(result.Point, lambda); !(violation <= 1e-11) {
			t.Fatalf("lambda %v: a violation of %v by %s", lambda, violation, result.Method)
		}
	})
	if !methods[subproblem.ResidualDescent] {
		t.Errorf("only these methods ran: %v", methods)
	}
}

// A rescaled column's norm is not its deviation, and screening must bound its gradient by the former.
func TestScreeningIsSafeOnRescaledColumns(t *testing.T) {
	const factor = 1000
	f := recipe{rows: 100, cols: 600, neighbours: 0.9}.build(t, nil)
	f.X.Rescale(slices.Repeat([]float64{factor}, f.cols))
	for _, column := range f.x {
		vector.Scale(column, factor, column)
	}
	f.follow(t, Settings{Tolerance: 1e-9}, 40, 0.01, func(lambda float64, result Result) {
		if _, g := f.gradients(result.Point); !(vector.MaxAbs(g[0]) <= lambda*(1+1e-7)) {
			t.Fatalf("a gradient is %v at lambda %v", vector.MaxAbs(g[0]), lambda)
		}
	})
}
