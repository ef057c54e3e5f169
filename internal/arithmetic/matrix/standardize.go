package matrix

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

// EachStandardized visits the rows in blocks of a few megabytes, each a dense
// copy with (x_j - mean[j]) scale[j] in column j. A block is valid during the
// call, as a matrix and as a list of its columns. The first error ends the visits.
func (m *Matrix) EachStandardized(mean, scale []float64, visit func(lo, hi int, block *Matrix, columns [][]float64) error) error {
	// A block has 8 MiB, or else enough rows to outweigh the work that each block costs.
	const blockCells, leastRows = 1 << 20, 4096
	height := min(m.rows, max(blockCells/m.cols, leastRows))
	stride, all, raw := oddLines(height), span(0, m.cols), new(panel)
	cells, buffers := Allocate[float64](stride*m.cols), make([][]float64, m.cols)
	for lo := 0; lo < m.rows; lo += height {
		hi := min(m.rows, lo+height)
		for j := range buffers {
			buffers[j] = cells[j*stride:][:hi-lo]
		}
		for some := range slices.Chunk(all, m.panelWidth(1, height)) {
			for k, column := range m.cells.read(some, lo, hi, raw) {
				j := some[k]
				kernel.Affine(buffers[j], column, mean[j], scale[j])
			}
		}
		if err := visit(lo, hi, NewStrided(hi-lo, m.cols, ColumnMajor, stride, cells), buffers); err != nil {
			return err
		}
	}
	return nil
}
