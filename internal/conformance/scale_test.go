package conformance

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/riata-solver/riata"
	"github.com/riata-solver/riata/design"
)

// linear returns normal columns after a first one of ones, and 2 x1 - x2 + x3/2 plus noise.
func linear(t *testing.T, rows, cols int, noise float64) riata.Data {
	random := rand.New(rand.NewPCG(11, 12))
	values := tabulate(rows*cols, func(cell int) float64 {
		if cell < rows {
			return 1
		}
		return random.NormFloat64()
	})
	x, err := design.ColumnMajor(rows, cols, values)
	must(t, err)
	return riata.Data{X: x, Y: tabulate(rows, func(i int) float64 {
		return 2*x.At(i, 1) - x.At(i, 2) + x.At(i, 3)/2 + noise*random.NormFloat64()
	})}
}

func first(t *testing.T, data riata.Data, options riata.Options) (*riata.Path, riata.Solution) {
	t.Helper()
	path, err := riata.FitPath(t.Context(), data, options)
	must(t, err)
	if !path.Converged() {
		t.Fatalf("not converged: %+v", path.Solutions[0])
	}
	return path, path.Solutions[0]
}

// An unpenalized column absorbs any multiple of itself, however large that makes
// the residual of the empty model.
func TestAHugeUnpenalizedEffectLeavesTheRestOfTheFit(t *testing.T) {
	for _, penalty := range []riata.Penalty{riata.Lasso, riata.MCP, riata.SCAD} {
		options := riata.Options{Penalty: penalty, NoIntercept: true, PenaltyFactors: []float64{0, 1, 1, 1, 1, 1}, Lambdas: []float64{0.01}}
		data := linear(t, 100, 6, 1)
		_, want := first(t, data, options)
		data.Offset = tabulate(100, func(int) float64 { return 1e7 })
		_, got := first(t, data, options)
		near(t, "the gaussian objective", got.Objective, want.Objective, 1e-7*want.Objective)

		options.Family, data.Offset = riata.Poisson, nil
		data.Y = tabulate(100, func(i int) float64 { return math.Floor(math.Exp(data.Y[i] / 3)) })
		_, want = first(t, data, options)
		data.Offset = tabulate(100, func(int) float64 { return 30 })
		_, got = first(t, data, options)
		near(t, "the poisson objective", got.Objective, want.Objective, 1e-7*want.Objective)
	}
}

// Tall data is solved from cross-products unless a lambda is 0.
func TestNearlyExactTallFitsDoNotDependOnTheRoute(t *testing.T) {
	data := linear(t, 200, 8, 1e-4)
	for _, options := range []riata.Options{{Penalty: riata.Garrote}, {Penalty: riata.Adaptive}, {Relax: 1, TimeLimit: time.Hour}} {
		options.Lambdas = []float64{0.1, 0}
		want, _ := first(t, data, options)
		options.Lambdas = []float64{0.1}
		got, _ := first(t, data, options)
		for j, value := range want.Coefficients(0) {
			near(t, "a coefficient", got.Coefficients(0)[j], value, 1e-9)
		}
	}
}

func TestTheChoiceOfLambdaIsTheSameAtAnyScaleOfTheResponse(t *testing.T) {
	data := linear(t, 60, 20, 1)
	want, err := riata.Fit(t.Context(), data, riata.Options{}, riata.Selection{})
	must(t, err)
	for _, scale := range []float64{1e-90, 1e80} {
		scaled := riata.Data{X: data.X, Y: tabulate(60, func(i int) float64 { return scale * data.Y[i] })}
		got, err := riata.Fit(t.Context(), scaled, riata.Options{}, riata.Selection{})
		must(t, err)
		if got.CV.Min != want.CV.Min || got.CV.OneSE != want.CV.OneSE {
			t.Errorf("at scale %g the rules choose %d and %d, want %d and %d", scale, got.CV.Min, got.CV.OneSE, want.CV.Min, want.CV.OneSE)
		}
	}
}

func TestBoundedRidgeIsJudgedLikeItsLambda(t *testing.T) {
	data := linear(t, 40, 6, 1)
	for _, selection := range []riata.Selection{{LeaveOneOut: true}, {Rule: riata.AIC}} {
		got, err := riata.Fit(t.Context(), data, riata.Options{Penalty: riata.Ridge, Bound: new(1.0)}, selection)
		must(t, err)
		want, err := riata.Fit(t.Context(), data, riata.Options{Penalty: riata.Ridge, Lambdas: []float64{got.Solution().Lambda}}, selection)
		must(t, err)
		if selection.LeaveOneOut {
			near(t, "the error", got.CV.Mean[0], want.CV.Mean[0], 1e-9)
		} else {
			near(t, "the criterion", got.Criterion[0], want.Criterion[0], 1e-8)
		}
	}
}

func TestAModelWithAnOffsetDoesNotPredictWithoutOne(t *testing.T) {
	data := linear(t, 40, 6, 1)
	data.Offset = make([]float64, 40)
	var summary riata.Summary
	must(t, summary.Add(t.Context(), data, nil))
	streamed, err := summary.FitPath(t.Context(), riata.Options{})
	must(t, err)
	inMemory, _ := first(t, data, riata.Options{})
	for _, path := range []*riata.Path{inMemory, streamed} {
		_, err := path.Predict(0, data.X, nil, riata.Response)
		if fault, ok := errors.AsType[*riata.DataError](err); !ok || fault.Field != "Offset" {
			t.Errorf("got the error %v", err)
		}
	}
}

// A countdown is a context that ends once it has been asked a number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestDecompositionsHeedTheContext(t *testing.T) {
	data := linear(t, 150, 150, 1)
	for _, options := range []riata.Options{{Penalty: riata.Ridge}, {Penalty: riata.Group, Groups: make([]int, 150), Orthonormalize: true}} {
		options.Threads, options.LambdaCount = 1, 10
		// Only a decomposition that asks at each of its steps gets that far before a lambda is solved.
		options.Progress = func(int, int) { t.Fatal("a lambda was solved") }
		if _, err := riata.FitPath(&countdown{t.Context(), 100}, data, options); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got the error %v", options.Penalty, err)
		}
	}
}
