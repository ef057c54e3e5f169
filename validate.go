package riata

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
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
	switch validated := m.Rule == MinError || m.Rule == OneStandardError; {
	case !validated && !slices.Contains([]Rule{"", AIC, BIC, EBIC}, m.Rule):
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
	_, knownPenalty := penaltyKinds[p.Penalty]
	switch {
	case familyMeasures[p.Family] == nil:
		return unknown("family", string(p.Family))
	case !knownPenalty:
		return unknown("penalty", string(p.Penalty))
	case p.Outputs < 1 || p.Family != Gaussian && (p.Outputs > 1) != (p.Family == Multinomial):
		return fmt.Errorf("the %s family cannot have %d outputs", p.Family, p.Outputs)
	case len(p.Deviations) != p.Features:
		return fmt.Errorf("there are %d deviations for %d columns", len(p.Deviations), p.Features)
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
	if err := p.Solutions[k].check(p.Features, p.Outputs); err != nil {
		return fmt.Errorf("solution %d: %w", k, err)
	}
	return nil
}

func (s *Solution) check(features, outputs int) error {
	switch {
	case len(s.Intercept) != outputs:
		return fmt.Errorf("there are %d intercepts for %d outputs", len(s.Intercept), outputs)
	case len(s.Value) != len(s.Index)*outputs || len(s.Shrinkage) != 0 && len(s.Shrinkage) != len(s.Value):
		return fmt.Errorf("the values do not match the %d columns and %d outputs", len(s.Index), outputs)
	case !vector.Finite(s.Value...) || !vector.Finite(s.Intercept...):
		return errors.New("a coefficient is not finite")
	case !vector.Finite(s.Lambda, s.Loss, s.Objective, s.Gap) || s.Lambda < 0:
		return errors.New("its lambda, loss or gap is out of range")
	}
	for i, j := range s.Index {
		if j < 0 || j >= features || i > 0 && j <= s.Index[i-1] {
			return fmt.Errorf("column %d is out of order, or not among the %d", j, features)
		}
	}
	return nil
}
