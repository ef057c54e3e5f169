package glmnet

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// Validation says how to cross-validate.
type Validation struct {
	FoldOf  []int
	Measure family.Measure
	// Factors, if set, has the PenaltyFactors of each fold's fit, in the order of their labels.
	Factors [][]float64 `json:"factors"`
	// ByPosition aligns a fold's solutions with the path's by their number, and not by lambda.
	ByPosition bool `json:"by_position"`
	// Ungrouped takes the standard error over rows and not folds, or scores a fold of survival times on its own.
	Ungrouped bool `json:"ungrouped"`
	// Blends lists each gamma of [Path.Blend] to score.
	Blends []float64 `json:"blends"`
	// Unoffered keeps the first of them out of the choice over all.
	Unoffered bool `json:"unoffered"`
	// Keep asks for the out-of-fold predictions.
	Keep bool `json:"keep"`
}

// A Result is the fit to all rows, and any cross-validation of it.
type Result struct {
	*Fit
	// Curves has one for each of the Blends.
	Curves []*selection.CrossValidation
	// OutOfFold, if kept, has for each of them the links of [Links]. Those of rows of weight 0 are NaN.
	OutOfFold [][]float64
	// Best and OneSE are the choices over all curves.
	Best, OneSE    Place
	FoldsConverged bool
}

// A Place is a point on one of the curves.
type Place struct {
	Curve int `json:"curve"`
	Step  int `json:"step"`
}

// Run fits the path, and cross-validates it unless v is nil.
func Run(ctx context.Context, x *matrix.Matrix, o Observations, s Settings, v *Validation, report func(done, total int)) (*Result, error) {
	team := parallel.NewTeam(s.Threads)
	defer team.Close()
	var foldOf []int
	if v != nil {
		foldOf = v.FoldOf
	}
	p, err := newProblem(ctx, team, &s, x, o, foldOf)
	if err != nil {
		return nil, err
	}
	count := len(p.rows.FoldLabels())
	if err := v.check(p, count); err != nil {
		return nil, err
	}
	meter := &selection.Meter{Report: report, Total: (1 + count) * p.base.Grid.Length()}
	whole := run{problem: p, team: team, fold: sample.NoFold, factors: s.PenaltyFactors, progress: meter.Part(p.base.Grid.Length())}
	result := &Result{}
	if result.Fit, err = whole.fit(ctx); err != nil || v == nil {
		return result, err
	}
	return result, (&validator{Validation: v, whole: whole, result: result, meter: meter}).run(ctx)
}

func (v *Validation) check(p *problem, folds int) error {
	const leastFolds = 3
	switch {
	case v == nil:
		return nil
	case folds < leastFolds:
		return message.BadOption(setting.Folds, "there are %d folds, and at least %d are needed", folds, leastFolds)
	case v.Factors != nil && len(v.Factors) != folds:
		return message.BadOption(setting.FoldOf, "a fold has no row of positive weight")
	case len(v.Blends) == 0 || !(slices.Min(v.Blends) >= 0 && slices.Max(v.Blends) <= 1):
		return message.BadOption(setting.Gamma, "it needs values from 0 to 1")
	}
	return p.checkMeasure(v.Measure)
}

type validator struct {
	*Validation
	whole  run
	result *Result
	meter  *selection.Meter
}

func (v *validator) run(ctx context.Context) error {
	p, result := v.whole.problem, v.result
	folds := len(p.rows.FoldLabels())
	scores, converged := make([][][]sample.Scores, folds), make([]bool, folds) // by fold, blend and unit
	for k := 0; v.Keep && k < len(v.Blends); k++ {
		result.OutOfFold = append(result.OutOfFold, slices.Repeat([]float64{math.NaN()}, len(result.Solutions)*p.response.Rows()*p.outputs))
	}
	err := selection.EachFold(ctx, v.whole.team, p.rows, func(team *parallel.Team, fold int) error {
		r := run{problem: p, team: team, fold: fold, factors: p.PenaltyFactors, progress: v.meter.Part(p.base.Grid.Length())}
		if v.Factors != nil {
			r.factors = v.Factors[fold]
		}
		fit, err := r.fit(ctx)
		if err != nil {
			return err
		}
		converged[fold] = fit.Converged()
		for blend, gamma := range v.Blends {
			scores[fold] = append(scores[fold], v.score(r, blend, v.align(fit.Blend(gamma))))
		}
		return nil
	})
	if err != nil {
		return err
	}
	for blend := range v.Blends {
		var units []sample.Scores
		for _, fold := range scores {
			units = append(units, fold[blend]...)
		}
		const leastScored = 2
		if len(units) < leastScored {
			return message.BadOption(setting.Measure, "it is undefined on all but %d of the folds; give another, or fewer folds", len(units))
		}
		result.Curves = append(result.Curves, selection.Summarize(v.Measure, units))
	}
	result.FoldsConverged = !slices.Contains(converged, false)
	v.choose()
	return nil
}

