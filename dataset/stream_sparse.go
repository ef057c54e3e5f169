package dataset

import (
	"slices"

	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/design"
)

// A sparse batch ends at the row that brings it to batchEntries, or to sparseBatchRows.
const (
	batchEntries    = 1 << 21
	sparseBatchRows = 1 << 18
)

// A sparseBatch makes the matrices of a sparse stream, from a coded output and the
// stored entries of the same rows. Each matrix takes the memory of the last.
type sparseBatch struct {
	predictors []*column
	first      []int   // the first feature of each of them
	featureOf  []int32 // by libsvm index, or -1 if the column is not a stored one; nil for a table

	ends     []int // where each row's stored entries end
	features []int32
	values   []float64

	width  int
	matrix compressed
}

func newSparseBatch(r *reader, e *Encoding) *sparseBatch {
	first := e.firstFeatures()
	s := &sparseBatch{predictors: r.predictors, width: first[len(e.Columns)]}
	for _, c := range r.predictors {
		s.first = append(s.first, first[e.columnAt(c.Position)])
	}
	if w := r.file.wide; w != nil {
		s.featureOf = slices.Repeat([]int32{-1}, w.base+len(w.names))
		for k := range e.Columns {
			s.featureOf[w.base+e.Columns[k].Position-1] = int32(first[k])
		}
		for _, j := range w.shown {
			s.featureOf[w.base+j] = -1
		}
		room := min(w.store.Entries, batchEntries+batchEntries/16)
		s.features, s.values = make([]int32, 0, room), make([]float64, 0, room)
	}
	return s
}

// rows is the most that a batch can have.
func (s *sparseBatch) rows() int {
	return min(batchEntries/max(len(s.predictors), 1)+1, sparseBatchRows)
}

func (s *sparseBatch) full() bool {
	return s != nil && len(s.values)+len(s.ends)*len(s.predictors) >= batchEntries
}

// take adds rows of a block from lo on, until hi or until the batch is full, and returns their number.
func (s *sparseBatch) take(b *table.Block, lo, hi int) (rows int) {
	for ; lo+rows < hi && !s.full(); rows++ {
		if s.featureOf != nil {
			indices, values := b.Entries.Row(b.Index[lo+rows])
			for k, index := range indices {
				if feature := s.featureOf[index]; feature >= 0 && values[k] != 0 {
					s.features, s.values = append(s.features, feature), append(s.values, values[k])
				}
			}
		}
		s.ends = append(s.ends, len(s.values))
	}
	return rows
}

// finish sorts the entries into columns, and starts the next batch.
func (s *sparseBatch) finish(out *output) (*design.Matrix, error) {
	m := &s.matrix
	m.start = append(m.start[:0], make([]int, s.width+2)...)
	counts, next := m.start[2:], m.start[1:] // once a column is filled, its next place is where the following one starts
	for _, feature := range s.features {
		counts[feature]++
	}
	s.eachDecoded(out, func(_, feature int, _ float64) { counts[feature]++ })
	for j := 1; j < len(counts); j++ {
		counts[j] += counts[j-1]
	}
	entries := m.start[s.width+1]
	m.index, m.values = slices.Grow(m.index[:0], entries)[:entries], slices.Grow(m.values[:0], entries)[:entries]
	k := 0
	for row, end := range s.ends {
		for ; k < end; k++ {
			at := &next[s.features[k]]
			m.index[*at], m.values[*at] = int32(row), s.values[k]
			*at++
		}
	}
	s.eachDecoded(out, func(row, feature int, v float64) {
		m.index[next[feature]], m.values[next[feature]] = int32(row), v
		next[feature]++
	})
	s.ends, s.features, s.values = s.ends[:0], s.features[:0], s.values[:0]
	return design.CSC(out.rows, s.width, m.start[:s.width+1], m.index, m.values)
}

// eachDecoded visits the features of the output that are not 0, each by rising row.
func (s *sparseBatch) eachDecoded(out *output, visit func(row, feature int, v float64)) {
	for k, c := range s.predictors {
		for row, v := range out.column(c, nil) {
			switch dummy := int(v) - c.baseline(); {
			case c.kind == category && dummy >= 0:
				visit(row, s.first[k]+dummy, 1)
			case c.kind != category && v != 0:
				visit(row, s.first[k], v)
			}
		}
	}
}
