package matrix

import (
	"slices"
	"unsafe"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
)

const (
	lineBytes = 64 // of a cache line
	lineCells = lineBytes / 8

	// panelCells is the size of a panel that fits the L2 cache: 256 KiB.
	panelCells = 32 << 10

	// smallCopyBytes is the memory that copies may take however small the matrix is.
	smallCopyBytes = 16 << 20
)

// A panel is one goroutine's room for copies of a few columns. It grows on
// demand, and each use of it ends the last.
type panel struct {
	cells   []float64
	columns [][]float64
}

// headers returns room for count slices.
func (p *panel) headers(count int) [][]float64 {
	p.columns = slices.Grow(p.columns[:0], count)[:count]
	return p.columns
}

// vectors returns count vectors of one length, and of any content.
func (p *panel) vectors(count, length int) [][]float64 {
	stride := paddedLength[float64](length)
	if len(p.cells) < count*stride {
		p.cells = Allocate[float64](count * stride)
	}
	return cut(p.headers(count), p.cells, length, stride)
}

// panelWidth returns how many columns of some height each worker should read at
// once: what fits its cache, or what the storage reads together. But all the
// workers' panels take at most half the memory that the matrix does.
func (s shape) panelWidth(workers, height int) int {
	width := max(s.together, panelCells/height&^(lineCells-1))
	affordable := max(smallCopyBytes, s.bytes/2) / 8 / workers / height
	return max(1, min(width, affordable, s.cols))
}

// Vectors allocates count zero vectors of one length, side by side.
func Vectors(count, length int) [][]float64 { return vectorsOf[float64](count, length) }

func vectorsOf[T kernel.Float](count, length int) [][]T {
	stride := paddedLength[T](length)
	return cut(make([][]T, count), Allocate[T](count*stride), length, stride)
}

func cut[T any](vectors [][]T, cells []T, length, stride int) [][]T {
	for k := range vectors {
		vectors[k] = cells[k*stride:][:length:length]
	}
	return vectors
}

// paddedLength rounds a length up to whole cache lines, avoiding multiples of
// 2 KiB: vectors that far apart would share cache sets.
func paddedLength[T kernel.Float](length int) int {
	line := lineBytes / int(unsafe.Sizeof(T(0)))
	lines := (length + line - 1) / line
	if lines%(2048/lineBytes) == 0 {
		lines++
	}
	return lines * line
}

// oddLines rounds a length of float64 up to an odd number of cache lines, so
// that vectors that far apart use every cache set.
func oddLines(length int) int { return (length+lineCells-1)&^(lineCells-1) | lineCells }

// pointerFree lists what Allocate takes. The collector does not look inside its slices.
type pointerFree interface {
	int8 | uint16 | float32 | float64 | rowSpan
}
