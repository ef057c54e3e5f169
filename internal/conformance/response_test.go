package conformance

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/riata-solver/riata"
)

// checkFinite relies on JSON having no NaN or infinity.
func checkFinite(t *testing.T, result any) {
	t.Helper()
	_, err := json.Marshal(result)
	must(t, err)
}

func checkClassError(t *testing.T, err error, counts ...int) {
	t.Helper()
	var refusal *riata.ClassError
	if !errors.As(err, &refusal) || !slices.Equal(refusal.Counts[:min(len(counts), len(refusal.Counts))], counts) {
		t.Fatalf("got %v, want an error with class counts %v", err, counts)
	}
}

func TestOneClassIsRefused(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Weights = tabulate(p.rows(), func(i int) float64 { return max(1-p.Y[i], 0) })
		_, err := p.tryPath(t)
		checkClassError(t, err, int(floats.Sum(p.Weights)), 0)
		p.Weights, p.Y = nil, make([]float64, p.rows())
		_, err = p.tryPath(t)
		checkClassError(t, err, p.rows())
	}, problem.hasClasses)
}

// withRareClass leaves only the given rows in class 0.
func withRareClass(p problem, rows ...int) problem {
	p = p.clone()
	for i, class := range p.Y {
		p.Y[i] = max(class, 1)
	}
	for _, i := range rows {
		p.Y[i] = 0
	}
	p.Tolerance = 0
	return p
}

func TestOneRowOfTwoClassesCannotBeCrossValidated(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		_, err := withRareClass(p, 0).tryModel(t, riata.Selection{})
		checkClassError(t, err, 1)
	}, inFamily(riata.Binomial))
}

func TestStratifiedFoldsSplitAClassOfTwoRows(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p = withRareClass(p, 0, 7)
		for p.Seed = range uint64(6) {
			checkFinite(t, p.model(t, riata.Selection{Folds: 2}))
		}
	}, problem.hasClasses, isLasso, isTall)
}

func TestSeparableOutcomesGiveFiniteFits(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		for i, row := range p.x {
			row[0] = p.Y[i]
		}
		p.LambdaCount, p.LambdaMinRatio, p.Tolerance = 12, 1e-6, 0
		path := p.path(t)
		checkFinite(t, path)
		if (len(path.Solutions) < p.LambdaCount || !path.Converged()) && len(path.Notes) == 0 {
			t.Fatalf("%d solutions, converged %v, and no note says why", len(path.Solutions), path.Converged())
		}
		if p.isConvex() && !p.needsInitialFit() {
			p.solve(t)
		}
		// With no penalty there is no minimum.
		if path, err := p.at(0).tryPath(t); !isRefusal(err) {
			must(t, err)
			checkFinite(t, path)
			if path.Converged() && len(path.Notes) == 0 {
				t.Fatalf("an unpenalized fit with loss %g passes without a note", path.Solutions[0].Loss)
			}
		}
	}, not(hasNumericResponse))
}

// Only the last row keeps the classes from being separable.
func TestSeparationWithinAFoldIsNoted(t *testing.T) {
	p := problem{storage: byColumn, x: [][]float64{{1}, {2}, {3}, {4}, {5}, {6}, {7}, {8}, {0}}}
	p.Y, p.Family = []float64{0, 0, 0, 0, 1, 1, 1, 1, 1}, riata.Binomial
	notes := p.at(0).model(t, riata.Selection{FoldOf: []int{0, 1, 2, 0, 1, 2, 0, 1, 2}}).Path.Notes
	if len(notes) != 1 || !strings.HasPrefix(notes[0], "in 1 of the 3 cross-validation fits") || !strings.Contains(notes[0], "separate") {
		t.Fatalf("the notes are %q", notes)
	}
}

func TestHugeCounts(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Tolerance = 0
		outlier := p.clone()
		outlier.Y[3] = 1e9
		if checkFinite(t, outlier.path(t)); p.isConvex() && !p.needsInitialFit() {
			outlier.solve(t)
		}
		floats.Scale(1e12, p.Y)
		p.solve(t)
	}, inFamily(riata.Poisson))
}

func TestNoCountsOrEventsAtAll(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		if clear(p.Events); p.Family == riata.Poisson {
			clear(p.Y)
		}
		if path, err := p.tryPath(t); !isRefusal(err) {
			must(t, err)
			checkFinite(t, path)
			checkNullModel(t, path)
		}
	}, func(p problem) bool { return p.Family == riata.Poisson || p.Family == riata.Cox })
}

func TestLargeOffsetsAreAbsorbed(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Offset = tabulate(p.rows(), func(i int) float64 { return math.Sin(float64(i)) })
		want := p.solve(t)
		for _, shift := range []float64{800, -1600} { // exp overflows at 710
			floats.AddConst(shift, p.Offset)
			sameFit(t, p.path(t), want, change{})
		}
	}, isLasso, func(p problem) bool { return p.outputs() == 1 })
}
