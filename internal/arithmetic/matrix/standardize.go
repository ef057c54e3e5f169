package matrix

import "github.com/riata-solver/riata/internal/arithmetic/kernel"

// EachStandardized visits the rows in blocks of a few megabytes, each a dense
// copy with (x_j - mean[j]) scale[j] in column j. A block is valid during the
// call, as a matrix and as a list of its columns. The first error ends the visits.
func (m *Matrix) EachStandardized(mean, scale []float64, visit func(lo, hi int, block *Matrix, columns [][]float64) error) error {
	height := min(m.rows, max((1<<20)/m.cols, 4096))
	stride := (height+7)&^7 | 8
	cells, buffers := Allocate[float64](stride*m.cols), make([][]float64, m.cols)
	for lo := 0; lo < m.rows; lo += height {
		hi := min(m.rows, lo+height)
		for j := range buffers {
			buffers[j] = cells[j*stride:][:hi-lo]
		}
		for j, column := range m.readBlock(0, m.cols, lo, hi, buffers) {
			kernel.Affine(buffers[j], column, mean[j], scale[j])
		}
		if err := visit(lo, hi, NewStrided(hi-lo, m.cols, ColumnMajor, stride, cells), buffers); err != nil {
			return err
		}
	}
	return nil
}
