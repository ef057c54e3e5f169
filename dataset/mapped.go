package dataset

import (
	"context"
	"encoding/binary"
	"sync/atomic"
	"unsafe"

	"github.com/riata-solver/riata/dataset/internal/mapped"
	"github.com/riata-solver/riata/dataset/internal/median"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/design"
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// leastMapped is the size from which an array is mapped. A smaller one is copied, by
// columns and into huge pages, which is somewhat faster to fit. Tests lower it.
var leastMapped = 256 << 20

// readMapped is readOpen for a file that can be the matrix as it lies. For any other it returns nil.
func (s *settings) readMapped(ctx context.Context, f *file, policy string, plan func(*reader) error) (*Data, error) {
	if !f.mappable() {
		return nil, nil
	}
	r := newReader(s, f, policy)
	if plan(r) != nil || !r.takesEveryColumnAsItIs() {
		return nil, nil //nolint:nilerr // the usual reading will explain it
	}
	x := mapArray(f.path, f.Array, len(f.Names))
	if x == nil {
		return nil, nil
	}
	columns, finite := r.measure(ctx, x)
	if !finite {
		return nil, ctx.Err()
	}
	r.dropPredictors()
	r.findsTotals = false
	if err := r.learn(ctx, shortcuts{}); err != nil {
		return nil, err
	}
	d, err := r.load(ctx)
	if err != nil || d.Rows != f.Array.Rows { // rows with no target are left out of a copy
		return nil, err
	}
	if r.model == nil {
		d.Encoding.Columns = columns
	}
	d.X, d.Features, d.Format = (*design.Matrix)(x), d.Encoding.Features(), d.Format+", mapped"
	return d, nil
}

func (f *file) mappable() bool {
	a, littleEndian := f.Array, binary.NativeEndian.Uint16([]byte{1, 0}) == 1
	return a != nil && f.even && f.path != "-" && littleEndian && a.Offset%a.CellBytes == 0 && a.Rows*len(f.Names)*a.CellBytes >= leastMapped
}

func (r *reader) takesEveryColumnAsItIs() bool {
	for j, c := range r.predictors {
		if c.Position != j+1 || c.at >= 0 && c.at != j || c.kind == category || c.Levels != nil {
			return false
		}
	}
	return len(r.predictors) == len(r.file.Names) && len(r.MissingMarks)+len(r.Splines)+len(r.Interactions) == 0 && (r.model == nil || r.model.Derived == nil)
}

// mapArray returns nil if the file cannot be mapped, or is not what was opened.
func mapArray(path string, a *table.Array, cols int) *matrix.Matrix {
	f, err := mapped.Open(path)
	if err != nil || len(f.Bytes) < a.Offset+a.Rows*cols*a.CellBytes || string(f.Bytes[1:6]) != "NUMPY" {
		return nil
	}
	if a.CellBytes == 4 {
		return arrayOf[float32](f, a, cols)
	}
	return arrayOf[float64](f, a, cols)
}

func arrayOf[T kernel.Float](f *mapped.File, a *table.Array, cols int) *matrix.Matrix {
	order, stride := matrix.RowMajor, cols
	if a.ByColumn {
		order, stride = matrix.ColumnMajor, a.Rows
	}
	cells := unsafe.Slice((*T)(unsafe.Pointer(&f.Bytes[a.Offset])), a.Rows*cols)
	return matrix.NewStrided(a.Rows, cols, order, stride, cells).Mapped(f)
}

// measure returns the predictors with their medians, unless a model has those, and whether all cells are finite.
func (r *reader) measure(ctx context.Context, x *matrix.Matrix) (columns []Column, finite bool) {
	team := parallel.NewTeam(r.Threads)
	defer team.Close()
	for _, c := range r.predictors {
		columns = append(columns, c.Column)
	}
	var failed atomic.Bool
	scratch := make([][]float64, team.Size())
	x.EachColumn(team, func(worker, j int, column []float64) {
		if failed.Load() || ctx.Err() != nil || !vector.Finite(kernel.Sum(column)) {
			failed.Store(true)
		} else if r.model == nil {
			scratch[worker] = vector.Sized(scratch[worker], len(column))
			columns[j].Median = median.Of(column, scratch[worker])
		}
	})
	return columns, !failed.Load()
}
