package riata

import (
	"context"

	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/selection"
)

// This file converts the public types to and from those of the pipeline, which cannot import them.

func (o *Options) family() (family.Family, error) {
	return family.New(o.Family, family.Parameters{Ties: string(o.Ties), GroupClasses: o.GroupClasses,
		Power: o.Power, Theta: o.Theta, Delta: o.Delta, Quantile: o.Quantile})
}

// family returns the path's family, with the parameters that it records.
func (p *Path) family() (family.Family, error) {
	return family.New(p.Family, family.Parameters{Ties: string(p.Ties), Power: p.Power, Theta: p.Theta, Delta: p.Delta, Quantile: p.Quantile})
}

// plan returns one that has not been checked.
func (o *Options) plan(f family.Family, features, outputs int) (plan.Plan, error) {
	kind, err := penalty.Find(string(o.Penalty))
	return plan.Plan{
		Family: f, Features: features, Outputs: outputs, NoIntercept: o.NoIntercept, NoStandardize: o.NoStandardize, Screen: o.Screen,
		Penalty: plan.Penalty{Kind: kind, Alpha: o.Alpha, Gamma: o.Gamma, Groups: o.Groups, Orthonormalize: o.Orthonormalize,
			Factors: o.PenaltyFactors, Lower: o.Lower, Upper: o.Upper},
		Grid: plan.Grid{Lambdas: o.Lambdas, Count: o.LambdaCount, MinRatio: o.LambdaMinRatio, Scaling: string(o.Scaling),
			Bound: o.Bound, MaxFeatures: o.MaxFeatures},
		Relaxes: []float64{o.Relax},
		Solving: plan.Solving{Solver: string(o.Solver), Tolerance: o.Tolerance, MaxIterations: o.MaxIterations, TimeLimit: o.TimeLimit,
			WarmStart: (*linear.Solution)(o.WarmStart), Threads: o.Threads, Seed: o.Seed},
	}, err
}

func newJob(o Options, how *Selection, f family.Family, features, outputs int) (*selection.Job, error) {
	p, err := o.plan(f, features, outputs)
	if err != nil {
		return nil, err
	}
	job, err := selection.NewJob(p, how.options())
	if err != nil {
		return nil, err
	}
	job.Progress = o.Progress
	return job, nil
}

func (s *Selection) options() *selection.Options {
	if s == nil {
		return nil
	}
	var splits []folds.Split
	if s.TrainTest != nil {
		splits = make([]folds.Split, len(s.TrainTest))
	}
	for k, split := range s.TrainTest {
		splits[k] = folds.Split(split)
	}
	return &selection.Options{Rule: selection.Rule(s.Rule), Measure: family.Measure(s.Measure), Folds: s.Folds, FoldOf: s.FoldOf,
		FoldBy: s.FoldBy, FoldTime: s.FoldTime, TrainTest: splits, Repeats: s.Repeats, Nested: s.Nested,
		LeaveOneOut: s.LeaveOneOut, EqualFolds: s.EqualFolds, FoldScores: s.FoldScores, Alphas: s.Alphas, Gammas: s.Gammas, Relaxes: s.Relaxes}
}

func newModel(ctx context.Context, c *selection.Choice) *Model {
	m := &Model{Path: newPath(ctx, c.Path), Selected: c.Selected, Rule: Rule(c.Rule), Criterion: c.Criterion}
	if cv := c.CV; cv != nil {
		m.CV = &CrossValidation{Measure: Measure(cv.Measure), Folds: cv.Folds, Repeats: cv.Repeats, Mean: cv.Mean, SE: cv.SE, FoldScores: cv.FoldScores,
			Min: cv.Min, OneSE: cv.OneSE, Converged: cv.Converged, Votes: cv.Votes, OutOfFold: cv.OutOfFold}
		for _, candidate := range cv.Candidates {
			m.CV.Candidates = append(m.CV.Candidates, Candidate(candidate))
		}
	}
	if n := c.Nested; n != nil {
		m.Nested = &NestedScore{Measure: Measure(n.Measure), Folds: n.Folds, Mean: n.Mean, SE: n.SE, FoldScores: n.FoldScores, Converged: n.Converged}
	}
	return m
}

func newPath(ctx context.Context, solved *path.Path) *Path {
	p := solved.Plan
	parameters := p.Family.Parameters()
	public := &Path{
		Family: Family(p.Family.Traits().Name), Ties: Ties(parameters.Ties),
		Power: parameters.Power, Theta: parameters.Theta, Delta: parameters.Delta, Quantile: parameters.Quantile,
		Penalty: Penalty(p.Penalty.Kind.Name), Alpha: p.Penalty.Alpha, Gamma: p.Penalty.Gamma, Relax: solved.Relax,
		Scaling: Scaling(p.Grid.Scaling), Bound: p.Grid.Bound, Solver: Solver(solved.Solver),
		NoIntercept: p.NoIntercept, NoStandardize: p.NoStandardize, Screen: p.Screen, UsesOffset: solved.UsesOffset,
		Observations: solved.Count.Observations(), Features: p.Features, Outputs: p.Outputs, Deviations: solved.Deviations, NullLoss: solved.NullLoss,
		Certificate: Certificate(solved.Certificate), Tolerance: p.Solving.Tolerance, Notes: message.Spell(ctx, solved.Notes...),
	}
	for _, s := range solved.Solutions {
		public.Solutions = append(public.Solutions, Solution(s))
	}
	return public
}
