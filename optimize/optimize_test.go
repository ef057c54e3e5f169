package optimize_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/riata-solver/riata/optimize"
)

type minimizer interface {
	Minimize(context.Context, []float64, optimize.Options) (optimize.Result, error)
}

func minimize(t *testing.T, m minimizer, start []float64, options optimize.Options) optimize.Result {
	t.Helper()
	r, err := m.Minimize(t.Context(), start, options)
	if err != nil {
		t.Fatal(err)
	}
	if r.Converged != (r.Status == optimize.Converged) {
		t.Errorf("Converged is %v with the status %s", r.Converged, r.Status)
	}
	return r
}

func everyMethod(f optimize.Func) map[string]minimizer {
	identity := func([]float64, float64) {}
	return map[string]minimizer{
		"lbfgs":    optimize.LBFGS{Func: f},
		"newton":   optimize.NewtonCG{Func: f},
		"bb":       optimize.GradientDescent{Func: f},
		"momentum": optimize.GradientDescent{Func: f, Momentum: true},
		"ista":     optimize.ProximalGradient{Func: f, Prox: identity},
		"fista":    optimize.ProximalGradient{Func: f, Prox: identity, Momentum: true},
		"cd":       optimize.CoordinateDescent{Func: func(x []float64) float64 { return f(x, make([]float64, len(x))) }},
	}
}

func TestStandardFunctions(t *testing.T) {
	for _, c := range []struct {
		f interface {
			Func([]float64) float64
			Grad(gradient, x []float64)
		}
		start   []float64
		minimum float64
	}{
		{functions.ExtendedRosenbrock{}, []float64{-1.2, 1}, 0},
		{functions.ExtendedRosenbrock{}, []float64{-120, 100}, 0},
		{functions.ExtendedRosenbrock{}, slices.Repeat([]float64{3}, 30), 0},
		{functions.Beale{}, []float64{1, 1}, 0},
		{functions.BiggsEXP4{}, []float64{1, 2, 1, 1}, 0},
		{functions.Box3D{}, []float64{0, 10, 20}, 0},
		{functions.BrownBadlyScaled{}, []float64{1, 1}, 0},
		{functions.BrownAndDennis{}, []float64{25, 5, -5, -1}, functions.BrownAndDennis{}.Minima()[0].F},
		{functions.ExtendedPowellSingular{}, []float64{3, -1, 0, 3}, 0},
		{functions.Gaussian{}, []float64{0.4, 1, 0}, functions.Gaussian{}.Minima()[0].F},
		{functions.HelicalValley{}, []float64{-1, 0, 0}, 0},
		{functions.VariablyDimensioned{}, make([]float64, 20), 0},
		{functions.Watson{}, make([]float64, 6), functions.Watson{}.Minima()[0].F},
		{functions.Wood{}, []float64{-3, -1, -3, -1}, 0},
	} {
		methods := everyMethod(func(x, gradient []float64) float64 {
			c.f.Grad(gradient, x)
			return c.f.Func(x)
		})
		for _, name := range []string{"lbfgs", "newton"} {
			r := minimize(t, methods[name], c.start, optimize.Options{MaxIterations: 600})
			if r.Status != optimize.Converged || !(math.Abs(r.Value-c.minimum) <= 1e-10*(1+c.minimum)) {
				t.Errorf("%s on %T: %+v, want the value %g", name, c.f, r, c.minimum)
			}
		}
	}
}

// valley is a quadratic with curvatures from scale to 1000 scale, least at ones.
func valley(scale float64) optimize.Func {
	return func(x, gradient []float64) float64 {
		value := scale
		for i, v := range x {
			gradient[i] = scale * math.Pow(1000, float64(i)/float64(len(x)-1)) * (v - 1)
			value += gradient[i] * (v - 1) / 2
		}
		return value
	}
}

func TestRatesOnAQuadraticOfAnyScale(t *testing.T) {
	ceilings := map[string]int{"lbfgs": 500, "newton": 25, "bb": 900, "momentum": 900, "fista": 900, "ista": 20_000, "cd": 3}
	for _, scale := range []float64{1, 1e-12} {
		for name, method := range everyMethod(valley(scale)) {
			start := make([]float64, 40)
			r := minimize(t, method, start, optimize.Options{MaxIterations: ceilings[name]})
			// The loosest default tolerance, over the least curvature.
			bound := 1e-8 * valley(1)(start, make([]float64, 40))
			if miss := floats.Norm(floats.SubTo(make([]float64, 40), r.X, slices.Repeat([]float64{1}, 40)), math.Inf(1)); r.Status != optimize.Converged || !(miss <= bound) {
				t.Errorf("%s at scale %g: %s after %d iterations, %g from the minimum", name, scale, r.Status, r.Iterations, miss)
			}
			if floats.Norm(start, 1) != 0 {
				t.Errorf("%s changed its start", name)
			}
			if again := minimize(t, method, r.X, optimize.Options{}); again.Status != optimize.Converged {
				t.Errorf("%s from its own result: %s", name, again.Status)
			}
		}
	}
}

