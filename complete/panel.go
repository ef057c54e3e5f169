package complete

import (
	"slices"

	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/matrix"
	"github.com/riata-solver/riata/internal/arithmetic/parallel"
)

// A panel holds a short vector for each line of one side, padded with zeros to
// whole cache lines. A product with the sparse residual then reads one
// contiguous run for each observed cell.
type panel struct {
	width int
	data  []float64
}

// reset makes the panel zero, with room for the given slots in each line.
func (p *panel) reset(lines, slots int) {
	p.width = (slots + 7) &^ 7
	if size := lines * p.width; size > cap(p.data) {
		p.data = nil // so that the old and the new are not both live
		p.data = matrix.Allocate[float64](size)
	} else {
		p.data = p.data[:size]
		clear(p.data)
	}
}

func (p *panel) line(i int) []float64 { return p.lines(i, i+1) }

func (p *panel) lines(lo, hi int) []float64 { return p.data[lo*p.width : hi*p.width] }

// fill sets slot k of every line from scales[k] times columns[k].
func (p *panel) fill(team *parallel.Team, columns [][]float64, scales []float64) {
	team.Chunks(len(p.data)/p.width, 64, func(_, lo, hi int) {
		out := p.lines(lo, hi)
		for k, column := range columns {
			for i, v := range column[lo:hi] {
				out[i*p.width+k] = scales[k] * v
			}
		}
	})
}

// columns returns the first count slots as columns, in the space of a spare panel.
func (p *panel) columns(team *parallel.Team, count int, spare *panel) [][]float64 {
	lines := len(p.data) / p.width
	spare.reset(lines, count)
	out := slices.Collect(slices.Chunk(spare.data[:count*lines], lines))
	team.Chunks(lines, 256, func(_, lo, hi int) { kernel.Transpose(out, lo, p.lines(lo, hi), p.width, hi-lo) })
	return out
}

// gather returns the listed lines, in the space of *scratch.
func (p *panel) gather(index []int32, scratch *[][]float64) [][]float64 {
	if len(index) > len(*scratch) {
		*scratch = make([][]float64, 2*len(index))
	}
	out, data, width := (*scratch)[:len(index)], p.data, p.width
	for k, i := range index {
		out[k] = data[int(i)*width:][:width]
	}
	return out
}
