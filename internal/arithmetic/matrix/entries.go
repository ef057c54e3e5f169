package matrix

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// entries are the cells of a column, in one of the forms that kernels read:
// values alone, singles alone, or values in the rows of index.
type entries struct {
	index   []int32
	values  []float64
	singles []float32
}

func sparseEntries(index []int32, values []float64) entries {
	if index == nil {
		index = []int32{}
	}
	return entries{index: index, values: values}
}

func (e *entries) empty() bool { return e.index == nil && e.values == nil && e.singles == nil }

// dot returns x'v.
func (e *entries) dot(v []float64) float64 {
	switch {
	case e.index != nil:
		return kernel.SparseDot(e.index, e.values, v)
	case e.singles != nil:
		return kernel.Dot32(e.singles, v)
	}
	return kernel.Dot(e.values, v)
}

// axpy adds a (w * x) to y. A nil w stands for ones.
func (e *entries) axpy(a float64, w, y []float64) {
	switch {
	case e.index != nil && w == nil:
		kernel.SparseAxpy(a, e.index, e.values, y)
	case e.index != nil:
		kernel.SparseMulAxpy(a, w, e.index, e.values, y)
	case e.singles != nil && w == nil:
		kernel.Axpy32(a, e.singles, y)
	case e.singles != nil:
		kernel.MulAxpy32(a, w, e.singles, y)
	case w == nil:
		kernel.Axpy(a, e.values, y)
	default:
		kernel.MulAxpy(a, w, e.values, y)
	}
}

// sums returns x'w and x'(w * x). A nil w stands for ones.
func (e *entries) sums(w []float64) (sum, squares float64) {
	switch {
	case e.singles != nil:
		return kernel.ShiftedSums32(e.singles, w, 0)
	case e.index == nil || w == nil:
		return kernel.ShiftedSums(e.values, w, 0)
	}
	for k, i := range e.index {
		wx := w[i] * e.values[k]
		sum, squares = sum+wx, squares+wx*e.values[k]
	}
	return sum, squares
}

// affine sets dst to (x - shift) scale.
func (e *entries) affine(dst []float64, shift, scale float64) {
	switch {
	case e.index != nil:
		fill(dst, -shift*scale)
		for k, i := range e.index {
			dst[i] = (e.values[k] - shift) * scale
		}
	case e.singles != nil:
		kernel.Affine32(dst, e.singles, shift, scale)
	default:
		kernel.Affine(dst, e.values, shift, scale)
	}
}

// pick sets dst to x on the listed rows, which increase.
func (e *entries) pick(dst []float64, rows []int) {
	switch {
	case e.index != nil:
		clear(dst)
		at := 0
		for k, i := range e.index {
			for at < len(rows) && rows[at] < int(i) {
				at++
			}
			if at < len(rows) && rows[at] == int(i) {
				dst[at] = e.values[k]
			}
		}
	case e.singles != nil:
		for at, i := range rows {
			dst[at] = float64(e.singles[i])
		}
	case len(rows) == len(e.values):
		copy(dst, e.values)
	default:
		for at, i := range rows {
			dst[at] = e.values[i]
		}
	}
}

// rows returns rows lo to hi of a dense column.
func (e *entries) rows(lo, hi int) entries {
	if e.singles != nil {
		return entries{singles: e.singles[lo:hi]}
	}
	return entries{values: e.values[lo:hi]}
}

func fill(run []float64, value float64) {
	clear(run)
	kernel.Affine(run, run, -value, 1)
}
