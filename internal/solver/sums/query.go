package sums

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"iter"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/tile"
	"github.com/riata-solver/riata/internal/model/family"
)

// A Kind says what a query sums.
type Kind int

// The kinds, each with the method that reads its answer.
const (
	Measure  Kind = iota // Moments
	Evaluate             // Evaluation
	Score                // Scores
	Link                 // Links
)

// Rows says which rows a fit is to, and with what loss.
type Rows struct {
	Features   int
	Family     string
	Parameters family.Parameters
	// Outputs counts those of the family, before any are left out of Present.
	Outputs int
	// Means and Present are those of the family.Posed of the fit.
	Means   []float64
	Present []int
	// The fold Held is left out if Holds is set. A Score is of that fold alone.
	Holds bool
	Held  int
	// Weight is that of all the rows that count. It divides the weight of each.
	Weight float64
}

// Fitted returns the number of outputs that a fit has.
func (r *Rows) Fitted() int {
	if r.Present != nil {
		return len(r.Present)
	}
	return r.Outputs
}

// A Query asks for sums over rows.
type Query struct {
	Kind Kind
	Rows
	// Columns and Shifts are those of a tile.Selection. To Measure all columns, list none.
	Columns []int32
	Shifts  []float64
	// Vectors holds some points, each as a vector for each output: its intercept, and
	// then its coefficients of the Columns.
	Vectors [][]float64

	// The rest is for Evaluate. Where Bounded is set for a point, it asks for the gap of the
	// loss at Shrink times the residual.
	Bounded []bool
	Shrink  float64
	// Scans asks for the gradients of all columns.
	Scans bool
	// A positive Head asks for the Hessian at the point Curved: all of it for that many
	// columns, of which the first is that of ones, and its diagonal for the others.
	Head, Curved int
	// Stiffness is that of a family.Flattening loss.
	Stiffness float64

	// Measure is that of a Score.
	Measure family.Measure
	// Sample says which rows a Link is for.
	Sample Sample
}

func (q *Query) width() int { return len(q.Columns) + 1 }

// outputs counts the vectors of a point.
func (q *Query) outputs() int {
	if q.Kind == Evaluate {
		return q.Fitted()
	}
	return q.Outputs
}

func (q *Query) points() int { return len(q.Vectors) / q.outputs() }

// Size returns the number of sums in the answer.
func (q *Query) Size() int {
	switch q.Kind {
	case Measure:
		if q.Columns == nil {
			return momentSums * q.Features
		}
		return momentSums * len(q.Columns)
	case Evaluate:
		size := 0
		for _, part := range q.parts() {
			size += part
		}
		return tile.WholeLanes(size) // so that the next is aligned too
	case Score:
		return 1 + q.points()
	}
	return len(q.Vectors) * q.Sample.Size
}

// These count the fields of tile.Moments and of PointSums, as which sums are viewed in place.
const momentSums, pointSums = 4, 4

// Moments reads the answer to a Measure.
func (*Query) Moments(sums []float64) []tile.Moments { return view[tile.Moments](sums) }

// Scores reads the answer to a Score: the weight of the rows, and each point's score times that.
func (*Query) Scores(sums []float64) (weight float64, totals []float64) { return sums[0], sums[1:] }

// Links reads the answer to a Link: each point's stacked linear predictor, without an offset.
func (q *Query) Links(sums []float64) iter.Seq[[]float64] {
	return slices.Chunk(sums, q.Outputs*q.Sample.Size)
}

// An Evaluation is the answer to an Evaluate.
type Evaluation struct {
	Points []PointSums
	// Minus the gradient, for each of the vectors side by side.
	pulls, scan []float64
	vectors     int
	// Grams holds a packed triangle for each pair of outputs, and those pairs are packed likewise.
	Grams []float64
	// Tails holds, output by output, the moments of the columns after the Head under the Hessian's diagonal.
	Tails []tile.Moments
}

// Pulls returns minus the gradient for each of the Vectors, at a place in the selection.
func (e *Evaluation) Pulls(place int) []float64 {
	return e.pulls[place*tile.WholeLanes(e.vectors):][:e.vectors]
}

// Scan is Pulls for any column, without its shift, if the query Scans.
func (e *Evaluation) Scan(column int) []float64 { return e.scan[column*e.vectors:][:e.vectors] }

// PointSums are the sums of one point that are single numbers.
type PointSums struct {
	Loss float64
	// Squares is the weighted mean square of the residual before it is weighted.
	Squares float64
	// Gap is set if the point is Bounded.
	Gap float64
	// Curvature is the trace of the Hessian, if there is one output.
	Curvature float64
}

// The parts of an Evaluation, in their order. Those that kernels add to are first, so that they are aligned.
const (
	scanPart = iota
	pullsPart
	pointsPart
	gramsPart
	tailsPart
	partCount
)

// parts returns their sizes.
func (q *Query) parts() (sizes [partCount]int) {
	sizes[pointsPart], sizes[pullsPart] = pointSums*q.points(), q.width()*tile.WholeLanes(len(q.Vectors))
	if q.Scans {
		sizes[scanPart] = tile.CellsFor(q.Features, len(q.Vectors))
	}
	if q.Head > 0 {
		sizes[gramsPart], sizes[tailsPart] = tile.Triangle(q.Fitted())*tile.Triangle(q.Head), q.Fitted()*momentSums*(q.width()-q.Head)
	}
	return sizes
}

// Evaluation reads the answer to an Evaluate, whose memory it shares.
func (q *Query) Evaluation(sums []float64) Evaluation {
	var parts [partCount][]float64
	for k, size := range q.parts() {
		if size > 0 {
			parts[k], sums = sums[:size], sums[size:]
		}
	}
	return Evaluation{Points: view[PointSums](parts[pointsPart]), pulls: parts[pullsPart], scan: parts[scanPart], vectors: len(q.Vectors),
		Grams: parts[gramsPart], Tails: view[tile.Moments](parts[tailsPart])}
}

// Encode returns a Pass or a Census as bytes, for a process of the same build.
func Encode[T Pass | *Census](value T) []byte {
	var out bytes.Buffer
	_ = gob.NewEncoder(&out).Encode(value) // a Buffer cannot fail, and these types can be encoded
	return out.Bytes()
}

// Parse is the inverse of Encode.
func Parse[T Pass | *Census](data []byte) (value T, err error) {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&value); err != nil {
		return value, fmt.Errorf("the message is damaged, or comes from another version of Riata: %w", err)
	}
	return value, nil
}