// align returns a fold's solution for each of the whole path's.
func (v *validator) align(solutions []linear.Solution) []linear.Solution {
	var lambdas []float64
	for k, s := range v.result.Solutions {
		if v.ByPosition {
			s = solutions[min(k, len(solutions)-1)]
		}
		lambdas = append(lambdas, s.Lambda)
	}
	return At(solutions, lambdas)
}

// score returns the scores of those of a fold's units for which the measure is defined, and keeps its predictions.
func (v *validator) score(r run, blend int, solutions []linear.Solution) []sample.Scores {
	held := r.rows.Folds.Rows(r.response, r.fold)
	read, scorers := v.scorers(r, held)
	scores := make([]sample.Scores, len(scorers))
	linear.EachLink(r.team, r.rows.X, read, solutions, func(k int, eta []float64) {
		for unit, scorer := range scorers {
			scores[unit] = sample.Scores{Values: append(scores[unit].Values, scorer.Score(eta)), Weight: scorer.Weight}
		}
		if !v.Keep {
			return
		}
		if read == nil {
			eta = vector.Pick(eta, held)
		}
		links, kept := family.ByRow(eta, vector.Pick(r.response.Offset, held), r.outputs), v.result.OutOfFold[blend]
		for at, i := range held {
			copy(kept[(k*r.response.Rows()+i)*r.outputs:], links[at*r.outputs:][:r.outputs])
		}
	})
	return scores
}

// scorers returns those of a fold, or of each of its rows, and the rows whose predictor they take: nil for all.
func (v *validator) scorers(r run, held []int) (read []int, scorers []family.FoldScorer) {
	partial := r.observed.family.Traits().Target == family.Survival && v.Measure == family.Deviance
	switch {
	case partial:
		scorer := family.NewFoldScorer(r.family, r.response, held, r.outputs, v.Measure)
		if scorer.Score == nil {
			return held, nil
		} else if !v.Ungrouped {
			return nil, []family.FoldScorer{scorer}
		}
		sum, _ := r.subset(held).scorer(v.Measure)
		return held, []family.FoldScorer{{Weight: scorer.Weight, Score: func(eta []float64) float64 { return sum(eta) / scorer.Weight }}}
	case !v.Ungrouped || v.Measure.HigherIsBetter(): // those compare pairs of rows
		some := r.subset(held)
		if score, err := some.scorer(v.Measure); err == nil {
			scorers = append(scorers, family.FoldScorer{Weight: some.response.Count().Weight, Score: score})
		}
		return held, scorers
	}
	own := make([]float64, r.outputs)
	for at, i := range held {
		score, _ := r.subset([]int{i}).scorer(v.Measure) // only a measure of pairs can be undefined
		scorers = append(scorers, family.FoldScorer{Weight: r.response.Weight(i), Score: func(eta []float64) float64 {
			for output := range own {
				own[output] = eta[output*len(held)+at]
			}
			return score(own)
		}})
	}
	return held, scorers
}

// choose applies the rules over all curves. Ties go to the larger lambda, and then to the larger gamma.
func (v *validator) choose() {
	order := vector.Indices(len(v.Blends))
	if v.Unoffered && len(order) > 1 {
		order = order[1:]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(v.Blends[b], v.Blends[a]) })
	all := selection.CrossValidation{Measure: v.Measure}
	for step := range v.result.Solutions {
		for _, curve := range vector.Pick(v.result.Curves, order) {
			all.Mean, all.SE = append(all.Mean, curve.Mean[step]), append(all.SE, curve.SE[step])
		}
	}
	all.ApplyRules()
	place := func(at int) Place { return Place{Curve: order[at%len(order)], Step: at / len(order)} }
	v.result.Best, v.result.OneSE = place(all.Min), place(all.OneSE)
}
