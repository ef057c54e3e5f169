package dataset

import (
	"math"
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
)

// An output is room for encoded rows, by columns.
type output struct {
	columns []*column // those that come through blocks
	rows    int       // at most stride
	stride  int       // the distance between the columns of x
	width   int       // the columns of x
	coded   bool      // a category takes one column of x, for the index of its level

	x       []float64
	singles *singleCells          // if set, it stands for x
	roles   map[*column][]float64 // every column that is not a predictor
	lines   []int
	index   []int // each row's position in a sparse file
}

// layOut assigns the predictors their columns of x, and allocates nothing.
func (r *reader) layOut(rows int, coded bool) *output {
	out := &output{columns: r.decoded(), rows: rows, stride: rows, coded: coded}
	for _, c := range r.predictors {
		if c.slot = out.width; !coded {
			out.width += c.width()
		} else if c.at >= 0 && c.kind != stored {
			out.width++
		}
	}
	return out
}

func (out *output) allocate(sparseFile bool) {
	out.allocateCells()
	out.lines, out.roles = make([]int, out.stride), map[*column][]float64{}
	for _, c := range out.columns {
		if c.role != predictor {
			out.roles[c] = make([]float64, out.stride)
		}
	}
	if sparseFile {
		out.index = make([]int, out.stride)
	}
}

// store copies rows lo to hi of an encoded block to row at. Dummies must be zero beforehand.
func (out *output) store(b *table.Block, lo, hi, at int) {
	if copy(out.lines[at:], b.Lines[lo:hi]); out.index != nil {
		copy(out.index[at:], b.Index[lo:hi])
	}
	for _, c := range out.columns {
		values := b.Columns[c.at].Values[lo:hi]
		switch {
		case c.role != predictor:
			copy(out.roles[c][at:], values)
		case c.kind == numbers || out.coded:
			out.put(c.slot, at, values...)
		default:
			for i, code := range values {
				if dummy := int(code) - c.baseline(); dummy >= 0 {
					out.put(c.slot+dummy, at+i, 1)
				}
			}
		}
	}
}

// data gathers all but the matrix and what describes it.
func (r *reader) data(out *output) *Data {
	rows := out.rows
	d := &Data{Lines: out.lines[:rows]}
	for _, c := range r.targets {
		d.Targets = append(d.Targets, Target{c.Name, out.roles[c][:rows], slices.Clone(c.Levels)})
	}
	for c, values := range out.roles {
		switch c.role {
		case weights:
			d.Weights = values[:rows]
		case offset:
			d.Offset = values[:rows]
		case exposure:
			d.Offset = make([]float64, rows)
			for i := range d.Offset {
				d.Offset[i] = math.Log(values[i])
			}
		case trials:
			d.Trials = values[:rows]
		case stratum:
			d.Strata = make([]string, rows)
			for i := range d.Strata {
				d.Strata[i] = c.Levels[int(values[i])]
			}
			if !r.foldsByStratum {
				break
			}
			fallthrough
		case fold:
			d.Folds, d.FoldNames = make([]int, rows), c.Levels
			for i := range d.Folds {
				d.Folds[i] = int(values[i])
			}
		}
	}
	return d
}
