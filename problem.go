package riata

import (
	"context"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/solver/engine"
)

// A problem is a training with a plan's penalty on it. It translates between
// the engine's standardized coefficients and the user's.
type problem struct {
	*plan
	data   *training
	engine engine.Problem
	// initial is the garrote's estimate, standardized.
	initial []float64
	// bases, with Orthonormalize, holds each group's basis; see matrix.View.Orthonormalize.
	bases [][][]float64
	notes []string
}

func newProblem(ctx context.Context, p *plan, data *training) (*problem, error) {
	q := &problem{plan: p, data: data, engine: data.problem}
	q.engine.Penalty, q.engine.Shared, q.engine.Factors = p.function(), p.shared(), p.PenaltyFactors
	if len(p.Lower)+len(p.Upper) > 0 || p.Penalty == Garrote {
		q.setLimits()
	}
	if p.grouped {
		q.setGroups()
	}
	if p.adapts {
		return q, q.adapt(ctx)
	}
	if p.Orthonormalize {
		return q, q.orthonormalize(ctx)
	}
	return q, nil
}

// scale returns a column's coefficient on the scale of the data for a standardized one of 1.
func (q *problem) scale(j int) float64 { return q.data.problem.X.Scale[j] }

func (q *problem) setLimits() {
	q.engine.Lower, q.engine.Upper = make([]float64, q.features), make([]float64, q.features)
	for j := range q.features {
		if lower, upper := q.limits(j); q.scale(j) > 0 {
			q.engine.Lower[j], q.engine.Upper[j] = lower/q.scale(j), upper/q.scale(j)
		}
	}
}

func (q *problem) setGroups() {
	var l1Share float64
	if q.Penalty == SparseGroup {
		l1Share = q.alpha()
	}
	if l1Share == 1 { // only the lasso is left
		return
	}
	q.engine.Groups, q.engine.Factors = q.members, nil
	for _, members := range q.members {
		factor := q.factor(members[0])
		q.engine.Factors = append(q.engine.Factors, (1-l1Share)*factor*math.Sqrt(float64(len(members))))
		if l1Share > 0 {
			q.engine.L1Factors = append(q.engine.L1Factors, l1Share*factor)
		}
	}
}

func (q *problem) orthonormalize(ctx context.Context) (err error) {
	x := q.engine.X
	var whitened *matrix.Matrix
	if whitened, q.bases = x.Orthonormalize(q.members, func() bool { return ctx.Err() != nil }); whitened == nil {
		return ctx.Err()
	}
	q.engine.X, err = matrix.NewView(x.Team, matrix.NewSource(whitened), matrix.Standardization{Weights: x.Weights, Center: q.data.centered})
	return blameX(err)
}

// unwhiten turns coefficients of the orthonormal bases into those of the columns.
func (q *problem) unwhiten(point engine.Point) engine.Point {
	if q.bases == nil {
		return point
	}
	dense := make([]float64, q.features*q.outputs)
	for g, members := range q.members {
		for k, basis := range q.bases[g] {
			at, used := slices.BinarySearch(point.Columns, members[k])
			for i := 0; used && i < len(members); i++ {
				for output := range q.outputs {
					dense[members[i]*q.outputs+output] += basis[i] * point.Values[at*q.outputs+output]
				}
			}
		}
	}
	columns := engine.Point{Intercepts: point.Intercepts}
	for j := range q.features {
		if values := dense[j*q.outputs:][:q.outputs]; q.scale(j) > 0 && countNonzero(values) > 0 {
			columns.Columns, columns.Values = append(columns.Columns, j), append(columns.Values, values...)
		}
	}
	return columns
}

func countNonzero(values []float64) (count int) {
	for _, v := range values {
		if v != 0 {
			count++
		}
	}
	return count
}

// solution puts a point on the scale of the data.
func (q *problem) solution(point engine.Point) Solution {
	s := Solution{Intercept: slices.Clone(point.Intercepts), Index: append([]int{}, point.Columns...), Value: make([]float64, len(point.Values))}
	for i, j := range point.Columns {
		values := s.Value[i*q.outputs:][:q.outputs]
		for output := range values {
			b := point.Values[i*q.outputs+output]
			values[output] = q.unscale(j, b)
			if q.initial != nil {
				s.Shrinkage = append(s.Shrinkage, b/q.initial[j])
			}
		}
		if q.Family == Multinomial && q.factor(j) == 0 && q.engine.Lower == nil {
			centre(values)
		}
		for output, value := range values {
			s.Intercept[output] -= value * q.data.means[j]
		}
	}
	for output, mean := range q.data.responseMeans {
		s.Intercept[output] += mean
	}
	switch q.Family {
	case Multinomial:
		centre(s.Intercept)
	case Cox:
		clear(s.Intercept)
	}
	return s
}

// unscale keeps a coefficient that is at a limit exactly there.
func (q *problem) unscale(j int, b float64) float64 {
	if q.engine.Lower == nil || b == 0 {
		return b * q.scale(j)
	}
	lower, upper := q.limits(j)
	switch b {
	case q.engine.Lower[j]:
		return lower
	case q.engine.Upper[j]:
		return upper
	}
	return min(max(b*q.scale(j), lower), upper)
}

// centre picks the member that sums to 0 among multinomial coefficients that
// differ by a constant, and so give the same probabilities.
func centre(values []float64) {
	mean := matrix.Mean(values, nil)
	for k := range values {
		values[k] -= mean
	}
}

// point standardizes a solution.
func (q *problem) point(s *Solution) engine.Point {
	point := engine.Point{Intercepts: slices.Clone(s.Intercept), Columns: s.Index, Values: make([]float64, len(s.Value))}
	for at, value := range s.Value {
		j := s.Index[at/q.outputs]
		if point.Intercepts[at%q.outputs] += value * q.data.means[j]; q.scale(j) > 0 {
			point.Values[at] = value / q.scale(j)
		}
	}
	return point
}

func (p *plan) settings() engine.Settings {
	return engine.Settings{Tolerance: p.Tolerance, MaxIterations: p.MaxIterations, Deadline: p.deadline}
}
