package infer

import (
	"context"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/model/penalty"
	"github.com/riata-solver/riata/internal/model/setting"
	"github.com/riata-solver/riata/internal/pipeline/path"
	"github.com/riata-solver/riata/internal/solver/homotopy"
)

// leastToDebias is the fewest rows on which a large-sample interval is worth giving.
const leastToDebias = 10

// debiased is the lasso of Zhang and Zhang (2014), and for other families that of van de
// Geer, Bühlmann, Ritov and Dezeure (2014). With the residual r of a fit b, and z what a
// regression on the other columns leaves of column j, the estimate is b_j + z'r/(z'x_j).
// That regression has no penalty if the data is tall, and is otherwise a lasso.
func (s *study) debiased(ctx context.Context) error {
	if err := s.needRows(leastToDebias); err != nil {
		return err
	}
	s.meter.Total = 2 * len(s.varying)
	fit, err := s.initialFit(ctx)
	if err != nil {
		return err
	}
	r, l := s.result, newLikelihood(s.plan, s.X, s.Response, s.whole)
	r.Lambda, r.Converged = fit.Lambda, r.Converged && fit.Converged
	var e *estimates
	if s.tall() {
		r.Assumption = exactAssumption
		e, err = l.at(fit).step(ctx, s.independent(ctx, l))
		s.meter.Advance(len(s.varying))
	} else {
		r.Assumption = "The rows are independent, the model has the right form, only a few predictors have any effect, and no noise predictor " +
			"mimics several real ones together. Otherwise the intervals miss more often, and noise may be selected."
		if !s.plan.SingleSquares() {
			r.Assumption += " In this family those of strong effects miss more often anyway, by lying too near 0."
		}
		e, err = s.correct(ctx, l.at(fit))
	}
	if err != nil {
		return err
	}
	return s.publish(l, e)
}

// noiseLevel returns the correlation that sqrt(n) of the columns are expected to pass by
// chance. It sets every lambda, as a multiple of the size of the lasso's own residual.
func (s *study) noiseLevel() float64 {
	root := math.Sqrt(float64(independentRows(s.Response)))
	return -distuv.UnitNormal.Quantile(min(root/float64(len(s.varying)), 0.5)/2) / root
}

// initialFit returns the fit to correct. The scaled lasso is the default where it applies,
// since a cross-validated fit understates the noise when there are many effects.
func (s *study) initialFit(ctx context.Context) (linear.Solution, error) {
	if !s.plainLasso() || s.plan.Grid.MaxFeatures > 0 || !reflect.ValueOf(s.options.Selection).IsZero() {
		s.Job.Progress = s.meter.Part(len(s.varying))
		choice, err := s.Job.FitRows(ctx, s.X, s.Response)
		if err != nil {
			return linear.Solution{}, err
		}
		for _, note := range s.notes { // the fit repeats some
			choice.Path.Note(note)
		}
		s.notes, s.result.Converged = choice.Path.Notes, choice.Converged()
		return choice.Path.Solutions[choice.Selected], nil
	}
	q, err := path.NewProblem(ctx, s.plan, s.whole)
	if err != nil {
		return linear.Solution{}, err
	}
	fit, err := path.Scaled(ctx, q, s.noiseLevel())
	fit.Lambda *= s.plan.Grid.Unit(s.whole.Count.Weight)
	s.meter.Advance(len(s.varying))
	return fit, err
}

// plainLasso reports whether the model is the lasso on standardized columns, on the automatic grid.
func (s *study) plainLasso() bool {
	p := s.plan
	return p.Penalty.Function() == penalty.ElasticNet{Alpha: 1} && !p.Penalty.Kind.Grouped && !p.Penalty.Kind.Adapts &&
		!slices.ContainsFunc(p.Penalty.Factors, func(factor float64) bool { return factor != 0 && factor != 1 }) &&
		!p.NoStandardize && !p.Relaxed() && p.Grid.Automatic() && p.Grid.Count == 0 && p.Screen == 0
}

// correct debiases a fit by a lasso of each column on the others, with the rows weighed by their curvature.
func (s *study) correct(ctx context.Context, e *expansion) (*estimates, error) {
	used := len(e.fit.Index) + e.intercepts
	if float64(used) >= e.rows-1 {
		return nil, message.BadOption(setting.Lambdas, "the fit to be corrected has %d coefficients for %.0f rows, which leaves nothing to measure the noise by; give a larger one",
			used, e.rows)
	}
	est := e.newEstimates(e.residual, used)
	if !e.Dispersed { // what the fit has missed acts as further noise
		est.dispersion = max(1, est.pearson)
	}
	weights := e.weights()
	total := kernel.Sum(weights)
	vector.Scale(weights, 1/total, weights)
	source, how := matrix.NewSource(s.X), matrix.Standardization{Weights: weights, Center: e.intercepts > 0, Scale: true}
	x, err := matrix.NewView(s.team, source, how)
	if err != nil {
		return nil, linear.BlameX(err)
	}
	nodes, err := homotopy.Regress(ctx, x, s.noiseLevel(), s.meter.Advance)
	if err != nil {
		return nil, err
	}
	scores := make([]float64, x.Cols)
	x.Dots(x.AllColumns(), e.residual, scores)
	for j, node := range nodes {
		if node.Squares == 0 {
			continue
		}
		scale, score := x.Scale[j], scores[j]-kernel.Dot(node.Values, vector.Pick(scores, node.Columns))
		est.columns = append(est.columns, j)
		est.values = append(est.values, e.b[j]*e.x.Scale[j]+score/(total*node.Overlap)*scale)
		est.variances = append(est.variances, est.dispersion*node.Squares/(e.observations*total*node.Overlap*node.Overlap)*scale*scale)
	}
	if left := without(s.varying, est.columns); len(left) > 0 {
		s.note("%s is a copy or a combination of a few other predictors, so its effect cannot be told from theirs and it has no interval%s",
			message.Column(left[0]), andMore(len(left)-1))
	}
	// Theory needs far fewer than sqrt(n) effects, and noise alone brings in about that many.
	if float64(used) > max(3*math.Sqrt(e.rows), e.rows/3) {
		s.note("the fit uses %d predictors, which is too many for %.0f rows to bear out a sparse truth, so do not rely on the intervals", len(e.fit.Index), e.rows)
	}
	return est, nil
}
