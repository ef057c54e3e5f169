package path

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/model/linear"
	"github.com/riata-solver/riata/internal/model/message"
	"github.com/riata-solver/riata/internal/pipeline/plan"
	"github.com/riata-solver/riata/internal/pipeline/sample"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A Problem is a training set with a plan's penalty on it. It translates between
// a solver's standardized coefficients and the user's.
type Problem struct {
	plan     *plan.Plan
	data     *sample.Training
	standard engine.Problem
	// initial is the garrote's estimate, standardized.
	initial []float64
	// bases, with Orthonormalize, holds each group's basis; see matrix.View.Orthonormalize.
	bases [][][]float64
	notes []message.Text
}

// NewProblem puts the penalty on the data. For one that adapts, that takes a fit.
func NewProblem(ctx context.Context, p *plan.Plan, data *sample.Training) (*Problem, error) {
	q, kind := &Problem{plan: p, data: data, standard: data.Problem}, p.Penalty.Kind
	q.standard.Penalty, q.standard.Shared, q.standard.Factors = p.Penalty.Function(), p.Shared(), p.Penalty.Factors
	if p.Penalty.Limited() || kind.KeepsSigns {
		q.setLimits()
	}
	if kind.Grouped {
		q.setGroups()
	}
	if kind.Adapts {
		return q, q.adapt(ctx)
	}
	if p.Penalty.Orthonormalize {
		return q, q.orthonormalize(ctx)
	}
	return q, nil
}

// HasSpectrum reports whether the problem is ridge, and small enough to decompose.
func (q *Problem) HasSpectrum() bool { return q.standard.HasSpectrum() }

// scale returns a column's coefficient on the scale of the data for a standardized one of 1.
func (q *Problem) scale(j int) float64 { return q.data.Problem.X.Scale[j] }

func (q *Problem) setLimits() {
	q.standard.Lower, q.standard.Upper = make([]float64, q.plan.Features), make([]float64, q.plan.Features)
	for j := range q.plan.Features {
		if lower, upper := q.plan.Penalty.Limits(j); q.scale(j) > 0 {
			q.standard.Lower[j], q.standard.Upper[j] = lower/q.scale(j), upper/q.scale(j)
		}
	}
}

func (q *Problem) setGroups() {
	p := &q.plan.Penalty
	var l1Share float64
	if p.Kind.WithinGroups {
		l1Share = p.Share()
	}
	if l1Share == 1 { // only the lasso is left
		return
	}
	q.standard.Groups, q.standard.Factors = p.Members, nil
	for _, members := range p.Members {
		factor := p.Factor(members[0])
		q.standard.Factors = append(q.standard.Factors, (1-l1Share)*factor*math.Sqrt(float64(len(members))))
		if l1Share > 0 {
			q.standard.L1Factors = append(q.standard.L1Factors, l1Share*factor)
		}
	}
}

func (q *Problem) orthonormalize(ctx context.Context) (err error) {
	x := q.standard.X
	whitened, bases := x.Orthonormalize(q.plan.Penalty.Members, func() bool { return ctx.Err() != nil })
	if whitened == nil {
		return ctx.Err()
	}
	q.bases = bases
	q.standard.X, err = matrix.NewView(x.Team, matrix.NewSource(whitened), matrix.Standardization{Weights: x.Weights, Center: q.data.Centered})
	return linear.BlameX(err)
}

// unwhiten turns coefficients of the orthonormal bases into those of the columns.
func (q *Problem) unwhiten(point engine.Point) engine.Point {
	if q.bases == nil {
		return point
	}
	outputs := len(point.Intercepts)
	dense := make([]float64, q.plan.Features*outputs)
	for g, members := range q.plan.Penalty.Members {
		for k, basis := range q.bases[g] {
			at, used := slices.BinarySearch(point.Columns, members[k])
			for i := 0; used && i < len(members); i++ {
				for output := range outputs {
					dense[members[i]*outputs+output] += basis[i] * point.Values[at*outputs+output]
				}
			}
		}
	}
	columns := engine.Point{Intercepts: point.Intercepts}
	for j := range q.plan.Features {
		if values := dense[j*outputs:][:outputs]; q.scale(j) > 0 && vector.MaxAbs(values) != 0 {
			columns.Columns, columns.Values = append(columns.Columns, j), append(columns.Values, values...)
		}
	}
	return columns
}

// solution puts a point on the scale of the data.
func (q *Problem) solution(point engine.Point, lambda float64) linear.Solution {
	f, outputs := q.plan.Family, len(point.Intercepts)
	s := linear.Solution{Intercept: slices.Clone(point.Intercepts), Index: append([]int{}, point.Columns...), Value: make([]float64, len(point.Values))}
	for i, j := range point.Columns {
		values := s.Value[i*outputs:][:outputs]
		for output := range values {
			b := point.Values[i*outputs+output]
			values[output] = q.unscale(j, b)
			if q.initial != nil {
				s.Shrinkage = append(s.Shrinkage, b/q.initial[j])
			}
		}
		if lambda*q.plan.Penalty.Factor(j) == 0 && q.standard.Lower == nil {
			f.Identify(values)
		}
		for output, value := range values {
			s.Intercept[output] -= value * q.data.Means[j]
		}
	}
	for output, mean := range q.data.ResponseMeans {
		s.Intercept[output] += mean
	}
	f.Identify(s.Intercept)
	if !f.Traits().Intercept {
		clear(s.Intercept)
	}
	s.Intercept, s.Value = q.withAbsent(s.Intercept, absentIntercept), q.withAbsent(s.Value, 0)
	return s
}

// absentIntercept stands for minus infinity: its exponential is exactly 0.
const absentIntercept = -1000

// withAbsent widens runs of values for the outputs that were fitted to all of the plan's.
func (q *Problem) withAbsent(values []float64, fill float64) []float64 {
	present := q.data.Present
	if present == nil {
		return values
	}
	all := slices.Repeat([]float64{fill}, len(values)/len(present)*q.plan.Outputs)
	for at, value := range values {
		all[at/len(present)*q.plan.Outputs+present[at%len(present)]] = value
	}
	return all
}

// unscale keeps a coefficient that is at a limit exactly there.
func (q *Problem) unscale(j int, b float64) float64 {
	if q.standard.Lower == nil || b == 0 {
		return b * q.scale(j)
	}
	lower, upper := q.plan.Penalty.Limits(j)
	switch b {
	case q.standard.Lower[j]:
		return lower
	case q.standard.Upper[j]:
		return upper
	}
	return min(max(b*q.scale(j), lower), upper)
}

// point standardizes a solution.
func (q *Problem) point(s *linear.Solution) engine.Point {
	present := q.data.Present
	if present == nil {
		present = vector.Indices(q.plan.Outputs)
	}
	point := engine.Point{Intercepts: vector.Pick(s.Intercept, present), Columns: s.Index}
	for i, j := range s.Index {
		for output, value := range vector.Pick(s.Value[i*q.plan.Outputs:], present) {
			point.Intercepts[output] += value * q.data.Means[j]
			if q.scale(j) > 0 {
				point.Values = append(point.Values, value/q.scale(j))
			} else {
				point.Values = append(point.Values, 0)
			}
		}
	}
	for output, mean := range q.data.ResponseMeans {
		point.Intercepts[output] -= mean
	}
	if q.plan.Outputs > 1 && slices.Contains(vector.Pick(s.Intercept, present), absentIntercept) { // that class has rows here
		point.Intercepts = nil
	}
	return point
}
