// Package matrix implements design matrices: their storage, the standardized
// view that solvers work on, and the cross-products that stand in for tall data.
//
// Each kind of storage has a file, storage_*.go, that implements the interface
// storage, and a row in the tests' table of kinds. Nothing else knows where a
// cell lies. The rest of the package sees columns, which are dense or sparse.
package matrix

import (
	"fmt"
	"math"
	"runtime"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A Matrix is the caller's data, shared and never written.
type Matrix struct {
	shape
	cells storage
}

// A shape is what a kind of storage declares of itself.
type shape struct {
	rows, cols int
	stored     int // how many cells are held
	bytes      int // the memory that they take, by which copies are limited
	together   int // how many neighbouring columns are as cheap to read as one
	sparse     bool
	file       *backing // if set, the cells are those of a mapped file
}

// A storage gives access to the cells of a matrix. It is safe for concurrent use.
type storage interface {
	// at returns one cell. It is for error messages and samples, not for loops.
	at(i, j int) float64
	// eachStored visits the stored cells of column j until visit returns false.
	eachStored(j int, visit func(i int, x float64) bool)
	// read returns rows lo to hi of the listed columns: the storage's own memory
	// where that is contiguous float64, and otherwise copies in the panel.
	read(list []int, lo, hi int, p *panel) [][]float64
	// apply is Matrix.Apply, with at least one column and one output.
	apply(team *parallel.Team, rows, columns []int, weights, out [][]float64)
	// open returns what hands out whole columns during one fit, and the
	// operations that suit them.
	open() (loader, algebra)
}

// A loader sets the entries of columns[k] to those of column list[k]. Unless
// they are required, it may leave empty those that it would have to decode and
// has no room to keep. It is safe for concurrent use.
type loader interface {
	load(team *parallel.Team, list []int, required bool, columns []Column)
}

// MaxDimension is the most rows or columns a matrix can have.
const MaxDimension = math.MaxInt32

func checkShape(rows, cols int) error {
	if rows < 0 || cols < 0 || rows > MaxDimension || cols > MaxDimension {
		return fmt.Errorf("a matrix cannot be %d by %d: rows and columns must each be from 0 to %d", rows, cols, MaxDimension)
	}
	return nil
}

// An Order says how dense values follow one another.
type Order int

// The orders.
const (
	ColumnMajor Order = iota
	RowMajor
)

// NewDense wraps exactly rows times cols values.
func NewDense[T kernel.Float](rows, cols int, order Order, values []T) (*Matrix, error) {
	if err := checkShape(rows, cols); err != nil {
		return nil, err
	}
	if cells := int64(rows) * int64(cols); int64(len(values)) != cells {
		return nil, fmt.Errorf("a %d by %d matrix needs %d values, not %d", rows, cols, cells, len(values))
	}
	if order == RowMajor {
		return newRowMajor(rows, cols, cols, values), nil
	}
	return newColumnMajor(rows, cols, rows, values), nil
}

// NewStrided wraps dense values whose shape the caller has checked. The stride
// is the distance between columns, or between rows.
func NewStrided[T kernel.Float](rows, cols int, order Order, stride int, values []T) *Matrix {
	if order == RowMajor {
		return newRowMajor(rows, cols, stride, values)
	}
	return newColumnMajor(rows, cols, stride, values)
}

// Dims returns the number of rows and columns.
func (m *Matrix) Dims() (rows, cols int) { return m.rows, m.cols }

// Sparse reports whether columns store only some of their rows.
func (m *Matrix) Sparse() bool { return m.sparse }

// Stored returns the number of cells held in memory.
func (m *Matrix) Stored() int { return m.stored }

// At returns one cell.
func (m *Matrix) At(i, j int) float64 { return m.cells.at(i, j) }

// Apply multiplies the listed rows, or all if rows is nil, by several vectors
// of coefficients: it adds the sum over j of weights[k][j] times the cell in
// row rows[i] and column columns[j] to out[k][i].
func (m *Matrix) Apply(team *parallel.Team, rows, columns []int, weights, out [][]float64) {
	if len(out) > 0 && len(columns) > 0 {
		m.cells.apply(team, rows, columns, weights, out)
	}
	runtime.KeepAlive(m.file)
}

// span returns the numbers from lo to hi-1.
func span(lo, hi int) []int {
	list := make([]int, hi-lo)
	for k := range list {
		list[k] = lo + k
	}
	return list
}
