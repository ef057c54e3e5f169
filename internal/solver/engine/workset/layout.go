// Package workset numbers the blocks of a problem, and holds the working set:
// those that may be non-zero. The engine's driver alone changes a Set. Screening
// and the subproblem read it.
package workset

import (
	"math"

	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/model/penalty"
)

// A Structure says what the coefficients are and how they are penalized. Its
// fields are those of the engine's Problem.
type Structure struct {
	X                  *matrix.View
	Outputs            int
	Penalty            penalty.Penalty
	Groups             [][]int
	Shared             bool
	Factors, L1Factors []float64
	Lower, Upper       []float64
}

// A Layout numbers the blocks of a Structure and builds them on demand. The
// coordinate of column j for output k is k Cols + j, and that of an intercept -1 - k.
type Layout struct {
	Structure
	groups int
	scalar bool
	// jumps is set if zero must beat every other value of a coefficient, and not
	// only those nearby. That takes the exact curvature of a quadratic loss.
	jumps bool
	// byFixedPoint is set if optimality is measured by the length of a
	// coordinate step, since the penalty's slope is not a reliable guide.
	byFixedPoint bool
}

// NewLayout takes whether the loss is quadratic.
func NewLayout(s Structure, quadratic bool) *Layout {
	l := &Layout{Structure: s, groups: s.X.Cols}
	if s.Groups != nil {
		l.groups = len(s.Groups)
	}
	convex := s.Penalty.Concavity() == 0
	_, elasticNet := s.Penalty.(penalty.ElasticNet)
	l.scalar = s.Groups == nil && (s.Outputs == 1 || !s.Shared)
	l.jumps = l.scalar && quadratic && !convex
	l.byFixedPoint = l.jumps || l.scalar && convex && !elasticNet
	return l
}

// Scalar reports whether block i is just coordinate i.
func (l *Layout) Scalar() bool { return l.scalar }

// Blocks returns their number.
func (l *Layout) Blocks() int {
	if l.Shared {
		return l.groups
	}
	return l.groups * l.Outputs
}

// Span returns a block's columns, in one if it has no group, and its range of outputs.
func (l *Layout) Span(id int, one *[1]int) (columns []int, first, end int) {
	first, end = 0, l.Outputs
	if !l.Shared {
		first = id / l.groups
		id, end = id-first*l.groups, first+1
	}
	if l.Groups != nil {
		return l.Groups[id], first, end
	}
	one[0] = id
	return one[:], first, end
}

// AppendCoordinates appends those of a block's columns that are not constant.
func (l *Layout) AppendCoordinates(list []int, id int) []int {
	var one [1]int
	columns, first, end := l.Span(id, &one)
	for output := first; output < end; output++ {
		for _, j := range columns {
			if l.X.Scale[j] > 0 {
				list = append(list, output*l.X.Cols+j)
			}
		}
	}
	return list
}

// Fetch returns the coordinates and columns of the blocks, one after another,
// and where each block ends.
func (l *Layout) Fetch(blocks []int) (coordinates []int, columns []matrix.Column, ends []int) {
	coordinates, ends = make([]int, 0, len(blocks)), make([]int, 0, len(blocks))
	for _, id := range blocks {
		coordinates = l.AppendCoordinates(coordinates, id)
		ends = append(ends, len(coordinates))
	}
	list := make([]int, len(coordinates))
	for i, c := range coordinates {
		list[i] = c % l.X.Cols
	}
	columns = l.X.Columns(list)
	for i, c := range coordinates {
		columns[i].Output = c / l.X.Cols
	}
	return coordinates, columns, ends
}

// ColumnOf returns the column of a coordinate, which for an intercept is that of ones.
func (l *Layout) ColumnOf(coordinate int) int {
	switch {
	case coordinate < 0:
		return l.X.Cols
	case coordinate < l.X.Cols:
		return coordinate
	}
	return coordinate % l.X.Cols
}

// OutputOf returns that of a coordinate that is no intercept's.
func (l *Layout) OutputOf(coordinate int) int {
	if coordinate < l.X.Cols {
		return 0
	}
	return coordinate / l.X.Cols
}

// Factor returns what multiplies lambda for a block.
func (l *Layout) Factor(id int) float64 {
	if l.Factors == nil {
		return 1
	}
	return l.Factors[id%l.groups]
}

// Threshold returns the dual norm of the gradient up to which a block stays at
// zero, if it has no L1 part.
func (l *Layout) Threshold(id int, lambda float64) float64 {
	return l.Penalty.Threshold(l.curvature(id), lambda*l.Factor(id))
}

// CommonThreshold returns the threshold of every block, if they are single
// coefficients and all have the same.
func (l *Layout) CommonThreshold(lambda float64) (threshold float64, ok bool) {
	q := math.Inf(1)
	if l.jumps {
		q = 1
	}
	return l.Penalty.Threshold(q, lambda), l.scalar && l.Factors == nil && (!l.jumps || l.X.UnitNorms())
}

// curvature returns the q at which a block's threshold is taken.
func (l *Layout) curvature(id int) float64 {
	if !l.jumps {
		return math.Inf(1)
	}
	norm := l.X.Norm(id % l.groups)
	return norm * norm
}

// Term returns the penalty on a block of the given size.
func (l *Layout) Term(id, size int, lambda float64) penalty.Term {
	t := unpenalized
	if id == noBlock {
		return t
	}
	group := id % l.groups
	t.Penalty, t.Strength = l.Penalty, lambda*l.Factor(id)
	if l.L1Factors != nil {
		t.L1 = lambda * l.L1Factors[group]
		if size == 1 { // both norms are the absolute value
			t.Strength, t.L1 = t.Strength+t.L1, 0
		}
	}
	if l.Lower != nil {
		t.Lower, t.Upper = l.Lower[group], l.Upper[group]
	}
	t.Threshold = l.Penalty.Threshold(l.curvature(id), t.Strength)
	return t
}

// noBlock is the id of a coefficient that is in no block, such as an intercept.
const noBlock = -1

var unpenalized = penalty.Term{Penalty: penalty.ElasticNet{}, Lower: math.Inf(-1), Upper: math.Inf(1)}
