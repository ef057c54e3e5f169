package dataset

import (
	"context"

	"github.com/riata-solver/riata/dataset/internal/cell"
	"github.com/riata-solver/riata/dataset/internal/format"
	"github.com/riata-solver/riata/dataset/internal/input"
	"github.com/riata-solver/riata/dataset/internal/table"
	"github.com/riata-solver/riata/internal/model/message"
)

// A file is an open table with unique names.
type file struct {
	*table.Table
	path        string
	compression string
	close       func()
}

func (s *settings) open(ctx context.Context, path string) (*file, error) {
	in, err := input.Open(ctx, path)
	if err != nil {
		return nil, inFile(path, err)
	}
	t, err := format.Open(ctx, in, path, s.format)
	if err != nil {
		in.Close()
		return nil, inFile(path, err)
	}
	if t.Header {
		renameRepeats(t)
	}
	return &file{t, path, in.Compression, in.Close}, nil
}

func renameRepeats(t *table.Table) {
	var renamed []string
	for j, name := range uniqueNames(t.Names) {
		if given := cell.Name(t.Names[j]); given != "" && given != name {
			renamed = append(renamed, name)
		}
		t.Names[j] = name
	}
	if renamed != nil {
		t.Note("some names repeat, so later columns are called %s", list(renamed))
	}
}

// explain adds the guesses made in opening f to an error about its columns, which they may have caused.
func (f *file) explain(err error) error {
	for _, note := range f.Notes {
		err = message.Errorf("%w (%s)", err, note)
	}
	return err
}

// compress prepares a sparse file for scanning.
func (f *file) compress() {
	if f.Sparse == nil {
		return
	}
	if repeats := f.Sparse.Compress(); repeats > 0 {
		f.Note("added up %s of cells that are listed more than once", count(repeats, "repeat"))
	}
}
