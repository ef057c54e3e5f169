package complete

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestChosenLambdaIsNearlyTheBest(t *testing.T) {
	m, truth := sample(9, 120, 90, 3, 0.4, 1)
	model := fit(t, m, Options{Threads: 1})
	best := slices.MinFunc(model.Validation, func(a, b Trial) int { return cmp.Compare(a.RMSE, b.RMSE) })
	if best.Lambda != model.Lambda || best == model.Validation[len(model.Validation)-1] {
		t.Errorf("chose %v from %+v", model.Lambda, model.Validation)
	}
	miss := relativeError(filled(model), truth)
	if want := math.Hypot(1, miss*math.Sqrt(3)); !(math.Abs(best.RMSE/want-1) <= 0.1) {
		t.Errorf("the held-out RMSE is %v, but noise and error make about %v", best.RMSE, want)
	}
	others, err := FitPath(t.Context(), m, Options{Lambdas: []float64{32, 16, 12, 8, 6, 4, 2}, Threads: 1})
	must(t, err)
	for _, other := range others {
		if rival := relativeError(filled(other), truth); !(miss <= 1.1*rival) {
			t.Errorf("lambda %v has error %v, and the chosen %v has %v", other.Lambda, rival, model.Lambda, miss)
		}
	}
}

func TestGivenLambdasAreAllTried(t *testing.T) {
	m, _ := sample(10, 60, 40, 2, 0.5, 1)
	var tried []float64
	for _, trial := range fit(t, m, Options{Lambdas: []float64{1, 500, 5, 0.5}, Threads: 1}).Validation {
		tried = append(tried, trial.Lambda)
	}
	if !slices.Equal(tried, []float64{500, 5, 1, 0.5}) {
		t.Errorf("tried %v", tried)
	}
}

// The first components go to the outlier and predict nothing.
func TestAnOutlierDoesNotEndTheSearch(t *testing.T) {
	m, _ := sample(11, 80, 60, 2, 0.5, 0.1)
	m.Cells[0].Value = 500
	trials := fit(t, m, Options{NoCenter: true, Threads: 1}).Validation
	if first, last := trials[0].RMSE, trials[len(trials)-1].RMSE; !(last < first/2) {
		t.Errorf("the search went from RMSE %v to %v", first, last)
	}
}

func TestProgressCountsEveryFit(t *testing.T) {
	m, _ := sample(10, 60, 40, 2, 0.5, 1)
	for _, lambdas := range [][]float64{nil, {5}, {5, 10, 20}} {
		var calls, left int
		model := fit(t, m, Options{Lambdas: lambdas, Threads: 1, Progress: func(done, total int) {
			if calls++; done != calls || done > 1 && left <= 0 {
				t.Errorf("lambdas %v: call %d reports %d of %d", lambdas, calls, done, total)
			}
			left = total - done
		}})
		if calls != len(model.Validation)+1 || left != 0 {
			t.Errorf("lambdas %v: %d calls for %d trials, with %d left", lambdas, calls, len(model.Validation), left)
		}
	}
}

func TestTheSearchKeepsToItsAllowance(t *testing.T) {
	m, truth := sample(12, 300, 200, 3, 0.3, 1)
	free := fit(t, m, Options{})
	s, err := start(t.Context(), nil, m, Options{})
	must(t, err)
	search := s.newSearch()
	search.allowance = 6
	model, err := s.fitBest(t.Context(), search)
	must(t, err)
	if !model.Converged || len(model.SingularValues) > 9 || len(free.SingularValues) <= 12 {
		t.Errorf("converged %v at rank %d, and without an allowance the rank is %d", model.Converged, len(model.SingularValues), len(free.SingularValues))
	}
	if len(model.Notes) != 1 || !strings.Contains(model.Notes[0], "would pass 6") || len(free.Notes) > 0 {
		t.Errorf("the notes are %q, and without an allowance %q", model.Notes, free.Notes)
	}
	if miss, least := relativeError(filled(model), truth), relativeError(filled(free), truth); !(miss <= 1.25*least) {
		t.Errorf("the error is %v, and without an allowance %v", miss, least)
	}
}
