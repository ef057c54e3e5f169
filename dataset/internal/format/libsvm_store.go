package format

import (
	"context"
	"math"

	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/packed"
	"github.com/riata-solver/riata/dataset/internal/table"
)

// A LibsvmStore keeps the rows of libsvm files in a temporary file, and in memory only
// a count for each column. [Open] adds a file to the one in its Options.
type LibsvmStore struct {
	Missing  *table.MissingMarks
	File     string             // the one that is being added
	Progress func(done float64) // of that file

	Files, Rows, Entries int

	records packed.File // for each part, one of labels and then one of entries
	highest int32
	hasZero bool
	listed  [][]listing // by index, in pages, so that a stray large index costs little
}

// A listing is what the rows say of one index.
type listing struct {
	count int
	gaps  bool
}

const pageSize = 1 << 12

// Close gives back the store's room.
func (s *LibsvmStore) Close() { s.records.Clear() }

// Shape returns the first index and the number of columns, as they are for one file of all the rows.
func (s *LibsvmStore) Shape() (base, columns int, err error) {
	if !s.hasZero {
		base = 1
	}
	columns = int(s.highest) + 1 - base
	return base, columns, table.CheckShape(min(int64(s.Rows), table.MaxRows), int64(columns), int64(s.Entries)+int64(s.Rows))
}

// Listed returns the number of rows that list an index, and whether any has a missing value there.
func (s *LibsvmStore) Listed(index int) (rows int, gaps bool) {
	if page := index / pageSize; page < len(s.listed) && s.listed[page] != nil {
		l := s.listed[page][index%pageSize]
		return l.count, l.gaps
	}
	return 0, false
}

// add returns a table that is of use only after Present.
func (s *LibsvmStore) add(ctx context.Context, text *input.Text, sample []byte, threads int) (*table.Table, error) {
	s.Files++
	err := parseLibsvm(text, sample, threads, func(p *libsvmPart) { p.pack(s.File) }, func(wave []*libsvmPart) error {
		for _, p := range wave {
			if err := s.keep(p); err != nil {
				return err
			}
		}
		s.Progress(text.Done())
		return ctx.Err()
	})
	t := &table.Table{Format: "libsvm", HasLines: true, Guess: table.Point}
	t.Attached = &table.Frame{Names: []string{libsvmTarget}, Inline: true}
	return t, err
}

func (p *libsvmPart) pack(file string) {
	w := &p.labelRecord
	w.Reset()
	w.Int(len(p.lines))
	w.Text([]byte(file))
	w.Rising(p.lines)
	for _, label := range p.labels {
		w.Text(label)
	}
	w = &p.entryRecord
	w.Reset()
	w.Int(len(p.index))
	packed.WriteWhole(w, p.ends)
	packed.WriteWhole(w, p.index)
	w.Floats(p.values)
}

func (s *LibsvmStore) keep(p *libsvmPart) error {
	if len(p.lines) == 0 {
		return nil
	}
	s.Rows, s.Entries = s.Rows+len(p.lines), s.Entries+len(p.index)
	s.highest, s.hasZero = max(s.highest, p.highest), s.hasZero || p.hasZero
	for len(s.listed) <= int(s.highest/pageSize) {
		s.listed = append(s.listed, nil)
	}
	for k, index := range p.index {
		page := &s.listed[index/pageSize]
		if *page == nil {
			*page = make([]listing, pageSize)
		}
		l := &(*page)[index%pageSize]
		if l.count++; math.IsNaN(p.values[k]) || s.Missing.Has(p.values[k]) {
			l.gaps = true
		}
	}
	if err := s.records.Add(&p.labelRecord); err != nil {
		return err
	}
	return s.records.Add(&p.entryRecord)
}
