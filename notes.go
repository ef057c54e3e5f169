package riata

import (
	"fmt"
	"slices"
)

func (t *trace) note(format string, args ...any) {
	for _, path := range t.paths {
		if note := fmt.Sprintf(format, args...); !slices.Contains(path.Notes, note) {
			path.Notes = append(path.Notes, note)
		}
	}
}

func (t *trace) noteConstants() {
	constant := t.features - countNonzero(t.data.problem.X.Deviation)
	switch {
	case constant == t.features:
		t.note("every predictor is constant, so the model has the intercept alone")
	case t.solver.NullLoss() <= t.engine.Negligible:
		t.note("the response is constant, so the model has the intercept alone")
	case t.solver.LambdaMax() == 0:
		t.note("no penalized predictor can improve the fit, so lambda has no effect")
	case t.isFold: // a rare word or level is bound to be absent from some
	case constant == 1:
		t.note("1 predictor is constant, so its coefficient is 0")
	case constant > 1:
		t.note("%d predictors are constant, so their coefficients are 0", constant)
	}
}

// noteFolds passes on the notes of the folds' fits that the path lacks.
func (p *Path) noteFolds(foldPaths []*Path) {
	var notes []string
	counts := map[string]int{}
	for _, fold := range foldPaths {
		for _, note := range fold.Notes {
			if counts[note]++; counts[note] == 1 && !slices.Contains(p.Notes, note) {
				notes = append(notes, note)
			}
		}
	}
	for _, note := range notes {
		p.Notes = append(p.Notes, fmt.Sprintf("in %d of the %d cross-validation fits, %s", counts[note], len(foldPaths), note))
	}
}
