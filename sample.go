package riata

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A sample is data divided into folds, held as rows or as cross-products.
type sample interface {
	// foldWeights returns the total weight of each fold.
	foldWeights() []float64
	// train returns the data without one fold, or all of it for noFold. Once the
	// latter has returned, calls may be concurrent.
	train(ctx context.Context, team *parallel.Team, p *plan, fold int) (*training, error)
	// score measures every solution of a path on one fold.
	score(team *parallel.Team, path *Path, fold int, measure Measure) ([]float64, error)
}

const noFold = -1

// A training is the data of one fit, in the form that the engine takes.
type training struct {
	tally
	// problem has everything but the penalty.
	problem engine.Problem
	// centered says whether problem.X is centred. means and responseMeans are
	// what has been taken out of the columns and of Gaussian responses.
	centered             bool
	means, responseMeans []float64
}

// A rowSample holds the data as it was given.
type rowSample struct {
	Data
	source *matrix.Source
	folds  folds
}

func newRowSample(data Data, folds folds) *rowSample {
	return &rowSample{Data: data, source: matrix.NewSource(data.matrix()), folds: folds}
}

func (s *rowSample) foldWeights() []float64 {
	weights := make([]float64, s.folds.count)
	for i, fold := range s.folds.of {
		weights[fold] += s.weight(i)
	}
	return weights
}

// train leaves a fold out by giving its rows weight 0, so X is never copied.
func (s *rowSample) train(_ context.Context, team *parallel.Team, p *plan, fold int) (*training, error) {
	data := s.Data
	if fold != noFold {
		data = data.withoutFold(s.folds.of, fold)
	}
	if err := data.checkInformative(p.Family, p.outputs); err != nil {
		return nil, err
	}
	x, err := matrix.NewView(team, s.source, matrix.Standardization{Weights: data.shares(), Center: !p.NoIntercept, Scale: !p.NoStandardize})
	if err != nil {
		return nil, blameX(err)
	}
	t := &training{tally: data.tally(), problem: engine.Problem{X: x}, centered: !p.NoIntercept,
		means: x.Mean, responseMeans: make([]float64, p.outputs)}
	if p.Family != Gaussian {
		t.problem.Loss, t.problem.Intercept = data.likelihood(p.Family, p.outputs, p.Ties, team), !p.NoIntercept
		if t.problem.Negligible = 1e-15; p.Family == Poisson {
			t.problem.Negligible = 1e-26 * slices.Max(data.Y)
		}
		return t, nil
	}
	stacked := slices.Concat(data.lessOffset()...)
	for output := 0; output < p.outputs && t.centered; output++ {
		y := x.Run(stacked, output)
		t.responseMeans[output] = matrix.Mean(y, x.Weights)
		kernel.Affine(y, y, t.responseMeans[output], 1)
	}
	t.problem.Loss = family.NewGaussian(stacked, p.outputs, x.Weights)
	return t, nil
}

func (s *rowSample) score(team *parallel.Team, path *Path, fold int, measure Measure) ([]float64, error) {
	rows := s.folds.rows(fold)
	rows = slices.DeleteFunc(rows, func(i int) bool { return s.weight(i) == 0 })
	held := s.subset(rows)
	scorer, err := newScorer(path, &held, measure)
	if path.Family == Cox && measure == Deviance {
		rows, scorer = nil, coxFoldScorer(path, &s.Data, s.withoutFold(s.folds.of, fold))
	} else if err != nil {
		return nil, err
	}
	scores := make([]float64, len(path.Solutions))
	path.eachLink(team, s.matrix(), rows, func(k int, eta []float64) { scores[k] = scorer(eta) })
	return scores, nil
}

// A momentSample holds the cross-products of each fold, for the Gaussian family.
type momentSample struct {
	moments []*matrix.Moments
	tallies []tally
	// rows, if set, scores the measures that cross-products cannot give.
	rows *rowSample
}

// summarize makes one pass over the rows.
func (s *rowSample) summarize(ctx context.Context, team *parallel.Team) (*momentSample, error) {
	moments, err := matrix.Rows{X: s.matrix(), Responses: s.lessOffset(), Weights: s.Weights,
		FoldOf: s.folds.of, Folds: s.folds.count}.Moments(ctx, team)
	if err != nil {
		return nil, blameX(err)
	}
	tallies := []tally{s.tally()}
	if s.folds.of != nil {
		tallies = slices.Repeat([]tally{{offset: s.Offset != nil}}, s.folds.count)
		for i, fold := range s.folds.of {
			tallies[fold].add(s.weight(i))
		}
	}
	return &momentSample{moments: moments, tallies: tallies, rows: s}, nil
}

// summaryPays reports whether one blocked pass for the cross-products costs less
// than the few passes over the rows that every lambda of every fold would take.
func (s *rowSample) summaryPays(p *plan) bool {
	rows, cols := s.X.Dims()
	// Cross-products square the condition number, which least squares would feel.
	if p.Family != Gaussian || rows < 2*(cols+p.outputs) || slices.Contains(p.Lambdas, 0) || p.Bound != nil || p.Solver != Auto {
		return false
	}
	fits, square, stored := float64(s.folds.count+1), float64(cols)*float64(cols), float64(s.X.Stored())
	if (fits+3)*square > max(8<<20, stored/2) {
		return false
	}
	if s.X.IsSparse() {
		stored *= 4
	}
	return square*(float64(rows)+8*fits*float64(cols))/24 < stored*fits*float64(max(8, p.lambdaCount()))
}

func (s *momentSample) foldWeights() []float64 {
	weights := make([]float64, len(s.tallies))
	for fold, t := range s.tallies {
		weights[fold] = t.weight
	}
	return weights
}

func (s *momentSample) train(ctx context.Context, team *parallel.Team, p *plan, fold int) (*training, error) {
	t, merged := &training{}, matrix.NewMoments(p.features+p.outputs)
	var parts []*matrix.Moments
	for other, moments := range s.moments {
		if other != fold {
			parts = append(parts, moments)
			t.merge(s.tallies[other])
		}
	}
	merged.Merge(parts...)
	compressed, y, err := merged.Compress(ctx, team, p.outputs, !p.NoIntercept)
	if err != nil {
		return nil, err
	}
	x, err := matrix.NewView(team, compressed, matrix.Standardization{Scale: !p.NoStandardize})
	if err != nil {
		return nil, blameX(err)
	}
	if p.NoIntercept {
		clear(merged.Mean)
	}
	t.problem = engine.Problem{X: x, Loss: family.NewGaussian(y, p.outputs, nil), Uncertainty: matrix.MomentsUncertainty}
	t.means, t.responseMeans = merged.Mean[:p.features], merged.Mean[p.features:]
	return t, nil
}

func (s *momentSample) score(team *parallel.Team, path *Path, fold int, measure Measure) ([]float64, error) {
	if measure == MAE {
		return s.rows.score(team, path, fold, measure)
	}
	scores := make([]float64, len(path.Solutions))
	for output := range path.Outputs {
		errors, intercepts := matrix.Vectors(len(scores), path.Features+path.Outputs), make([]float64, len(scores))
		for k, solution := range path.Solutions {
			errors[k][path.Features+output], intercepts[k] = 1, solution.Intercept[output]
			for i, j := range solution.Index {
				errors[k][j] = -solution.Value[i*path.Outputs+output]
			}
		}
		kernel.Axpy(1, s.moments[fold].MeanSquares(errors, intercepts), scores)
	}
	return scores, nil
}
