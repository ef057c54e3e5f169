package conformance

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/riata-solver/riata"
)

func identical(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatal("the results are not the same to the last bit")
	}
}

func TestEveryThreadCountGivesTheSameModel(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		p.Threads = 1
		want := p.model(t, threeFolds(p))
		p.Threads = 5
		identical(t, p.model(t, threeFolds(p)), want)
	})
}

func TestInputsAreLeftAsTheyWere(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		inputs := func() (riata.Data, []float64, riata.Options, riata.Selection) {
			q := p.clone().at(0.05, 0.2, 0.1)
			q.Groups = slices.Clone(q.Groups)
			q.Weights = tabulate(q.rows(), func(i int) float64 { return float64((i + 1) % 7) })
			q.PenaltyFactors = slices.Repeat([]float64{2}, q.columns())
			if takesLimits(q) {
				q.Offset = slices.Clone(q.Weights)
				q.Lower, q.Upper = slices.Repeat([]float64{-1}, q.columns()), []float64{1}
			}
			q.WarmStart = &q.path(t).Solutions[1]
			x, values, err := q.matrix()
			must(t, err)
			q.X = x
			return q.Data, values, q.Options, threeFolds(q)
		}
		data, values, options, selection := inputs()
		_, err := riata.Fit(t.Context(), data, options, selection)
		must(t, err)
		freshData, freshValues, freshOptions, freshSelection := inputs()
		data.X, freshData.X = nil, nil
		identical(t, []any{data, values, options, selection}, []any{freshData, freshValues, freshOptions, freshSelection})
	})
}

func TestCancellationEndsTheWork(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		p.Progress = func(int, int) { cancel() }
		if _, err := riata.Fit(ctx, p.data(t), p.Options, threeFolds(p)); !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at the first sign of progress, got %v", err)
		}
		if _, err := riata.FitPath(ctx, p.data(t), p.Options); !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled beforehand, got %v", err)
		}
	})
}

func TestProgressRisesToItsTotal(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		var counts []int
		var last int
		p.Progress = func(done, total int) { counts, last = append(counts, done), total }
		p.model(t, threeFolds(p))
		if len(counts) == 0 || !slices.IsSorted(counts) || counts[len(counts)-1] != last {
			t.Fatalf("progress went %v of %d", counts, last)
		}
	})
}

func TestLimitsLeaveAnHonestResult(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		best := p.solve(t).Solutions[3:]
		p = p.at(best[0].Lambda, best[1].Lambda)
		p.MaxIterations = 1
		checkGaps(t, p, p.path(t), best)
		if p.needsInitialFit() { // with no time, there is no initial estimate to define the objective
			return
		}
		p.MaxIterations, p.TimeLimit = 0, time.Nanosecond
		path := p.path(t)
		checkGaps(t, p, path, best)
		if selects(p) && path.Converged() {
			t.Fatal("the path converged in a nanosecond")
		}
	})
}

func TestAShortPathIsBlamedOnWhatEndedIt(t *testing.T) {
	p := generate(gaussian, lasso, shape{3000, 8, 0.3}, 0)
	for _, c := range []struct {
		options      riata.Options
		blame, spare string
	}{
		{riata.Options{LambdaMinRatio: 0.4}, "LambdaMinRatio", "MaxFeatures"},
		{riata.Options{MaxFeatures: 2, LambdaCount: 4}, "MaxFeatures", "LambdaMinRatio"},
	} {
		p.Options = c.options
		notes := strings.Join(p.model(t, riata.Selection{}).Path.Notes, "\n")
		if !strings.Contains(notes, "still improving") || !strings.Contains(notes, c.blame) || strings.Contains(notes, c.spare) {
			t.Errorf("with %s the notes are %q", c.blame, notes)
		}
	}
}

func TestMaxFeaturesCutsThePath(t *testing.T) {
	across(t, func(t *testing.T, p problem) {
		want := p.path(t)
		p.MaxFeatures = 3
		cut := slices.IndexFunc(want.Solutions, func(s riata.Solution) bool { return len(s.Index) > p.MaxFeatures })
		if cut < 0 {
			cut = len(want.Solutions)
		}
		got := p.path(t)
		if cut < len(want.Solutions) && len(got.Notes) == 0 {
			t.Fatal("no note says why the path ends")
		}
		want.Solutions = want.Solutions[:cut]
		sameFit(t, got, want, change{})
	}, selects)
}
