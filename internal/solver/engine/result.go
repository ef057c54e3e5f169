package engine

import (
	"math/bits"

	"github.com/riata-solver/riata/internal/arithmetic/vector"
	"github.com/riata-solver/riata/internal/solver/engine/effort"
	"github.com/riata-solver/riata/internal/solver/engine/subproblem"
	"github.com/riata-solver/riata/internal/solver/engine/workset"
)

// A Point holds coefficients on the standardized scale.
type Point struct {
	// Intercepts has one value for each output.
	Intercepts []float64
	// Columns lists the non-zero columns in increasing order, and Values holds
	// each one's coefficients for all outputs in turn.
	Columns []int
	Values  []float64
}

// A Result is a solution, its certificate, and how it was reached.
type Result struct {
	Point
	Loss, Penalty float64
	// Gap is the relative duality gap if the problem HasDual, and otherwise the
	// largest violation of stationarity relative to the size of the residual.
	Gap        float64
	Converged  bool
	Iterations int
	// Method solved the last subproblem, and Work counts all that this lambda took.
	Method subproblem.Method
	Work   effort.Work
}

// ByCoordinate returns all the coefficients, without the intercepts.
func (p Point) ByCoordinate(l *workset.Layout) []float64 {
	values := make([]float64, l.Outputs*l.X.Cols)
	for i, j := range p.Columns {
		for output := range l.Outputs {
			values[output*l.X.Cols+j] = p.Values[i*l.Outputs+output]
		}
	}
	return values
}

// PointOf returns that of a working set.
func PointOf(l *workset.Layout, set *workset.Set) Point { return new(gatherer).point(l, set) }

// A gatherer puts the working set in the order of its columns without sorting.
type gatherer struct {
	// By column: a bit if it is used, and its place in the point.
	used     []uint64
	position []int32
}

func (g *gatherer) point(l *workset.Layout, set *workset.Set) Point {
	const word = 64
	p := Point{Intercepts: make([]float64, l.Outputs), Columns: make([]int, 0, set.Size())}
	g.used, g.position = vector.Zeroed(g.used, (l.X.Cols+word-1)/word), vector.Sized(g.position, l.X.Cols)
	for i, c := range set.Coordinates {
		if j := l.ColumnOf(c); c < 0 {
			p.Intercepts[-1-c] = set.B[i]
		} else if set.B[i] != 0 {
			g.used[j/word] |= 1 << (j % word)
		}
	}
	for k, marks := range g.used {
		for ; marks != 0; marks &= marks - 1 {
			j := word*k + bits.TrailingZeros64(marks)
			g.position[j], p.Columns = int32(len(p.Columns)), append(p.Columns, j)
		}
	}
	p.Values = make([]float64, len(p.Columns)*l.Outputs)
	for i, c := range set.Coordinates {
		if c >= 0 && set.B[i] != 0 {
			p.Values[int(g.position[l.ColumnOf(c)])*l.Outputs+set.Columns[i].Output] = set.B[i]
		}
	}
	return p
}
