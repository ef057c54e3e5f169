package riata

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// Validate checks that a model, such as one decoded from a file, is whole.
func (m *Model) Validate() error {
	if m == nil || m.Path == nil {
		return errors.New("the model has no path")
	}
	if err := cmp.Or(m.Path.check(), m.Path.checkSolution(m.Selected)); err != nil {
		return err
	}
	count := len(m.Path.Solutions)
	switch validated := selection.Rule(m.Rule).Validates(); {
	case m.Rule != "" && !slices.Contains(selection.Rules, selection.Rule(m.Rule)):
		return unknown("rule", string(m.Rule))
	case validated && m.CV == nil:
		return fmt.Errorf("the rule is %s, but there is no cross-validation", m.Rule)
	case (m.Criterion != nil || !validated && m.Rule != "") && len(m.Criterion) != count:
		return fmt.Errorf("there are %d values of the criterion for %d solutions", len(m.Criterion), count)
	case m.CV != nil:
		return m.CV.check(count, len(m.Solution().Index))
	}
	return nil
}

func unknown(kind, name string) error {
	return fmt.Errorf("the %s %q is unknown; a newer Riata may know it", kind, name)
}

func errUnsettled(f Family) error { return fmt.Errorf("the parameter of the %s family is missing", f) }

func (cv *CrossValidation) check(solutions, selected int) error {
	within := func(k, count int) bool { return k >= 0 && k < count }
	matches := func(count int, mean, se []float64, folds [][]float64) bool {
		return len(mean) == count && len(se) == count && !slices.ContainsFunc(folds, func(f []float64) bool { return len(f) != count })
	}
	switch {
	case !matches(solutions, cv.Mean, cv.SE, cv.FoldScores):
		return fmt.Errorf("the cross-validation scores do not match the %d solutions", solutions)
	case !within(cv.Min, solutions) || !within(cv.OneSE, solutions):
		return errors.New("the cross-validation chooses a solution that is not on the path")
	case len(cv.Votes) != 0 && len(cv.Votes) != selected:
		return fmt.Errorf("there are %d counts of folds for %d selected columns", len(cv.Votes), selected)
	}
	for k, c := range cv.Candidates {
		if !matches(len(c.Lambdas), c.Mean, c.SE, c.FoldScores) || !within(c.Min, len(c.Lambdas)) {
			return fmt.Errorf("the scores of candidate %d do not match its lambdas", k)
		}
	}
	return nil
}

func (p *Path) check() error {
	switch {
	case !slices.Contains(family.Names(nil), string(p.Family)):
		return unknown("family", string(p.Family))
	case !slices.Contains(penalty.Names(), string(p.Penalty)):
		return unknown("penalty", string(p.Penalty))
	case !family.TraitsOf(p.Family).Target.Allows(p.Outputs):
		return fmt.Errorf("the %s family cannot have %d outputs", p.Family, p.Outputs)
	case len(p.Deviations) != p.Features:
		return fmt.Errorf("there are %d deviations for %d columns", len(p.Deviations), p.Features)
	}
	f, err := p.family()
	if err != nil {
		return err
	}
	if !family.Settled(f) {
		return errUnsettled(p.Family)
	}
	for k := range p.Solutions {
		if err := p.checkSolution(k); err != nil {
			return err
		}
		if k > 0 && p.Solutions[k].Lambda > p.Solutions[k-1].Lambda {
			return fmt.Errorf("solution %d has a larger lambda than the one before", k)
		}
	}
	return nil
}

func (p *Path) checkSolution(k int) error {
	if p == nil {
		return errors.New("there is no path")
	}
	if k < 0 || k >= len(p.Solutions) {
		return fmt.Errorf("there is no solution %d on a path of %d", k, len(p.Solutions))
	}
	if err := linear.Solution(p.Solutions[k]).Check(p.Features, p.Outputs); err != nil {
		return fmt.Errorf("solution %d: %w", k, err)
	}
	return nil
}
