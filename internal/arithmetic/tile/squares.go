package tile

import (
	"github.com/riata-solver/riata/internal/arithmetic/kernel"
	"github.com/riata-solver/riata/internal/arithmetic/vector"
)

// Triangle returns the number of entries of a matrix of that size up to its diagonal.
// Packed row by row, entry j of row i is at Triangle(i) + j.
func Triangle(size int) int { return size * (size + 1) / 2 }

type entry struct {
	column int
	value  float64
}

// AddGram adds the weighted products of the first columns to a packed triangle.
func (p *Panel) AddGram(columns int, weights, triangle []float64) {
	if !p.tile.sparse() {
		p.addDenseGram(columns, weights, triangle)
		return
	}
	for i, w := range weights {
		if w == 0 {
			continue
		}
		head := p.head[:0]
		for k := p.start[i]; k < p.start[i+1]; k++ {
			if j := int(p.index[k]); j < columns {
				head = append(head, entry{j, p.values[k]})
			}
		}
		for k, a := range head {
			weighted := w * a.value
			for _, b := range head[:k+1] {
				triangle[Triangle(max(a.column, b.column))+min(a.column, b.column)] += weighted * b.value
			}
		}
		p.head = head
	}
}

func (p *Panel) addDenseGram(columns int, weights, triangle []float64) {
	const strip = 24
	rows := p.tile.Rows
	p.widened = vector.Sized(p.widened, strip*rows)
	for lo := 0; lo < columns; lo += strip {
		hi := min(columns, lo+strip)
		p.runs = cut(p.runs, p.widened[:(hi-lo)*rows], rows)
		for k, run := range p.runs {
			kernel.Mul(run, p.columns[lo+k], weights)
		}
		p.partial = vector.Zeroed(p.partial, (hi-lo)*hi)
		p.rows = cut(p.rows, p.partial, hi)
		kernel.Cross(p.runs, p.columns[:hi], 0, rows, p.rows, 0)
		for k, row := range p.rows {
			kernel.Axpy(1, row[:lo+k+1], triangle[Triangle(lo+k):])
		}
	}
}

// Moments are sums over the stored entries x of a column, in rows of positive weight w.
type Moments struct{ Count, Weight, Sum, Squares float64 } // of 1, w, w x and w x^2

// AddMoments adds those of the columns from first on, with which moments starts.
func (p *Panel) AddMoments(first int, weights []float64, moments []Moments) {
	if p.tile.sparse() {
		for i, w := range weights {
			for k := p.start[i]; k < p.start[i+1] && w > 0; k++ {
				if j := int(p.index[k]) - first; j >= 0 {
					m, x := &moments[j], p.values[k]
					*m = Moments{m.Count + 1, m.Weight + w, m.Sum + w*x, m.Squares + w*x*x}
				}
			}
		}
		return
	}
	count, weight := float64(len(vector.Support(weights))), kernel.Sum(weights)
	for j, column := range p.columns[first:] {
		m := &moments[j]
		sum, squares := kernel.ShiftedSums(column, weights, 0)
		*m = Moments{m.Count + count, m.Weight + weight, m.Sum + sum, m.Squares + squares}
	}
}
