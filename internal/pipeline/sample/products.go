package sample

import (
	"context"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/model/family"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/pipeline/folds"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// CrossProducts stand in for the rows of a least squares problem.
type CrossProducts struct {
	folds folds.Division
	parts []part // by fold, or one for all if there are no folds
	// uncertainty is the relative rounding error of the cross-products.
	uncertainty float64
	rows        *Rows // if set, it scores the measures that cross-products cannot give
}

// A part is the cross-products of one fold.
type part struct {
	moments    *matrix.Moments
	count      family.Count
	usesOffset bool
	// merges is the longest run of merges behind it, each of which has rounded.
	merges float64
}

// CrossProducts makes one pass over the rows.
func (s *Rows) CrossProducts(ctx context.Context, team *parallel.Team) (*CrossProducts, error) {
	r, count := s.Response, max(1, s.Folds.Parts())
	moments, err := matrix.Rows{X: s.X, Responses: r.LessOffset(), Weights: r.Weights, FoldOf: s.Folds.Of, Folds: count}.Moments(ctx, team)
	if err != nil {
		return nil, linear.BlameX(err)
	}
	parts := make([]part, count)
	for fold := range parts {
		parts[fold] = part{moments: moments[fold], usesOffset: r.Offset != nil}
	}
	if s.Folds.Of == nil {
		parts[0].count = r.Count()
	}
	for i, fold := range s.Folds.Of {
		parts[fold].count.Add(r.Weight(i))
	}
	return &CrossProducts{folds: s.Folds, parts: parts, uncertainty: matrix.MomentsUncertainty, rows: s}, nil
}

// The cost model of CrossProductsPay, in which reading one dense cell costs 1.
const (
	blockedSpeedup = 24      // multiply-adds of the blocked pass in that time
	factorPasses   = 8       // a fit's factorization, as rows of that pass for each column
	sparseCellCost = 4       // an index to load, and a scattered access
	fewestPasses   = 8       // what even a single lambda takes
	freeCells      = 8 << 20 // cross-products that are always allowed their memory
)

// CrossProductsPay reports whether one blocked pass for the cross-products costs less
// than the few passes over the rows that every lambda of every fold would take.
func (s *Rows) CrossProductsPay(p *plan.Plan) bool {
	if s.Folds.Splits != nil { // they are not sums of parts
		return false
	}
	rows, cols := s.X.Dims()
	// Cross-products square the condition number, which an unpenalized fit would feel.
	if !p.Family.Traits().LeastSquares || rows < 2*(cols+p.Outputs) || slices.Contains(p.Grid.Lambdas, 0) || p.Grid.Bound != nil {
		return false
	}
	fits, square, stored := float64(len(s.Folds.Labels)+1), float64(cols)*float64(cols), float64(s.X.Stored())
	if (fits+3)*square > max(freeCells, stored/2) {
		return false
	}
	if s.X.Sparse() {
		stored *= sparseCellCost
	}
	return square*(float64(rows)+factorPasses*fits*float64(cols))/blockedSpeedup < stored*fits*float64(max(fewestPasses, p.Grid.Length()))
}

// FoldLabels implements Sample.
func (s *CrossProducts) FoldLabels() []int { return s.folds.Labels }

// Rows implements Sample.
func (s *CrossProducts) Rows() *Rows { return s.rows }

// EachFold implements Sample. Each fold has a matrix of its own.
func (s *CrossProducts) EachFold(team *parallel.Team, work func(*parallel.Team, int)) {
	(*matrix.Source)(nil).EachFold(team, len(s.folds.Labels), work)
}

// Train implements Sample. The pivoted Cholesky factor of the cross-products is a
// small design with the same solutions.
func (s *CrossProducts) Train(ctx context.Context, team *parallel.Team, p *plan.Plan, fold int) (*Training, error) {
	t, merged := &Training{}, matrix.NewMoments(p.Features+p.Outputs)
	var kept []*matrix.Moments
	for other, part := range s.parts {
		if fold == NoFold || other != fold && !s.folds.Later(other, fold) {
			kept, t.UsesOffset = append(kept, part.moments), t.UsesOffset || part.usesOffset
			t.Count.Merge(part.count)
		}
	}
	merged.Merge(kept...)
	compressed, y, err := merged.Compress(ctx, team, p.Outputs, !p.NoIntercept)
	if err != nil {
		return nil, err
	}
	x, err := matrix.NewView(team, compressed, matrix.Standardization{Scale: !p.NoStandardize})
	if err != nil {
		return nil, linear.BlameX(err)
	}
	if p.NoIntercept {
		clear(merged.Mean)
	}
	t.NewLoss, t.Observed = func() family.Loss { return family.NewGaussian(y, p.Outputs, nil) }, slices.Collect(slices.Chunk(y, x.Rows))
	t.Problem = engine.Problem{X: x, Loss: t.NewLoss(), Uncertainty: s.uncertainty}
	t.Means, t.ResponseMeans = merged.Mean[:p.Features], merged.Mean[p.Features:]
	return t, t.screen(ctx, p)
}

// Score implements Sample.
func (s *CrossProducts) Score(ctx context.Context, team *parallel.Team, p *plan.Plan, solutions []linear.Solution, fold int, m family.Measure) (Scores, error) {
	if m == family.MAE {
		return s.rows.Score(ctx, team, p, solutions, fold, m)
	}
	scores := Scores{Values: make([]float64, len(solutions)), Weight: s.parts[fold].count.Weight}
	for output := range p.Outputs {
		misses, intercepts := matrix.Vectors(len(solutions), p.Features+p.Outputs), make([]float64, len(solutions))
		for k, solution := range solutions {
			misses[k][p.Features+output], intercepts[k] = 1, solution.Intercept[output]
			for i, j := range solution.Index {
				misses[k][j] = -solution.Value[i*p.Outputs+output]
			}
		}
		kernel.Axpy(1, s.parts[fold].moments.MeanSquares(misses, intercepts), scores.Values)
	}
	return scores, nil
}

// Uncertainty returns the relative rounding error of the cross-products.
func (s *CrossProducts) Uncertainty() float64 { return s.uncertainty }
