package matrix

import (
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// Standardization says how a View transforms the columns.
type Standardization struct {
	// Weights sum to 1; nil stands for equal ones.
	Weights []float64
	Center  bool
	Scale   bool
}

// A View presents column j as z_j = (x_j - Mean[j]) Scale[j], without changing
// or copying the matrix. It is for one goroutine, and runs its loops on Team.
//
// Its operations take stacked vectors: one run of Rows values for each output
// of the model.
type View struct {
	Rows, Cols int
	Team       *parallel.Team
	Weights    []float64
	// Mean is 0 without centring. Deviation is the weighted root mean square
	// about Mean. Scale is 0 for a column with no deviation, which no fit uses.
	Mean, Deviation, Scale []float64

	source  *Source
	scaled  bool
	shifted map[int]Column // explicitly centred copies
	// Made on first use.
	ones, inverseWeights []float64

	// Scratch.
	used          []*Column
	usedValues    [][]float64
	factors, sums []float64
	listed        []Column
	products      []float64
	lanes         [][]float64
	levels        []int16
	packed        [][]int8 // by worker
}

// A ValueError locates a cell, or with Row -1 a column, that cannot be used.
type ValueError struct {
	Row, Column int
	Reason      string
}

func (e *ValueError) Error() string {
	return fmt.Sprintf("row %d, column %d: %s", e.Row, e.Column, e.Reason)
}

// NewView measures the columns in one pass. The matrix must have a row of
// positive weight.
func NewView(team *parallel.Team, source *Source, how Standardization) (*View, error) {
	p := source.cols
	v := &View{Rows: source.rows, Cols: p, Team: team, Weights: how.Weights, source: source, scaled: how.Scale,
		Mean: make([]float64, p), Deviation: make([]float64, p), Scale: make([]float64, p)}
	if source.layout == Sparse {
		v.measureSparse(how.Center)
	} else {
		v.measureDense(how.Center)
	}
	for j, deviation := range v.Deviation {
		if !usable(deviation) {
			if err := source.diagnose(j, v.Weights, v.Mean[j], deviation); err != nil {
				return nil, err
			}
			v.Deviation[j] = 0
			continue
		}
		v.Scale[j] = 1
		if how.Scale {
			v.Scale[j] = 1 / deviation
		}
	}
	return v, nil
}

// Beyond these limits squares and cross-products leave the range of float64.
const smallestDeviation, largestDeviation = 1e-140, 1e140

func usable(deviation float64) bool {
	return deviation >= smallestDeviation && deviation <= largestDeviation
}

// diagnose explains a deviation outside the limits, or returns nil if the
// column is exactly constant on the rows of positive weight.
func (m *Matrix) diagnose(j int, weights []float64, mean, deviation float64) error {
	var fault error
	m.eachStored(j, func(i int, x float64) bool {
		switch {
		case math.IsNaN(x) || math.IsInf(x, 0):
			fault = notFinite(i, j, x)
			return false
		case !(deviation <= largestDeviation):
			fault = &ValueError{-1, j, fmt.Sprintf("the values spread over more than %g; rescale the column", largestDeviation)}
		case x != mean && (weights == nil || weights[i] > 0):
			fault = &ValueError{-1, j, fmt.Sprintf("the values vary by less than %g; rescale the column", smallestDeviation)}
		}
		return true
	})
	return fault
}

// eachStored visits the stored cells of column j until visit returns false.
func (m *Matrix) eachStored(j int, visit func(i int, x float64) bool) {
	if m.layout != Sparse {
		for i := 0; i < m.rows && visit(i, m.At(i, j)); {
			i++
		}
		return
	}
	index, values := m.sparseColumn(j)
	for k := 0; k < len(index) && visit(int(index[k]), values[k]); {
		k++
	}
}

func (v *View) measureDense(center bool) {
	source := v.source
	anchor, total := anchorRow(v.Rows, v.Weights)
	var filling *sketch
	if !source.sketched {
		filling = newSketch(source.Matrix)
		source.sketch, source.sketched = filling, true
	}
	source.eachDenseColumn(v.Team, func(j int, column []float64) {
		var mean, variance float64
		if center {
			mean, variance = centredMoments(column, v.Weights, column[anchor], total)
		} else {
			_, variance = kernel.ShiftedSums(column, v.Weights, 0)
			variance /= total
		}
		v.Mean[j], v.Deviation[j] = mean, math.Sqrt(variance)
		if filling != nil && v.Deviation[j] <= largestDeviation {
			filling.fill(j, column)
		}
	})
}

// centredMoments sums about one of the column's own values, which is exact for
// a constant column, and again about the mean if that value was far from it.
func centredMoments(column, weights []float64, anchor, total float64) (mean, variance float64) {
	mean = anchor
	for range 2 {
		sum, squares := kernel.ShiftedSums(column, weights, mean)
		drift := sum / total
		mean, variance = mean+drift, squares/total-drift*drift
		if drift*drift <= 16*variance {
			break
		}
	}
	if variance < 0 {
		variance = 0
	}
	return mean, variance
}

func (v *View) measureSparse(center bool) {
	weighted := v.Rows
	for _, w := range v.Weights {
		if w == 0 {
			weighted--
		}
	}
	scratch := make([][]float64, v.Team.Size())
	v.Team.Chunks(v.Cols, 512, func(worker, lo, hi int) {
		for j := lo; j < hi; j++ {
			index, values := v.source.sparseColumn(j)
			scratch[worker] = slices.Grow(scratch[worker][:0], len(index))
			mean, variance := v.sparseMoments(index, values, scratch[worker], weighted, center)
			v.Mean[j], v.Deviation[j] = mean, math.Sqrt(variance)
		}
	})
	for j, mean := range v.Mean {
		if v.Deviation[j] > 0 && math.Abs(mean) > farFromZero*v.Deviation[j] {
			v.shift(j)
		}
	}
}

// sparseMoments adds the implicit zeros to the moments of the stored entries.
func (v *View) sparseMoments(index []int32, values, weights []float64, weighted int, center bool) (mean, variance float64) {
	var stored, anchor float64
	for k, i := range index {
		w := v.weight(int(i))
		weights = append(weights, w)
		if w > 0 {
			stored, anchor, weighted = stored+w, values[k], weighted-1
		}
	}
	if !center || stored == 0 {
		_, variance = kernel.ShiftedSums(values, weights, 0)
		return 0, variance
	}
	mean, variance = centredMoments(values, weights, anchor, stored)
	if weighted == 0 {
		return mean, variance
	}
	zeros := 1 - stored
	if zeros < 1e-3 { // the subtraction has cancelled
		zeros = v.weightOutside(index)
	}
	return stored * mean, stored * (variance + zeros*mean*mean)
}

func (v *View) weight(i int) float64 {
	if v.Weights == nil {
		return 1 / float64(v.Rows)
	}
	return v.Weights[i]
}

func (v *View) weightOutside(index []int32) (total float64) {
	for i := range v.Rows {
		if len(index) > 0 && int(index[0]) == i {
			index = index[1:]
		} else {
			total += v.weight(i)
		}
	}
	return total
}

// Norm returns the weighted root mean square of z_j.
func (v *View) Norm(j int) float64 {
	if j == v.Cols || v.scaled && v.Scale[j] > 0 {
		return 1
	}
	return v.Deviation[j]
}

// Size returns the weighted root mean square of a stacked vector before it was
// weighted. Its product with z_j is at most Norm(j) times that.
func (v *View) Size(stacked []float64) float64 {
	if v.Weights == nil {
		return math.Sqrt(kernel.Dot(stacked, stacked) * float64(v.Rows))
	}
	if v.inverseWeights == nil {
		v.inverseWeights = make([]float64, v.Rows)
		for i, w := range v.Weights {
			if w > 0 {
				v.inverseWeights[i] = min(1/w, math.MaxFloat64)
			}
		}
	}
	var total float64
	for run := range slices.Chunk(stacked, v.Rows) {
		_, squares := kernel.ShiftedSums(run, v.inverseWeights, 0)
		total += squares
	}
	return math.Sqrt(total)
}

// UnitNorms reports whether every usable column has Norm 1.
func (v *View) UnitNorms() bool { return v.scaled }

// Sparse reports whether columns store only some of their rows.
func (v *View) Sparse() bool { return v.source.layout == Sparse }

// Stored returns the number of cells that the matrix holds.
func (v *View) Stored() int { return v.source.Stored() }

// Mean returns the mean of a run under weights that sum to 1, or equal ones if
// they are nil. It is exact for a constant run.
func Mean(run, weights []float64) float64 {
	anchor, total := anchorRow(len(run), weights)
	mean, _ := centredMoments(run, weights, run[anchor], total)
	return mean
}

// anchorRow returns a row of positive weight, and the sum of the weights.
func anchorRow(rows int, weights []float64) (anchor int, total float64) {
	if weights == nil {
		return 0, float64(rows)
	}
	return slices.Index(weights, slices.Max(weights)), 1
}