func TestFixedSteps(t *testing.T) {
	// The gradient of bowl is (-6, -2) at 0, and (-3.2, 0) at (0.6, 0.2).
	r := minimize(t, optimize.GradientDescent{Func: bowl, Step: 0.1}, []float64{0, 0}, optimize.Options{MaxIterations: 2})
	if r.Status != optimize.IterationLimit || !floats.EqualApprox(r.X, []float64{0.92, 0.2}, 1e-15) {
		t.Errorf("two steps: %+v", r)
	}
	r = minimize(t, optimize.GradientDescent{Func: bowl, Step: 1}, []float64{0, 0}, optimize.Options{})
	if r.Status != optimize.Stalled || math.IsInf(r.Value, 0) {
		t.Errorf("a step that diverges: %+v", r)
	}
}

func TestDomainIsRespected(t *testing.T) {
	barrier := func(x, gradient []float64) float64 {
		gradient[0] = 100 - 1/x[0]
		return 100*x[0] - math.Log(x[0])
	}
	for name, method := range everyMethod(barrier) {
		if r := minimize(t, method, []float64{5}, optimize.Options{}); r.Status != optimize.Converged || !(math.Abs(r.X[0]-0.01) <= 1e-8) {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestNoMinimumIsNotConvergence(t *testing.T) {
	slope := func(x, gradient []float64) float64 {
		gradient[0] = 1
		return x[0]
	}
	for name, method := range everyMethod(slope) {
		if r := minimize(t, method, []float64{0}, optimize.Options{MaxIterations: 1000}); r.Status == optimize.Converged {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestSoftThresholdingIsExact(t *testing.T) {
	distance := func(x, gradient []float64) float64 {
		floats.SubTo(gradient, x, []float64{3, -0.5, -2})
		return floats.Dot(gradient, gradient) / 2
	}
	norm := func(x []float64) float64 { return floats.Norm(x, 1) }
	shrink := func(x []float64, step float64) {
		for i, v := range x {
			x[i] = v - min(max(v, -step), step)
		}
	}
	whole := func(x []float64) float64 { return distance(x, make([]float64, 3)) + norm(x) }
	for i, method := range []minimizer{
		optimize.ProximalGradient{Func: distance, Prox: shrink, Penalty: norm},
		optimize.ProximalGradient{Func: distance, Prox: shrink, Penalty: norm, Step: 0.5, Momentum: true},
		optimize.CoordinateDescent{Func: whole},
		optimize.CoordinateDescent{Func: whole, Blocks: [][]int{{2, 0}, {1}}, Shuffle: true},
	} {
		// The start is where the smooth part alone is least.
		r := minimize(t, method, []float64{3, -0.5, -2}, optimize.Options{})
		if !floats.EqualApprox(r.X, []float64{2, 0, -1}, 1e-7) || r.X[1] != 0 || !(math.Abs(r.Value-4.125) <= 1e-13) {
			t.Errorf("method %d: %+v", i, r)
		}
	}
}

func TestCoordinateDescentStallsOnANonSeparableKink(t *testing.T) {
	f := func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] + 3*math.Abs(x[0]-x[1]) }
	r := minimize(t, optimize.CoordinateDescent{Func: f}, []float64{1, 1}, optimize.Options{})
	if r.Status != optimize.Converged || !floats.EqualApprox(r.X, []float64{1, 1}, 1e-12) || !(r.Value >= f([]float64{0, 0})+1.99) {
		t.Errorf("%+v, want it stuck at (1, 1), 2 above the minimum", r)
	}
}

func TestShuffledOrderFollowsTheSeed(t *testing.T) {
	visits := func(shuffle bool, seed uint64) (order []int) {
		minimize(t, optimize.CoordinateDescent{
			Func:    floats.Sum,
			Update:  func(x []float64, block int) { x[block]--; order = append(order, block) },
			Shuffle: shuffle, Seed: seed,
		}, make([]float64, 8), optimize.Options{MaxIterations: 2})
		return order
	}
	cyclic, shuffled := visits(false, 1), visits(true, 1)
	if !slices.Equal(cyclic, slices.Repeat([]int{0, 1, 2, 3, 4, 5, 6, 7}, 2)) ||
		!slices.Equal(slices.Sorted(slices.Values(shuffled[8:])), cyclic[:8]) || slices.Equal(shuffled[:8], shuffled[8:]) ||
		!slices.Equal(shuffled, visits(true, 1)) || slices.Equal(shuffled, visits(true, 2)) {
		t.Errorf("cyclic %v, shuffled %v", cyclic, shuffled)
	}
}

func TestConjugateGradient(t *testing.T) {
	diagonal, b := []float64{1, 1, 10, 10, 100, 100}, []float64{1e-9, 2e-9, 3e-9, 4e-9, 5e-9, 6e-9}
	multiply := func(dst, v []float64) { floats.MulTo(dst, v, diagonal) }
	divide := func(dst, v []float64) { floats.DivTo(dst, v, diagonal) }
	for _, c := range []struct {
		method optimize.ConjugateGradient
		b      []float64
		want   string
	}{
		{optimize.ConjugateGradient{Multiply: multiply}, b, "converged 3"}, // one step for each distinct eigenvalue
		{optimize.ConjugateGradient{Multiply: multiply, Precondition: divide}, b, "converged 1"},
		{optimize.ConjugateGradient{Multiply: multiply}, make([]float64, 6), "converged 0"},
		{optimize.ConjugateGradient{Multiply: func(dst, v []float64) { floats.ScaleTo(dst, -1, v) }}, b, "stalled 0"},
	} {
		r, err := c.method.Solve(t.Context(), c.b, optimize.Options{})
		if got := fmt.Sprint(r.Status, " ", r.Iterations); err != nil || got != c.want {
			t.Errorf("%s, %v; want %s", got, err, c.want)
		}
		if multiply(r.X, r.X); r.Status == optimize.Converged && !(floats.Distance(r.X, c.b, 2) <= 1e-18) {
			t.Errorf("M x = %v, want %v", r.X, c.b)
		}
	}
}

func TestCancellationKeepsTheIterate(t *testing.T) {
	for name, method := range everyMethod(rosenbrock) {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := method.Minimize(ctx, []float64{-1.2, 1}, optimize.Options{Observe: func(r optimize.Result) {
			if r.Iterations == 3 {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) || r.Status != optimize.Interrupted || r.Iterations != 3 || r.Value != rosenbrock(r.X, make([]float64, 2)) {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	refuses := func(method minimizer, start []float64, options optimize.Options, want string) {
		t.Helper()
		if _, err := method.Minimize(t.Context(), start, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%T: %v, want an error with %q", method, err, want)
		}
	}
	start := []float64{1, 2}
	for _, method := range everyMethod(bowl) {
		refuses(method, nil, optimize.Options{}, "no variables")
		refuses(method, []float64{0, math.NaN()}, optimize.Options{}, "entry 1")
		refuses(method, []float64{1e200, 0}, optimize.Options{}, "not finite at the start")
		refuses(method, start, optimize.Options{Tolerance: -1}, "Tolerance")
		refuses(method, start, optimize.Options{MaxIterations: -1}, "MaxIterations")
	}
	refuses(optimize.LBFGS{}, start, optimize.Options{}, "Func: it is required")
	refuses(optimize.CoordinateDescent{}, start, optimize.Options{}, "Func: it is required")
	refuses(optimize.LBFGS{Func: bowl, Memory: -1}, start, optimize.Options{}, "Memory")
	refuses(optimize.GradientDescent{Func: bowl, Step: -1}, start, optimize.Options{}, "Step")
	refuses(optimize.ProximalGradient{Func: bowl}, start, optimize.Options{}, "Prox: it is required")
	refuses(optimize.CoordinateDescent{Func: floats.Sum, Blocks: [][]int{{2}}}, start, optimize.Options{}, "coordinate 2")
}

func TestConjugateGradientAtAnyScale(t *testing.T) {
	method := optimize.ConjugateGradient{Multiply: func(dst, v []float64) { floats.MulTo(dst, v, []float64{2, 4}) }}
	for _, scale := range []float64{1e-200, 1e200} {
		r, err := method.Solve(t.Context(), []float64{2 * scale, 8 * scale}, optimize.Options{})
		if err != nil || !r.Converged || !floats.EqualApprox([]float64{r.X[0] / scale, r.X[1] / scale}, []float64{1, 2}, 1e-14) {
			t.Errorf("scale %g: %+v, %v", scale, r, err)
		}
	}
}

// A step too short to change x never moves, and one far too long moves little for
// its length.
func TestABadProximalStepIsNotConvergence(t *testing.T) {
	square := func(x []float64, _ float64) { x[0], x[1] = min(max(x[0], 0), 1), min(max(x[1], 0), 1) }
	want := minimize(t, optimize.ProximalGradient{Func: bowl, Prox: square}, []float64{0.1, 0.1}, optimize.Options{})
	if !want.Converged {
		t.Fatalf("%+v", want)
	}
	for _, step := range []float64{1e-20, 1e12} {
		method := optimize.ProximalGradient{Func: bowl, Prox: square, Step: step}
		if r := minimize(t, method, []float64{0.1, 0.1}, optimize.Options{MaxIterations: 100}); r.Converged && !(r.Value <= want.Value+1e-9) {
			t.Errorf("step %g: %+v, but the minimum is %+v", step, r, want)
		}
	}
}

func TestCancellationWithinASweep(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	method := optimize.CoordinateDescent{Func: floats.Sum, Update: func(x []float64, block int) { x[block]--; cancel() }}
	r, err := method.Minimize(ctx, []float64{0, 0}, optimize.Options{})
	if !errors.Is(err, context.Canceled) || r.Status != optimize.Interrupted || r.Iterations != 0 || r.Value != 0 {
		t.Errorf("%+v, %v", r, err)
	}
}
