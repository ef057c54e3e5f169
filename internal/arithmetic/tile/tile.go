// Package tile holds a few thousand rows of a matrix in a compact form, which can lie in a
// file or on another machine, and multiplies them by many vectors at once.
package tile

import (
	"fmt"
	"math"
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
)

// A Tile is consecutive rows: dense, column by column, or as compressed sparse rows. Its
// values are in Singles if that loses nothing, and absent if it is sparse and all are 1.
type Tile struct {
	Rows, Cols   int
	Start, Index []int32
	Doubles      []float64
	Singles      []float32
}

const (
	// MaxRows keeps a tile's linear predictors in the L2 cache.
	MaxRows = 2048
	// A tile has at most about this many cells, unless that leaves it fewer than leastRows.
	maxCells, leastRows = 1 << 18, 64
	// largestValue keeps sums of squares finite.
	largestValue = 1e140
)

// A Cutter visits some rows in tiles, each valid during the call. It refuses a value that
// cannot be used with a *matrix.ValueError.
type Cutter func(visit func(first int, t *Tile) error) error

// RowsOf cuts the rows of a matrix.
func RowsOf(m *matrix.Matrix) Cutter {
	if m.Sparse() {
		return ColumnsOf(m.Transposed())
	}
	return func(visit func(int, *Tile) error) error { return cutDense(m, visit) }
}

// ColumnsOf cuts the columns of a sparse matrix as rows, which is cheaper.
func ColumnsOf(m *matrix.Matrix) Cutter {
	return func(visit func(int, *Tile) error) error { return cutTransposed(m, visit) }
}

func cutDense(m *matrix.Matrix, visit func(first int, t *Tile) error) error {
	_, cols := m.Dims()
	var cells []float64
	height := min(MaxRows, max(leastRows, maxCells/cols&^(leastRows-1)))
	return m.EachStandardized(make([]float64, cols), slices.Repeat([]float64{1}, cols), func(first, end int, _ *matrix.Matrix, columns [][]float64) error {
		for lo := 0; lo < end-first; lo += height {
			t := &Tile{Rows: min(height, end-first-lo), Cols: cols}
			cells = cells[:0]
			for _, column := range columns {
				cells = append(cells, column[lo:lo+t.Rows]...)
			}
			if k := t.setValues(cells); k >= 0 {
				return unusable(first+lo+k%t.Rows, k/t.Rows, cells[k])
			}
			if err := visit(first+lo, t); err != nil {
				return err
			}
		}
		return nil
	})
}

func cutTransposed(m *matrix.Matrix, visit func(first int, t *Tile) error) error {
	cols, rows := m.Dims()
	start, index, values := m.Compressed()
	for lo := 0; lo < rows; {
		t := &Tile{Cols: cols, Start: []int32{0}}
		for t.Rows < min(MaxRows, rows-lo) && t.Start[t.Rows] < maxCells {
			t.Rows++
			t.Start = append(t.Start, int32(start[lo+t.Rows]-start[lo]))
		}
		first, end := start[lo], start[lo+t.Rows]
		t.Index = index[first:end]
		if k := t.setValues(values[first:end]); k >= 0 {
			after, _ := slices.BinarySearch(start, first+k+1)
			return unusable(after-1, int(t.Index[k]), values[first+k])
		}
		if err := visit(lo, t); err != nil {
			return err
		}
		lo += t.Rows
	}
	return nil
}

func unusable(i, j int, x float64) error {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return &matrix.ValueError{Row: i, Column: j, Reason: fmt.Sprintf("%v is not a finite number", x)}
	}
	return &matrix.ValueError{Row: i, Column: j, Reason: fmt.Sprintf("%v is beyond %g; rescale the column", x, largestValue)}
}

// setValues keeps them in their narrowest form. It returns the first that is unusable, or -1.
func (t *Tile) setValues(values []float64) int {
	ones, singles := t.sparse(), true
	for k, x := range values {
		if !(math.Abs(x) <= largestValue) {
			return k
		}
		ones, singles = ones && x == 1, singles && float64(float32(x)) == x
	}
	switch {
	case ones:
	case singles:
		t.Singles = make([]float32, len(values))
		for k, x := range values {
			t.Singles[k] = float32(x)
		}
	default:
		t.Doubles = values
	}
	return -1
}

func (t *Tile) sparse() bool { return t.Start != nil }

// Valid reports whether the parts of a tile that has been decoded fit together, so that kernels can trust them.
func (t *Tile) Valid() bool {
	values := len(t.Doubles) + len(t.Singles)
	switch {
	case t.Rows < 1 || t.Rows > MaxRows || t.Cols < 1 || t.Cols > matrix.MaxDimension || t.Doubles != nil && t.Singles != nil:
		return false
	case !t.sparse():
		return values == t.Rows*t.Cols
	}
	return len(t.Start) == t.Rows+1 && t.Start[0] == 0 && slices.IsSorted(t.Start) && int(t.Start[t.Rows]) == len(t.Index) &&
		(values == 0 || values == len(t.Index)) && kernel.AllBelow(t.Index, int32(t.Cols))
}
